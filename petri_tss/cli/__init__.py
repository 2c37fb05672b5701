"""The `petri-tss` command."""

import gc
import sys


def main() -> None:
    # Imports and large nets make many objects and hardly any cycles; the collector would only slow them.
    gc.set_threshold(500_000, 50)
    from petri_tss.cli.app import run

    status = run(sys.argv[1:])
    gc.freeze()  # and it would walk them all again at exit
    sys.exit(status)
