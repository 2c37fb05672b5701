"""Turns a file's own coordinates into positions at which the nodes keep clear of each other."""

from cmath import rect
from collections.abc import Iterator, Mapping
from itertools import count
from math import pi
from statistics import median

from petri_tss.report.nodes import Node
from petri_tss.report.picture.diagram import Diagram
from petri_tss.report.picture.geometry import PLACE_RADIUS, Box, BoxIndex, Point

_LEAST_SHARE_PLACED = 0.8
_NEAREST, _FARTHEST = 68.0, 104.0  # the usual distance between neighbours is brought into this range
_CLEARANCE = 2 * PLACE_RADIUS + 6
_LARGEST_DRAWING = 30_000.0


def own_positions(diagram: Diagram) -> dict[Node, Point] | None:
    """The file's coordinates at our scale, or None where too many are missing or fall on each other."""
    given = diagram.positions()
    points = list(dict.fromkeys(given.values()))
    if len(points) < max(2, _LEAST_SHARE_PLACED * len(diagram.nodes)):
        return None
    spacing = median(_distances_to_nearest(points))
    usual = min(_FARTHEST, max(_NEAREST, spacing))
    extent = Box.enclosing(points)
    if max(extent.width, extent.height) * usual > _LARGEST_DRAWING * spacing:
        return None
    origin = extent.corners[0]
    scaled = {node: (point - origin) / spacing * usual for node, point in given.items()}
    wanted = scaled | {n: _among_neighbours(n, diagram, scaled) for n in diagram.nodes if n not in scaled}
    taken = BoxIndex()
    positions = {}
    for node, point in wanted.items():
        positions[node] = next(spot for spot in _spiral(point) if not taken.overlapping(_room(spot)))
        taken.add(_room(positions[node]))
    return positions


def _distances_to_nearest(points: list[Point]) -> list[float]:
    import numpy as np

    array = np.array(points)
    return [float(np.partition(np.abs(array - point), 1)[1]) for point in points]


def _among_neighbours(node: Node, diagram: Diagram, known: Mapping[Node, Point]) -> Point:
    near = [known[end] for link in diagram.links if node in link.pair for end in link.pair if end in known]
    return sum(near) / len(near) if near else 0j


def _room(centre: Point) -> Box:
    return Box.around(centre, _CLEARANCE, _CLEARANCE)


def _spiral(centre: Point) -> Iterator[Point]:
    yield centre
    for ring in count(1):
        yield from (centre + rect(ring * _CLEARANCE / 2, turn * pi / 4) for turn in range(8))
