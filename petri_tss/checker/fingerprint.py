"""The hashes that tie a saved result to its net, and show that neither was edited. They must never change."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from petri_tss.net.model import Net
from petri_tss.net.views import arcs

_CLAIMED = (
    "property",
    "formula",
    "verdict",
    "value",
    "method",
    "reason",
    "trace",
    "loop",
    "evidence",
    "parts",
)


def fingerprint(net: Net) -> str:
    """A hash of the ids, arcs, tokens and capacities. Order, layout, labels and file format do not count."""
    places = sorted((place, net.marking[p], net.capacities.get(p, -1)) for p, place in enumerate(net.places))
    links = sorted((net.transitions[t], kind, net.places[p], weight) for kind, p, t, weight in arcs(net))
    return _digest([places, sorted(net.transitions), links])


def checksum(entry: Mapping[str, Any]) -> str:
    """A hash of all that one saved result claims, its wording included. Paths do not count."""
    return _digest({key: entry[key] for key in _CLAIMED if key in entry})


def _digest(data: object) -> str:
    text = json.dumps(data, separators=(",", ":"), sort_keys=True)
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"
