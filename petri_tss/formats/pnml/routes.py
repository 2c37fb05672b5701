"""The points that an arc is drawn through, in the coordinates of the nodes' centres."""

from xml.etree.ElementTree import Element

from petri_tss.formats.pnml.labels import children, point_of
from petri_tss.formats.safe_xml import KEY
from petri_tss.net.model import Position

# These editors give a node's upper left corner, which lies this far from its centre on each axis.
_PIPE, _TAPAAL, _WOPED = 12, 15, 20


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
