"""The two ends of the scale: start-up on a tiny net, and growth on a huge one."""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks import generators, tools
from petri_tss.examples import folder as example_folder

SEATS = (10_000, 100_000)


def _start_up(log: Path) -> float:
    commands = (
        [tools.PETRI_TSS, "invariants", example_folder() / "protocol3.pnml"],
        [sys.executable, "-c", "import typer"],
    )
    runs = [[tools.timed(command, log, 60).seconds for command in commands] for _ in range(31)]
    return median(ours / bare for ours, bare in runs)


def _growth(folder: Path) -> tuple[float, float]:
    best = []
    for seats in SEATS:
        net = generators.write_net(folder / "table.pnml", generators.philosophers(seats))
        command = [tools.PETRI_TSS, "invariants", net, "--limit", "all", "--format", "json"]
        best.append(min(tools.timed(command, folder / "log", 120) for _ in range(3)))
        if best[-1].status:
            raise RuntimeError(f"{seats} philosophers did not finish")
    return best[1].seconds / best[0].seconds, best[1].peak_bytes / best[0].peak_bytes


def run(options: argparse.Namespace) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        start_up, (time, memory) = _start_up(Path(scratch, "log")), _growth(Path(scratch))
    seats = f"{SEATS[1]:,} philosophers / {SEATS[0]:,}, all invariants listed"
    rows = [
        ('protocol 3 / `python -c "import typer"`', start_up),
        (f"{seats}: time", time),
        (f"{seats}: memory", memory),
    ]
    return tools.table(["measure", "ratio"], [(name, f"{ratio:.1f}") for name, ratio in rows])
