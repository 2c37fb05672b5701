"""Hilbert bases beside 4ti2 and Normaliz. Every time is of a whole process."""

import argparse
import json
import random
import tempfile
from pathlib import Path

from benchmarks import generators, tools
from petri_tss.tss.matrix import SparseMatrix

HILBERT_SECONDS = 20
# For each peer: its command, the file that it writes, and the lines of that file before the vectors.
_PEERS = {
    "4ti2": (["4ti2-hilbert", "-q", "-p", "64", "m"], "m.hil", 1),
    "Normaliz": (["normaliz", "--gen", "n"], "n.gen", 2),
}


def hilbert_systems() -> dict[str, list[list[int]]]:
    found = {
        "magic squares 5 x 5": generators.magic_squares(5),
        "semi-magic squares 6 x 6": generators.magic_squares(6, diagonals=False),
        "partition identities to 11": [[*range(1, 12), *range(-11, 0)]],
    }
    for height, width, largest in ((1, 8, 200), (3, 9, 6), (5, 10, 4), (4, 12, 2)):
        chance = random.Random(1)
        rows = [[chance.randint(-largest, largest) for _ in range(width)] for _ in range(height)]
        found[f"random {height} x {width}, entries to {largest}"] = rows
    return found


def _peer_cell(peer: str, ours: set[tuple[int, ...]], seconds: float, folder: Path) -> str:
    command, result, skipped = _PEERS[peer]
    process = tools.timed(command, folder / "log", HILBERT_SECONDS)
    if process.status:
        return f"over {HILBERT_SECONDS / seconds:.0f}" if process.seconds >= HILBERT_SECONDS else "failed"
    lines = (folder / result).read_text().splitlines()[skipped:]
    theirs = {tuple(map(int, line.split())) for line in lines if line.strip()}
    return f"{process.seconds / seconds:.1f}" if theirs == ours else "another set"


def _hilbert_row(rows: list[list[int]], peers: list[str], folder: Path) -> list[str]:
    matrix = SparseMatrix.from_dense(rows)
    tools.write_matrix(folder / "m.mat", matrix, f"{len(rows)} {matrix.width}")
    tools.write_matrix(
        folder / "n.in", matrix, f"amb_space {matrix.width}\nequations {len(rows)}", "HilbertBasis\n"
    )
    command = [tools.PETRI_TSS, "solve", "m.mat", "--basis", "hilbert", "--format", "json"]
    process = tools.timed(command, folder / "ours.json", HILBERT_SECONDS)
    if process.status:
        return ["not finished"]
    ours = set(map(tuple, json.loads((folder / "ours.json").read_bytes())["generators"]))
    cells = [_peer_cell(peer, ours, process.seconds, folder) for peer in peers]
    return [f"{len(ours):,}", f"{process.seconds:.2f}", *cells]


def run(options: argparse.Namespace) -> str:
    peers = [peer for peer in _PEERS if peer in options.peers]
    with tempfile.TemporaryDirectory() as name:
        rows = [
            [title, *_hilbert_row(system, peers, Path(name))] for title, system in hilbert_systems().items()
        ]
    header = ["Hilbert basis", "vectors", "seconds", *(f"{peer} / ours" for peer in peers)]
    return tools.table(header, rows)
