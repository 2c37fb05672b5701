"""The hashes that tie a saved result to its net, and show that neither was edited. They must never change."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

from petri_tss.net.model import Net

_STATED = ("property", "formula", "names", "verdict", "value", "method", "reason")
_SHOWN = ("trace", "loop", "evidence", "parts")


def fingerprint(net: Net) -> str:
    """A hash of the ids, arcs, tokens and capacities. Order, layout, labels and file format do not count."""
    places = sorted((place, net.marking[p], net.capacities.get(p, -1)) for p, place in enumerate(net.places))
    ids = net.places
    kinds = (dict(enumerate(net.inputs)), dict(enumerate(net.outputs)), net.reads, net.inhibitors)
    transitions = [
        (
            transition,
            [sorted([(ids[p], weight) for p, weight in arcs.get(t, ())]) for arcs in kinds],
            sorted([ids[p] for p in net.resets.get(t, ())]),
        )
        for t, transition in enumerate(net.transitions)
    ]
    content: list[object] = [places, sorted(transitions)]
    if net.reactions:
        content.append(sorted(zip(net.transitions, net.reactions.directions, strict=True)))
    return _digest(content)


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
    text = json.dumps(data, separators=(",", ":"), sort_keys=True)
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"
