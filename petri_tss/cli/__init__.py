"""The `petri-tss` command."""

import gc
import sys

from petri_tss.cli.failures import exit_status


def _run() -> None:
    from petri_tss.cli.app import execute  # here, so that a library that fails to load is reported too

    gc.freeze()  # nothing so far can hold a kernel's object, so the last collection need not walk it
    execute(sys.argv[1:])


def main() -> None:
    # Imports and large nets make many objects and hardly any cycles; the collector would only slow them.
    gc.set_threshold(500_000, 50)
    status = exit_status(_run)
    gc.collect()  # a cycle may hold a kernel's object, which must be freed before its module is
    gc.freeze()  # or the collector would walk all that is left several more times at exit
    sys.exit(status)
