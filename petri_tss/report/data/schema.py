"""Pieces that every JSON result shares."""

from typing import Any

from petri_tss.net.model import Net

SCHEMA = 1


def net_summary(net: Net) -> dict[str, Any]:
    return {
        "name": net.name,
        "places": len(net.places),
        "transitions": len(net.transitions),
        "tokens": sum(net.marking),
        "unfolded": net.unfolded,
        "omitted": list(net.omitted),
    }
