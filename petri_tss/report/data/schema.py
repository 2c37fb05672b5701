"""Pieces that every JSON result shares."""

from typing import Any

from petri_tss.net.model import Net

SCHEMA = 1


def net_summary(net: Net) -> dict[str, Any]:
    notes = {"reading": net.reading, "why_no_marking": net.why_no_marking}
    return {
        "name": net.name,
        "places": len(net.places),
        "transitions": len(net.transitions),
        "tokens": sum(net.marking),
        "unfolded": net.unfolded,
        "omitted": list(net.omitted),
    } | {key: note for key, note in notes.items() if note}
