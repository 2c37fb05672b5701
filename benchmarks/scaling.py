"""The two ends of the scale: start-up on a tiny net, and growth on a huge one."""

import argparse
import sys
import tempfile
from math import nan
from pathlib import Path
from statistics import median

from benchmarks import generators, tools
from petri_tss.examples import folder as example_folder

SEATS = (10_000, 100_000)
_BOUNDS = """
import sys
from petri_tss import load
from petri_tss.invariants.bounds import place_bounds
sys.exit(set(place_bounds(load(sys.argv[1]))) != {1})
"""
_WORK = {
    "all invariants listed": (
        generators.philosophers,
        [tools.PETRI_TSS, "invariants", "--limit", "all", "--format", "json"],
    ),
    "`mutex` of two neighbours": (
        generators.dining_ring,
        [tools.PETRI_TSS, "check", "-p", "mutex eat0, eat1"],
    ),
    "the bounds of all places": (generators.dining_ring, [sys.executable, "-c", _BOUNDS]),
    "all of `info`": (generators.dining_ring, [tools.PETRI_TSS, "info", "--timeout", "0"]),
}


def _start_up(log: Path) -> float:
    commands = (
        [tools.PETRI_TSS, "invariants", example_folder() / "protocol3.pnml"],
        [sys.executable, "-c", "import typer"],
    )
    runs = [[tools.timed(command, log, 60).seconds for command in commands] for _ in range(31)]
    return median(ours / bare for ours, bare in runs)


def _growth(commands: list[list[object]], log: Path) -> tuple[float, float]:
    """The second command's time and memory, as multiples of the first one's."""
    small, large = (min(tools.timed(command, log, 120) for _ in range(3)) for command in commands)
    if small.status or large.status:
        return nan, nan
    return large.seconds / small.seconds, large.peak_bytes / small.peak_bytes


def run(options: argparse.Namespace) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        rows = [('protocol 3 / `python -c "import typer"`', _start_up(folder / "log"))]
        for title, (make, command) in _WORK.items():
            nets = [generators.write_net(folder / f"{n}.pnml", make(n), ("think", "fork")) for n in SEATS]
            time, memory = _growth([[*command, net] for net in nets], folder / "log")
            measure = f"{SEATS[1]:,} philosophers / {SEATS[0]:,}, {title}"
            rows += [(f"{measure}: time", time), (f"{measure}: memory", memory)]
    return tools.table(["measure", "ratio"], [(name, f"{ratio:.1f}") for name, ratio in rows])
