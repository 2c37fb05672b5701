"""Minimal invariants of a folder of nets, beside 4ti2, Normaliz and PetriSpot."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import generators, tools
from benchmarks.tools import Answer
from petri_tss.formats.loading import load
from petri_tss.invariants.compute import equations

OURS, COUNTING = "petri-tss", "counting alone"
MOST_LISTED = 100_000  # past this we are timed on the count, except against a peer that cannot compress
MOST_FOR_PEERS = 10_000_000  # no peer can print more within a time limit of seconds
SLOW_SECONDS = 0.5
Case = dict[str, Answer | None]


def _cases(path: Path, options: argparse.Namespace, folder: Path) -> Iterator[tuple[str, Case]]:
    plain = tools.unpacked(path, folder)
    net, timeout = load(plain), options.timeout
    for side, ids, labels in (
        ("p", net.place_index, net.place_labels),
        ("t", net.transition_index, net.transition_labels),
    ):
        counted = tools.ours_on_net(plain, side, ids, "0", folder, timeout)
        case: Case = dict.fromkeys(options.peers)
        if counted is None or counted.count <= MOST_FOR_PEERS:
            names = dict(ids) | {label: index for index, label in labels.items()}
            for peer in options.peers:
                if peer == "PetriSpot":
                    case[peer] = tools.petrispot(options.petrispot, plain, side, names, folder, timeout)
                else:
                    solver = tools.fourti2 if peer == "4ti2" else tools.normaliz
                    case[peer] = solver(equations(net, side), folder, timeout)
        lists = counted and (counted.count <= MOST_LISTED or any(case.values()))
        case[OURS] = (lists and tools.ours_on_net(plain, side, ids, "all", folder, timeout)) or counted
        case[COUNTING] = counted
        if "PetriSpot" in options.peers:  # it is timed in the faster of its two modes
            whole = case["PetriSpot"]
            seconds = whole.seconds if whole else timeout
            if compressed := tools.petrispot_compressed(options.petrispot, plain, side, folder, seconds):
                case["PetriSpot"] = (whole or compressed)._replace(seconds=compressed.seconds)
        yield f"{path.name.partition('.')[0]} {side.upper()}", case


def _agrees(theirs: Answer, ours: Answer | None) -> bool:
    if ours is None or theirs.count is None:
        return True
    return theirs.count == ours.count and ours.digest in (None, theirs.digest)


def _ours_against(peer: str, case: Case) -> Answer | None:
    ours = case[OURS]
    if ours and peer == "PetriSpot" and ours.count > MOST_LISTED:
        return ours._replace(seconds=case[COUNTING].seconds)
    return ours


def _summary(cases: dict[str, Case], peers: list[str]) -> str:
    ours = [answer for case in cases.values() if (answer := case[OURS])]
    rows: list[list[object]] = [[OURS, len(ours), sum(a.digest is not None for a in ours), "", "", "", ""]]
    for peer in peers:
        pairs = [(theirs, _ours_against(peer, case)) for case in cases.values() if (theirs := case[peer])]
        same = [(theirs, our) for theirs, our in pairs if our and _agrees(theirs, our)]
        slow = [theirs.seconds / our.seconds for theirs, our in same if theirs.seconds >= SLOW_SECONDS]
        quick = [theirs.seconds / our.seconds for theirs, our in same if theirs.seconds < SLOW_SECONDS]
        listed = sum(theirs.digest is not None for theirs, _ in pairs)
        differing = sum(not _agrees(*pair) for pair in pairs)
        rows.append([peer, len(pairs), listed, differing, len(slow), *map(tools.mean_ratio, (slow, quick))])
    header = ["tool", f"finished, of {len(cases)}", "listed", "another set than ours", "slow cases"]
    return tools.table([*header, "its time / ours, slow cases", "the same, quick cases"], rows)


def _notable(cases: dict[str, Case], peers: list[str]) -> str:
    """Where a peer differs from us, or beats us by more than Python's start-up."""
    rows = []
    for name, case in cases.items():
        for peer in peers:
            theirs, ours = case[peer], _ours_against(peer, case)
            if theirs and ours and not _agrees(theirs, ours):
                rows.append([name, peer, f"lists {theirs.count:,} vectors", f"{ours.count:,}, another set"])
            elif theirs and (not ours or ours.seconds > max(theirs.seconds, SLOW_SECONDS)):
                rows.append(
                    [name, peer, f"{theirs.seconds:.2f} s", f"{ours.seconds:.2f} s" if ours else "partial"]
                )
    return tools.table(["case", "peer", "the peer", OURS], rows)


def _cactus(cases: dict[str, Case], peers: list[str], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for tool in (OURS, *peers):
        seconds = sorted(answer.seconds for case in cases.values() if (answer := case[tool]))
        axes.plot(range(1, len(seconds) + 1), seconds, label=f"{tool} ({len(seconds)})")
    axes.set(
        xlabel=f"cases answered, of {len(cases)}", ylabel="seconds for each, whole process", yscale="log"
    )
    axes.set_xlim(0, len(cases))
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def run(options: argparse.Namespace) -> str:
    cases: dict[str, Case] = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path in generators.nets(options.nets, folder):
            for name, case in _cases(path.resolve(), options, folder):
                cases[name] = case
                print(name, {tool: a and round(a.seconds, 2) for tool, a in case.items()}, file=sys.stderr)
    _cactus(cases, options.peers, options.output / "cactus.png")
    return f"{_summary(cases, options.peers)}\n\n{_notable(cases, options.peers)}"
