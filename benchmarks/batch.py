"""The cost of splitting one enumeration, and a batch on two workers against one."""

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter, process_time

from benchmarks.generators import magic_squares
from petri_tss.batch.parts import Part, halves
from petri_tss.budget import Budget
from petri_tss.examples import folder as example_folder
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays.enumeration import enumerate_rays

PARTS = (2, 8, 32)
COPIES_OF_EXAMPLES = 10


def random_system(rows: int, columns: int, density: float, seed: int) -> SparseMatrix:
    chance = random.Random(seed)

    def entry() -> int:
        return chance.choice((-3, -2, -1, 1, 2, 3)) if chance.random() < density else 0

    return SparseMatrix.from_dense([[entry() for _ in range(columns)] for _ in range(rows)])


def _solve(matrix: SparseMatrix, part: Part) -> tuple[int, float]:
    start = process_time()
    count = len(enumerate_rays(matrix, Budget(threads=1), zero=part.zero, positive=part.positive))
    return count, process_time() - start


def _splitting_row(name: str, matrix: SparseMatrix) -> str:
    count, whole = _solve(matrix, Part())
    cells = [name, f"{count:,}", f"{whole:.1f}"]
    parts, cutting = [Part()], 0.0
    for depth in range(1, max(PARTS).bit_length()):
        start = process_time()
        cuts = [halves(matrix, part, Budget()) for part in parts]
        parts = [
            half for part, cut in zip(parts, cuts, strict=True) for half in ([part] if cut is None else cut)
        ]
        cutting += process_time() - start
        if 1 << depth in PARTS:
            counts, seconds = zip(*(_solve(matrix, part) for part in parts), strict=True)
            if sum(counts) != count:
                raise RuntimeError(f"{name}: the parts hold {sum(counts)} solutions, not {count}")
            cells += [f"{(cutting + sum(seconds)) / whole:.2f}", f"{max(seconds) / whole:.2f}"]
    return f"| {' | '.join(cells)} |"


def splitting_table() -> str:
    """CPU time of all parts with the cutting, and of the longest part, as multiples of one process's."""
    systems = {
        "magic squares 6 x 6": SparseMatrix.from_dense(magic_squares(6)),
        "dense 11 x 32": random_system(11, 32, 1.0, seed=2),
        "sparse 16 x 42": random_system(16, 42, 0.25, seed=1),
        "sparse 20 x 52": random_system(20, 52, 0.15, seed=5),
    }
    halves(
        SparseMatrix.from_dense(magic_squares(3)), Part(), Budget()
    )  # imports the LP solver, which is no part of the cost
    head = "".join(f" {parts} parts: total | longest |" for parts in PARTS)
    rows = [f"| system | solutions | one process, CPU s |{head}", "|---|" + "--:|" * (2 + 2 * len(PARTS))]
    return "\n".join(rows + [_splitting_row(*system) for system in systems.items()])


def _batch_seconds(nets: Path, workers: int, timeout: float) -> float:
    with tempfile.TemporaryDirectory() as output:
        options = ["-o", output, "--workers", str(workers), "--timeout", str(timeout)]
        start = perf_counter()
        subprocess.run(
            [sys.executable, "-m", "petri_tss", "batch", nets, *options], stdout=subprocess.DEVNULL
        )
        if not Path(output, "summary.json").exists():
            raise RuntimeError(f"the batch over {nets} did not finish")
        return perf_counter() - start


def workers_table(nets: Path | None, timeout: float) -> str:
    """Wall time of the whole command. A net that uses up its timeout costs the same on any machine."""
    rows = ["| batch | one worker, s | two workers, s | speed-up |", "|---|--:|--:|--:|"]
    with tempfile.TemporaryDirectory() as copies:
        for copy in range(COPIES_OF_EXAMPLES):
            shutil.copytree(example_folder(), Path(copies, str(copy)))
        batches = {f"{COPIES_OF_EXAMPLES} copies of the examples, with properties": Path(copies)}
        if nets:
            batches[f"the folder given, timeout {timeout:g} s"] = Path(nets)
        for name, folder in batches.items():
            one, two = (_batch_seconds(folder, workers, timeout) for workers in (1, 2))
            rows.append(f"| {name} | {one:.1f} | {two:.1f} | {one / two:.2f} |")
    return "\n".join(rows)


def run(options: argparse.Namespace) -> str:
    return f"{splitting_table()}\n\n{workers_table(options.nets, options.timeout)}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nets", type=Path, help="also time a batch over this folder")
    parser.add_argument("--timeout", type=float, default=10, help="for each net")
    print(run(parser.parse_args()))
