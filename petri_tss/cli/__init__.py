"""The `petri-tss` command."""

import sys

from petri_tss.cli.app import run


def main() -> None:
    sys.exit(run(sys.argv[1:]))
