"""Runs petri-tss and its peers as whole processes, and reads their answers in one form."""

import gzip
import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import NamedTuple

from petri_tss.tss.matrix import SparseMatrix, SparseVector, dense, sparse

PETRI_TSS = str(Path(sys.executable).with_name("petri-tss"))
LARGEST_DENSE_MATRIX = 30_000_000  # cells: 4ti2 and Normaliz read dense text
_PEER_MEMORY = 8 << 30


class Process(NamedTuple):
    seconds: float
    peak_bytes: int
    status: int


class Answer(NamedTuple):
    seconds: float
    count: int | None  # None for a compressed set
    digest: int | None  # of the whole set; None if it was only counted


@cache
def _launcher() -> ProcessPoolExecutor:
    """A process that stays small, since Linux counts a parent's peak memory into its child's."""
    return ProcessPoolExecutor(1, get_context("spawn"))


def timed(command: Sequence[object], output: Path, timeout: float) -> Process:
    """Wall time and peak memory, with standard output sent to a file."""
    return _launcher().submit(_timed, command, output, timeout).result()


def _timed(command: Sequence[object], output: Path, timeout: float) -> Process:
    with output.open("wb") as file:
        start = perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=file,
            stderr=subprocess.DEVNULL,
            cwd=output.parent,
            process_group=0,
        )
        with suppress(AttributeError, OSError):
            resource.prlimit(process.pid, resource.RLIMIT_AS, (_PEER_MEMORY, _PEER_MEMORY))
        alarm = threading.Timer(timeout, _stop, (process.pid,))
        alarm.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = perf_counter() - start
        alarm.cancel()
    process.returncode = os.waitstatus_to_exitcode(status)
    return Process(seconds, usage.ru_maxrss * 1024, process.returncode)


def _stop(group: int) -> None:
    with suppress(ProcessLookupError):  # it has just ended by itself
        os.killpg(group, signal.SIGKILL)


def unpacked(path: Path, folder: Path) -> Path:
    """A plain copy of the net, since PetriSpot reads no gzip."""
    plain = folder / "net.pnml"
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as source, plain.open("wb") as target:
        shutil.copyfileobj(source, target)
    return plain


def _answer(process: Process, vectors: Iterable[SparseVector]) -> Answer:
    hashes = sorted(map(hash, vectors))
    return Answer(process.seconds, len(hashes), hash(tuple(hashes)))


def _ours(arguments: Sequence[object], folder: Path, timeout: float) -> tuple[Process, dict]:
    command = [PETRI_TSS, *arguments, "--format", "json", "--timeout", timeout]
    process = timed(command, folder / "ours.json", timeout + 10)
    return process, json.loads((folder / "ours.json").read_bytes() or b"{}") if process.status == 0 else {}


def ours_on_net(
    path: Path, side: str, index: Mapping[str, int], limit: str, folder: Path, timeout: float
) -> Answer | None:
    process, data = _ours(["invariants", path, "--kind", side, "--limit", limit], folder, timeout)
    if not data:
        return None
    if data[side]["status"] != "complete":
        return Answer(process.seconds, data[side]["count"], None)
    listed = (invariant["weights"].items() for invariant in data[side]["invariants"])
    return _answer(process, (tuple((index[node], weight) for node, weight in pairs) for pairs in listed))


def ours_on_system(matrix: SparseMatrix, threads: int, folder: Path, timeout: float) -> Answer | None:
    write_matrix(folder / "m.mat", matrix, f"{len(matrix.rows)} {matrix.width}")
    process, data = _ours(
        ["solve", "m.mat", "--over", "N", "--limit", "all", "--threads", threads], folder, timeout
    )
    return _answer(process, map(sparse, data["generators"])) if data else None


def write_matrix(path: Path, matrix: SparseMatrix, header: str, footer: str = "") -> None:
    with path.open("w") as file:
        file.write(header + "\n")
        file.writelines(" ".join(map(str, dense(row, matrix.width))) + "\n" for row in matrix.rows)
        file.write(footer)


def _rows(lines: Iterable[str]) -> Iterable[SparseVector]:
    return (sparse(map(int, line.split())) for line in lines if line.strip())


def fourti2(matrix: SparseMatrix, folder: Path, timeout: float, precision: str = "64") -> Answer | None:
    if not shutil.which("4ti2-rays") or len(matrix.rows) * matrix.width > LARGEST_DENSE_MATRIX:
        return None
    write_matrix(folder / "m.mat", matrix, f"{len(matrix.rows)} {matrix.width}")
    process = timed(["4ti2-rays", "-q", "-p", precision, "m"], folder / "log", timeout)
    return (
        None if process.status else _answer(process, _rows((folder / "m.ray").read_text().splitlines()[1:]))
    )


def normaliz(matrix: SparseMatrix, folder: Path, timeout: float) -> Answer | None:
    if not shutil.which("normaliz") or len(matrix.rows) * matrix.width > LARGEST_DENSE_MATRIX:
        return None
    header = f"amb_space {matrix.width}\nequations {len(matrix.rows)}"
    write_matrix(folder / "n.in", matrix, header, "ExtremeRays\n")
    (folder / "n.ext").unlink(missing_ok=True)
    process = timed(["normaliz", "--ext", "n"], folder / "log", timeout)
    if process.status or not (folder / "n.ext").exists():
        return None
    return _answer(process, _rows((folder / "n.ext").read_text().splitlines()[2:]))


def petrispot(
    binary: Path, path: Path, side: str, index: Mapping[str, int], folder: Path, timeout: float
) -> Answer | None:
    command = [binary.resolve(), "-i", path, f"--{side.upper()}semiflows", "--useQPlusBasis"]
    process = timed(command, folder / "log", timeout)
    log = "" if process.status else (folder / "log").read_text(errors="replace")
    if f"{side.upper()} semiflows" not in log:
        return None

    def vector(text: str) -> SparseVector:
        terms = (term.rpartition("*") for term in text.split(" + "))
        return tuple(sorted((index.get(name, -1), int(weight or 1)) for weight, _, name in terms))

    return _answer(process, map(vector, re.findall(r"^inv : (.*) = -?\d+$", log, re.MULTILINE)))


def petrispot_compressed(binary: Path, path: Path, side: str, folder: Path, timeout: float) -> Answer | None:
    command = [
        binary.resolve(),
        "-i",
        path,
        f"--{side.upper()}semiflows",
        "--useQPlusBasis",
        "--useCompression",
    ]
    process = timed(command, folder / "log", timeout)
    return None if process.status else Answer(process.seconds, None, None)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def mean_ratio(ratios: Sequence[float]) -> str:
    return f"{geometric_mean(ratios):.2f}" if ratios else "-"
