"""The hashes that tie a saved result to its net, and show that neither was edited. They must never change."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.pacing import blocks, paced

_STATED = ("property", "formula", "names", "verdict", "value", "method", "reason")
_SHOWN = ("trace", "loop", "evidence", "parts")


def fingerprint(net: Net, budget: Budget | None = None) -> str:
    """A hash of the ids, arcs, tokens and capacities. Order, layout, labels and file format do not count."""
    ids, budget = net.places, budget or Budget()

    def in_order(nodes: Sequence[str]) -> Iterator[int]:
        return paced(sorted(range(len(nodes)), key=nodes.__getitem__), budget)

    def transition(t: int) -> object:
        kinds = net.inputs[t], net.outputs[t], net.reads.get(t, ()), net.inhibitors.get(t, ())
        arcs = [sorted([(ids[p], weight) for p, weight in pairs]) for pairs in kinds]
        return net.transitions[t], arcs, sorted([ids[p] for p in net.resets.get(t, ())])

    places = ((ids[p], net.marking[p], net.capacities.get(p, -1)) for p in in_order(ids))
    lists: list[Iterator[object]] = [places, map(transition, in_order(net.transitions))]
    if net.reactions:
        lists.append(iter(sorted(zip(net.transitions, net.reactions.directions, strict=True))))
    texts = [",".join(_text(block)[1:-1] for block in blocks(items)) for items in lists]
    return _hash(f"[[{'],['.join(texts)}]]")


def checksum(entry: Mapping[str, Any]) -> str:
    """A hash of all that one saved result claims, its wording included. Paths do not count."""
    return _digest({key: entry[key] for key in _STATED + _SHOWN if key in entry})


def seal(nets: Sequence[Mapping[str, Any]], results: Sequence[Mapping[str, Any]]) -> str:
    """A hash of which nets and results a file has, and in what order. Paths do not count."""
    counts = [(net.get("fingerprint"), net.get("results")) for net in nets]
    sources = [net.get("source") for net in nets]
    owners = [sources.index(saved.get("net")) if saved.get("net") in sources else None for saved in results]
    return _digest([counts, owners, [saved.get("checksum") for saved in results]])


def _digest(data: object) -> str:
    return _hash(_text(data))


def _text(data: object) -> str:
    return json.dumps(data, separators=(",", ":"), sort_keys=True, check_circular=False)


def _hash(text: str) -> str:
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"
