"""The points that an arc is drawn through, in the coordinates of the nodes' centres."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from petri_tss.formats.pnml.labels import children, point_of
from petri_tss.formats.safe_xml import KEY
from petri_tss.net.model import Net, Position

# These editors give a node's upper left corner, which lies this far from its centre on each axis.
_PIPE, _TAPAAL, _WOPED = 12, 15, 20
_NODE_RADIUS = 20


def route_of(arc: Element) -> list[Position]:
    """From the arc's source to its target. Empty if any point is unreadable."""
    points: list[Position | None] = []
    shift = 0
    if path := children(arc, "arcpath")[1:-1]:  # the first and the last lie on the nodes
        shift, axes = (_TAPAAL, ("xCoord", "yCoord")) if "xCoord" in path[0].attrib else (_PIPE, ("x", "y"))
        points = [point_of(part, *axes) for part in path]
    elif graphics := children(arc, "graphics"):
        points = [point_of(part) for part in graphics[0] if KEY[part.tag] == "position"]
        if points and any(part.get("tool") == "WoPeD" for part in arc):
            shift = _WOPED
    if None in points:
        return []
    return [(x - shift, y - shift) for x, y in filter(None, points)]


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
