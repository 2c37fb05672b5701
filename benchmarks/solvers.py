"""Signed flows of nets, and Hilbert bases beside 4ti2 and Normaliz. Every time is of a whole process."""

import argparse
import json
import random
import shutil
import tempfile
from pathlib import Path
from statistics import median

from benchmarks import generators, tools
from petri_tss.formats.loading import is_net_file
from petri_tss.tss.matrix import SparseMatrix

HILBERT_SECONDS = 20
_SLOWEST_SHOWN = 3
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


def _flows(paths: list[Path], timeout: float, folder: Path) -> str:
    seconds: dict[str, float] = {}
    finished = 0
    for path in paths:
        command = [tools.PETRI_TSS, "invariants", path.resolve(), "--over", "Z", "--limit", "all"]
        process = tools.timed([*command, "--format", "json", "--timeout", "0"], folder / "ours.json", timeout)
        seconds[path.name.partition(".")[0]] = process.seconds
        finished += process.status == 0
    slowest = sorted(seconds, key=seconds.__getitem__, reverse=True)[:_SLOWEST_SHOWN]
    rows = [[f"nets finished within {timeout:g} s", f"{finished} of {len(paths)}"]]
    rows.append(["median seconds", f"{median(seconds.values()):.2f}"])
    rows += [[f"seconds for {name}", f"{seconds[name]:.2f}"] for name in slowest]
    return tools.table(["signed flows, both sides, listed in full", "result"], rows)


def run(options: argparse.Namespace) -> str:
    peers = [peer for peer in _PEERS if peer in options.peers]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = (
            sorted(filter(is_net_file, options.nets.rglob("*")))
            if options.nets
            else generators.write_nets(folder)
        )
        flows = _flows(paths, options.timeout, folder)
        rows = [[title, *_hilbert_row(system, peers, folder)] for title, system in hilbert_systems().items()]
    header = ["Hilbert basis", "vectors", "seconds", *(f"{peer} / ours" for peer in peers)]
    return f"{flows}\n\n{tools.table(header, rows)}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nets", type=Path, help="a folder of nets, in place of the generated ones")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each net")
    parser.set_defaults(peers=[peer for peer, (command, *_) in _PEERS.items() if shutil.which(command[0])])
    print(run(parser.parse_args()))
