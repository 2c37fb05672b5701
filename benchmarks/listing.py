"""What writing a whole set costs, against only counting it."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import generators, tools
from petri_tss.tss.matrix import SparseMatrix

SECONDS = 120
_STAGES = 23  # 8,388,608 invariants


def _row(title: str, command: list[object], output: Path) -> list[str]:
    counting, listing = (
        min(tools.timed([*command, "--limit", limit], output, SECONDS) for _ in range(3))
        for limit in ("0", "all")
    )
    if counting.status or listing.status:
        return [title, "not finished"]
    ratios = listing.seconds / counting.seconds, listing.peak_bytes / counting.peak_bytes
    return [
        title,
        f"{output.stat().st_size / 1e6:,.0f}",
        f"{listing.seconds:.2f}",
        *(f"{r:.2f}" for r in ratios),
    ]


def run(options: argparse.Namespace) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        matrix = SparseMatrix.from_dense(generators.random_systems()["random-16x41"])
        tools.write_matrix(folder / "m.mat", matrix, f"{len(matrix.rows)} {matrix.width}")
        net = generators.write_net(folder / "stages.pnml", generators.forks_and_joins(_STAGES))
        commands = {
            "a 16 x 41 system as CSV": ["solve", "m.mat", "--format", "csv"],
            "a 16 x 41 system as JSON": ["solve", "m.mat", "--format", "json"],
            f"{2**_STAGES:,} P-invariants as JSON": ["invariants", net, "--kind", "p", "--format", "json"],
        }
        rows = [_row(title, [tools.PETRI_TSS, *words], folder / "out") for title, words in commands.items()]
    return tools.table(["the whole set of", "MB", "seconds", "time / counting", "memory / counting"], rows)
