"""Signed flows (`--over Z`) of a folder of nets, listed in full, beside PetriSpot."""

import argparse
import json
import re
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import generators, tools
from benchmarks.nets import SLOW_SECONDS


class Basis(NamedTuple):
    """A lattice has many bases, so only their sizes are compared."""

    seconds: float
    size: int


def _ours(net: Path, side: str, timeout: float) -> Basis | None:
    command = [tools.PETRI_TSS, "invariants", net, "--kind", side, "--over", "Z", "--limit", "all"]
    output = net.with_name("ours.json")
    process = tools.timed([*command, "--format", "json", "--timeout", timeout], output, timeout + 10)
    return None if process.status else Basis(process.seconds, json.loads(output.read_bytes())[side]["count"])


def _petrispot(binary: Path, net: Path, side: str, timeout: float) -> Basis | None:
    log = net.with_name("log")
    process = tools.timed([binary.resolve(), "-i", net, f"--{side.upper()}flows"], log, timeout)
    found = re.search(rb"Computed (\d+) [PT] flows", log.read_bytes())
    return Basis(process.seconds, int(found[1])) if found and not process.status else None


def run(options: argparse.Namespace) -> str:
    cases: list[tuple[Basis | None, Basis | None]] = []
    with tempfile.TemporaryDirectory() as scratch:
        for path in generators.nets(options.nets, Path(scratch)):
            net = tools.unpacked(path, Path(scratch))
            for side in "pt":
                has_peer = "PetriSpot" in options.peers
                theirs = _petrispot(options.petrispot, net, side, options.timeout) if has_peer else None
                cases.append((_ours(net, side, options.timeout), theirs))
    seconds = [ours.seconds for ours, _ in cases if ours]
    rows = [
        (f"sides finished within {options.timeout:g} s", f"{len(seconds)} of {len(cases)}"),
        ("median seconds", f"{median(seconds or [0]):.2f}"),
        ("most seconds", f"{max(seconds, default=0):.2f}"),
    ]
    if "PetriSpot" in options.peers:
        both = [(ours, theirs) for ours, theirs in cases if ours and theirs]
        slow = [theirs.seconds / ours.seconds for ours, theirs in both if theirs.seconds >= SLOW_SECONDS]
        quick = [theirs.seconds / ours.seconds for ours, theirs in both if theirs.seconds < SLOW_SECONDS]
        rows += [
            ("sides that PetriSpot finishes", str(sum(theirs is not None for _, theirs in cases))),
            ("with a basis of another size", str(sum(ours.size != theirs.size for ours, theirs in both))),
            (f"its time / ours, {len(slow)} slow cases", tools.mean_ratio(slow)),
            (f"its time / ours, {len(quick)} quick cases", tools.mean_ratio(quick)),
        ]
    return tools.table(["signed flows", "result"], rows)
