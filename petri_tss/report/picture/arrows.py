"""The curve and the head of each arc."""

from cmath import rect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import pi

from petri_tss.net.views import ArcKind
from petri_tss.report.nodes import Node
from petri_tss.report.picture.diagram import Link
from petri_tss.report.picture.geometry import (
    PLACE_RADIUS,
    TRANSITION_RADIUS,
    Box,
    BoxIndex,
    Curve,
    Point,
    direction,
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


@dataclass(frozen=True)
class Arrow:
    link: Link
    curve: Curve
    head: tuple[Point, ...]


def radius(node: Node) -> float:
    return PLACE_RADIUS if node.side == "p" else TRANSITION_RADIUS


def outline(node: Node, centre: Point) -> Box:
    return Box.around(centre, 2 * radius(node), 2 * radius(node))


def arrows(links: Iterable[Link], layout: Layout) -> Iterator[Arrow]:
    """Arcs follow the layout's route, or else bend round the nodes in their way. Parallel arcs fan out."""
    bundles: defaultdict[tuple[Node, Node], list[Link]] = defaultdict(list)
    for link in links:
        bundles[link.pair].append(link)
    obstacles = BoxIndex(outline(*placed) for placed in layout.positions.items())
    for pair, bundle in bundles.items():
        start, end = (layout.positions[node] for node in pair)
        corners = layout.routes[pair] if pair in layout.routes else _detour(start, end, obstacles)
        for index, link in enumerate(bundle):
            path = _shifted([start, *corners, end], index - (len(bundle) - 1) / 2)
            yield _arrow(link, path[::-1] if link.kind == "output" else path)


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


def _arrow(link: Link, path: Sequence[Point]) -> Arrow:
    start = _on_border(link.source, path[0], path[1])
    tip = _on_border(link.target, path[-1], path[-2])
    heading = direction(path[-1] - path[-2])
    tip -= heading  # the border has a width of its own
    shape, length = _HEADS[link.kind]
    curve = smoothed([start, *path[1:-1], tip - heading * length])
    return Arrow(link, curve, tuple(tip + heading * point for point in shape))


def _on_border(node: Node, centre: Point, toward: Point) -> Point:
    way = direction(toward - centre)
    squareness = 1 if node.side == "p" else max(abs(way.real), abs(way.imag))
    return centre + way * radius(node) / squareness
