"""Turns a file's own coordinates into positions at which the nodes keep clear of each other."""

from cmath import rect
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count, groupby
from math import pi
from statistics import median

from petri_tss.report.nodes import Node
from petri_tss.report.picture.diagram import Diagram
from petri_tss.report.picture.geometry import PLACE_RADIUS, Box, BoxIndex, Point, direction
from petri_tss.report.picture.layout import Layout

_LEAST_SHARE_PLACED = 0.8
_NEAREST, _FARTHEST = 68.0, 104.0  # the usual distance between neighbours is brought into this range
_CLEARANCE = 2 * PLACE_RADIUS + 6
_LARGEST_DRAWING = 30_000.0
_MOST_NODES_IN_A_HEAP = 100
_LONGEST_USUAL_ARC = 8  # in distances between neighbours
_SIDES = (1j, -1j, 1, -1)


def own_layout(diagram: Diagram) -> Layout | None:
    """The file's drawing at our scale, or None where too many positions are missing or mean nothing."""
    given = diagram.positions()
    points = list(dict.fromkeys(given.values()))
    if len(points) < max(2, _LEAST_SHARE_PLACED * len(diagram.nodes)):
        return None
    spacing = median(_distances_to_nearest(points))
    usual = min(_FARTHEST, max(_NEAREST, spacing))
    extent = Box.enclosing(points)
    if max(extent.width, extent.height) * usual > _LARGEST_DRAWING * spacing:
        return None
    if len(points) > _MOST_NODES_IN_A_HEAP and _usual_arc(diagram, given) > _LONGEST_USUAL_ARC * spacing:
        return None  # a program set the nodes in rows, with no regard to their arcs
    origin = extent.corners[0]
    scaled = {node: (point - origin) / spacing * usual for node, point in given.items()}
    layout = Layout(_kept_apart(scaled | _among_neighbours(diagram, scaled)))
    for link, way in diagram.bends().items():
        corners = [(point - origin) / spacing * usual for point in way]
        if kept := _between(layout.positions[link.source], corners, layout.positions[link.target]):
            layout.bends[link] = kept
    layout.label_sides = _freest_sides(diagram, layout)
    return layout


def _between(start: Point, corners: list[Point], end: Point) -> list[Point]:
    """Some files list an arc's own ends among its corners, and some list the corners backwards."""
    clear = (
        c for c in corners if all(PLACE_RADIUS + 8 < abs(c - e) < _LARGEST_DRAWING for e in (start, end))
    )
    kept = [corner for corner, _ in groupby(clear)]
    return kept and min(kept, kept[::-1], key=lambda way: abs(way[0] - start) + abs(way[-1] - end))


def _distances_to_nearest(points: list[Point]) -> list[float]:
    import numpy as np

    array = np.array(points)
    return [float(np.partition(np.abs(array - point), 1)[1]) for point in points[:: 1 + len(points) // 400]]


def _usual_arc(diagram: Diagram, positions: Mapping[Node, Point]) -> float:
    placed = (link for link in diagram.links if link.source in positions and link.target in positions)
    return median([abs(positions[link.source] - positions[link.target]) for link in placed] or [0])


def _among_neighbours(diagram: Diagram, known: Mapping[Node, Point]) -> dict[Node, Point]:
    """A position for each node that has none."""
    near: dict[Node, list[Point]] = {node: [] for node in diagram.nodes if node not in known}
    for link in diagram.links if near else ():
        for node, other in (link.pair, link.pair[::-1]):
            if node in near and other in known:
                near[node].append(known[other])
    return {node: sum(points) / len(points) if points else 0j for node, points in near.items()}


def _kept_apart(wanted: Mapping[Node, Point]) -> dict[Node, Point]:
    taken = BoxIndex()
    positions = {}
    for node, point in wanted.items():
        positions[node] = next(spot for spot in _spiral(point) if not taken.overlapping(_room(spot)))
        taken.add(_room(positions[node]))
    return positions


def _freest_sides(diagram: Diagram, layout: Layout) -> dict[Node, Point]:
    """For each node, the first side that no arc leaves by, or else the one with the fewest."""
    ways: defaultdict[Node, list[Point]] = defaultdict(list)
    for link in diagram.links:
        start, end = layout.positions[link.source], layout.positions[link.target]
        path = [start, *layout.bends.get(link, ()), end]
        ways[link.source].append(direction(path[1] - start))
        ways[link.target].append(direction(path[-2] - end))
    return {
        node: min(_SIDES, key=lambda side: sum(abs(way - side) < 0.8 for way in taken[:12]))
        for node, taken in ways.items()
    }


def _room(centre: Point) -> Box:
    return Box.around(centre, _CLEARANCE, _CLEARANCE)


def _spiral(centre: Point) -> Iterator[Point]:
    yield centre
    for ring in count(1):
        yield from (centre + rect(ring * _CLEARANCE / 2, turn * pi / 4) for turn in range(8))
