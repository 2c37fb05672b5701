"""Identifies a net by its behaviour, so that a saved result can be tied to it."""

import hashlib
import json

from petri_tss.net.model import Net
from petri_tss.net.views import arcs


def fingerprint(net: Net) -> str:
    """A hash of the ids, arcs, tokens and capacities. Order, layout, labels and file format do not count.

    Saved results hold it, so it must never change.
    """
    places = sorted((place, net.marking[p], net.capacities.get(p, -1)) for p, place in enumerate(net.places))
    links = sorted((net.transitions[t], kind, net.places[p], weight) for kind, p, t, weight in arcs(net))
    text = json.dumps([places, sorted(net.transitions), links], separators=(",", ":"))
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"
