"""Hard systems over N beside 4ti2 and Normaliz, on one thread and on two."""

import argparse
import tempfile
from pathlib import Path
from time import perf_counter

from benchmarks import generators, tools
from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays import minimal_solutions

SECONDS = 30
_REPEATS = 3  # of our own runs, which are short enough for noise to matter


def systems(options: argparse.Namespace) -> dict[str, SparseMatrix]:
    """The .mat files of the folder given, or else the generated ones."""
    found = generators.random_systems()
    if options.systems:
        lines = {
            path.stem: path.read_text().strip().splitlines() for path in sorted(options.systems.glob("*.mat"))
        }
        found = {name: [list(map(int, line.split())) for line in rows[1:]] for name, rows in lines.items()}
    return {name: SparseMatrix.from_dense(rows) for name, rows in found.items()}


def _engine_seconds(matrix: SparseMatrix, threads: int) -> float:
    start = perf_counter()
    result = minimal_solutions(matrix, Budget(SECONDS, threads=threads))
    seconds = perf_counter() - start
    return seconds if result.count is not None else float("nan")


def _row(matrix: SparseMatrix, peers: list[str], folder: Path) -> list[str]:
    runs = [
        [tools.ours_on_system(matrix, threads, folder, SECONDS) for threads in (1, 2)]
        for _ in range(_REPEATS)
    ]
    if not all(map(all, runs)):
        return ["not finished"]
    one, two = map(min, zip(*runs, strict=True))
    engine = [[_engine_seconds(matrix, threads) for threads in (1, 2)] for _ in range(_REPEATS)]
    engine_one, engine_two = map(min, zip(*engine, strict=True))
    cells = [f"{two.count:,}", f"{two.seconds:.2f}", f"{one.seconds / two.seconds:.2f}"]
    cells.append(f"{engine_one / engine_two:.2f}")
    for peer in peers:
        theirs = (tools.fourti2 if peer == "4ti2" else tools.normaliz)(matrix, folder, SECONDS)
        if peer == "4ti2" and (not theirs or theirs.digest != two.digest):
            theirs = tools.fourti2(matrix, folder, SECONDS, "arb")  # 64 bits overflow without a word
        if not theirs:
            cells.append(f"over {SECONDS} s")
        else:
            cells.append(
                f"{theirs.seconds / two.seconds:.1f}" if theirs.digest == two.digest else "another set"
            )
    return cells


def run(options: argparse.Namespace) -> str:
    peers = [peer for peer in options.peers if peer != "PetriSpot"]
    with tempfile.TemporaryDirectory() as folder:
        rows = [[name, *_row(matrix, peers, Path(folder))] for name, matrix in systems(options).items()]
    header = ["system", "solutions", "seconds", "1 thread / 2", "the same, engine alone"]
    return tools.table(header + [f"{peer} / ours" for peer in peers], rows)
