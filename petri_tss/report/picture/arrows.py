"""The curve and the head of each arc."""

from cmath import phase, rect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import pi, tau

from petri_tss.net.model import ArcKind
from petri_tss.report.nodes import Node
from petri_tss.report.picture.diagram import Diagram, Link
from petri_tss.report.picture.geometry import (
    PLACE_RADIUS,
    TRANSITION_RADIUS,
    Box,
    BoxIndex,
    Curve,
    Point,
    direction,
    nearest_rising,
    rounded_off,
    samples,
    smoothed,
)
from petri_tss.report.picture.layout import Layout

_ARROW = (0j, -9 + 3.6j, -7.5 + 0j, -9 - 3.6j)
_HEADS: dict[ArcKind, tuple[tuple[Point, ...], float]] = {  # the outline pointing right, and its length
    "input": (_ARROW, 7.5),
    "output": (_ARROW, 7.5),
    "read": (tuple(rect(3, turn * pi / 8) - 3 for turn in range(16)), 6),
    "inhibitor": (tuple(rect(4.5, turn * pi / 8) - 4.5 for turn in range(16)), 9),
    "reset": ((0j, -8 + 3.6j, -7 + 0j, -15 + 3.6j, -15 - 3.6j, -7 + 0j, -8 - 3.6j), 15),
}
_BOWS = (0, *(sign * bow for bow in (40, 64, 90, 120) for sign in (1, -1)))
_LONGEST_BENT_ARC = 700
_LONGEST_STRAIGHT_ARC = 200
_ROOM_FOR_A_HEAD = 8.5
_WIDEST_FAN = 1.2 * pi


@dataclass(frozen=True)
class Arrow:
    """`tail` is the head at the source, for the reverse direction of a reversible reaction."""

    link: Link
    curve: Curve
    head: tuple[Point, ...]
    tail: tuple[Point, ...] = ()


def radius(node: Node) -> float:
    return PLACE_RADIUS if node.side == "p" else TRANSITION_RADIUS


def outline(node: Node, centre: Point) -> Box:
    return Box.around(centre, 2 * radius(node), 2 * radius(node))


def arrows(diagram: Diagram, layout: Layout, *, thorough: bool) -> list[Arrow]:
    """Arcs follow the file's bends or the layout's route, or else bow. Parallel arcs fan out.

    If `thorough`, each bows just enough to miss the nodes in its way.
    """
    paths = []
    bundles: defaultdict[tuple[Node, Node], list[Link]] = defaultdict(list)
    for link in diagram.links:
        if bends := layout.bends.get(link):
            paths.append((link, [layout.positions[link.source], *bends, layout.positions[link.target]]))
        else:
            bundles[link.pair].append(link)
    obstacles = BoxIndex(outline(*placed) for placed in layout.positions.items()) if thorough else None
    for pair, bundle in bundles.items():
        start, end = layout.positions[pair[0]], layout.positions[pair[1]]
        if pair in layout.routes:
            corners = layout.routes[pair]
        else:
            corners = _detour(start, end, obstacles) if obstacles else _slight_bow(start, end)
        for index, link in enumerate(bundle):
            path = _shifted([start, *corners, end], index - (len(bundle) - 1) / 2)
            paths.append((link, path[::-1] if link.kind == "output" else path))
    angles: defaultdict[Node, dict[Link, float]] = defaultdict(dict)
    for link, path in paths:
        angles[link.source][link] = phase(path[1] - path[0])
        angles[link.target][link] = phase(path[-2] - path[-1])
    ports = {node: _ports(node, layout.positions[node], wanted) for node, wanted in angles.items()}
    return [
        _arrow(
            link,
            [ports[link.source][link], *path[1:-1], ports[link.target][link]],
            angular=link in layout.bends,
            reversible=link.is_reversible(diagram.net),
        )
        for link, path in paths
    ]


def _slight_bow(start: Point, end: Point) -> list[Point]:
    """A straight arc along a row of nodes would seem to join them all."""
    span = end - start
    along_a_row = min(abs(span.real), abs(span.imag)) < PLACE_RADIUS and abs(span) > _LONGEST_STRAIGHT_ARC
    return [(start + end) / 2 + 1j * _BOWS[3] * direction(span)] if along_a_row else []


def _detour(start: Point, end: Point, obstacles: BoxIndex) -> list[Point]:
    if abs(end - start) > _LONGEST_BENT_ARC:
        return []
    ends = obstacles.overlapping(Box.around(start, 1, 1)) | obstacles.overlapping(Box.around(end, 1, 1))
    for bow in _BOWS:
        control = (start + end) / 2 + 1j * bow * direction(end - start)
        probes = (Box.around(point, 8, 8) for point in samples((start, control, end), 12))
        if all(obstacles.overlapping(probe) <= ends for probe in probes):
            return [control] if bow else []
    return []


def _shifted(path: Sequence[Point], lanes: float) -> list[Point]:
    if not lanes:
        return list(path)
    start, *inner, end = path
    if not inner:
        width = min(44, max(20, abs(end - start) / 3.5))
        return [start, (start + end) / 2 + 1j * width * lanes * direction(end - start), end]
    turns = zip(path, inner, path[2:], strict=False)
    return [start, *(point + 13j * lanes * direction(after - before) for before, point, after in turns), end]


def _ports(node: Node, centre: Point, angles: Mapping[Link, float]) -> dict[Link, Point]:
    """Where each arc meets a node's border: facing the way it comes, but with room between the heads."""
    ordered = sorted(angles.values())
    first = max(range(len(ordered)), key=lambda index: (ordered[index] - ordered[index - 1]) % tau)
    turns = {link: (angle - ordered[first]) % tau for link, angle in angles.items()}
    links = sorted(turns, key=turns.__getitem__)
    step = min(_ROOM_FOR_A_HEAD / radius(node), _WIDEST_FAN / len(links))
    shifts = nearest_rising((turns[link] - index * step, 1) for index, link in enumerate(links))
    ways = (rect(1, ordered[first] + shift + index * step) for index, shift in enumerate(shifts))
    return {link: centre + _to_border(node, way) for link, way in zip(links, ways, strict=True)}


def _to_border(node: Node, way: Point) -> Point:
    squareness = 1 if node.side == "p" else max(abs(way.real), abs(way.imag))
    return way * radius(node) / squareness


def _arrow(link: Link, path: Sequence[Point], *, angular: bool, reversible: bool) -> Arrow:
    start, *corners, end = path
    head, end = _head(link.kind, path[-2], end)
    tail, start = _head(link.kind, path[1], start) if reversible else ((), start)
    return Arrow(link, (rounded_off if angular else smoothed)([start, *corners, end]), head, tail)


def _head(kind: ArcKind, before: Point, end: Point) -> tuple[tuple[Point, ...], Point]:
    """Its outline, and the point at which the line meets it."""
    heading = direction(end - before)
    tip = end - heading  # the border has a width of its own
    shape, length = _HEADS[kind]
    return tuple([tip + heading * point for point in shape]), tip - heading * length
