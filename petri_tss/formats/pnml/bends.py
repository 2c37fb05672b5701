"""Keeps only the true bends of an arc."""

from dataclasses import replace

from petri_tss.net.model import Net, Position

_NODE_RADIUS = 20


def without_end_points(net: Net) -> Net:
    """Some editors list an arc's two ends among its bends, which shows in their lying on its nodes."""
    bends = {}
    for key, route in net.bends.items():
        kind, place, transition = key
        start, end = net.place_positions.get(place), net.transition_positions.get(transition)
        if kind == "output":
            start, end = end, start
        if len(route) > 1 and _lies_on(route[0], start) and _lies_on(route[-1], end):
            route = route[1:-1]
        if route:
            bends[key] = route
    return replace(net, bends=bends) if net.bends else net


def _lies_on(point: Position, node: Position | None) -> bool:
    return node is not None and max(abs(point[0] - node[0]), abs(point[1] - node[1])) <= _NODE_RADIUS
