"""The second half of a layered layout: coordinates for the nodes, and routes for the arcs between them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from math import inf, sqrt, tanh
from statistics import fmean

from petri_tss.report.nodes import Node
from petri_tss.report.picture.diagram import Diagram, Link
from petri_tss.report.picture.geometry import PLACE_RADIUS, Box, Point, nearest_rising
from petri_tss.report.picture.layers import Layers, layerings

_RELAXATIONS = 24
_LAYER_GAP = 34.0
_LONGEST_LAYER_GAP = 150.0
_NODE_GAP = 20.0
_WAYPOINT_GAP = 22.0
_COMPONENT_GAP = 36.0
_STEEPEST_STRAIGHT_ARC = 46.0
_WANTED_ASPECT = 1.15
_SIDE_THAT_ALWAYS_FITS = 640.0
_COST_OF_CLUTTER = 4.0
_PULL_OF_A_WAYPOINT = 0.2


@dataclass
class Layout:
    """`routes` holds the corners between a place and a transition, starting at the place.

    `bends` holds the corners that the net's author gave an arc, starting at its source.
    `label_sides` points from each node to where its name had best stand.
    """

    positions: dict[Node, Point] = field(default_factory=dict)
    routes: dict[tuple[Node, Node], list[Point]] = field(default_factory=dict)
    label_sides: dict[Node, Point] = field(default_factory=dict)
    bends: dict[Link, list[Point]] = field(default_factory=dict)

    def enlarged(self, factor: float) -> "Layout":
        """Of a layout without routes."""
        positions = {node: point * factor for node, point in self.positions.items()}
        bends = {link: [point * factor for point in way] for link, way in self.bends.items()}
        return replace(self, positions=positions, bends=bends)

    def extent(self, sizes: Mapping[Node, Point]) -> Box:
        points = [corner for route in self.routes.values() for corner in route]
        for node, centre in self.positions.items():
            side = self.label_sides[node]
            size = sizes[node]
            reach = complex(side.real * size.real, side.imag * size.imag) / 2 + side * PLACE_RADIUS
            points += [centre, centre + reach - size / 2, centre + reach + size / 2]
        return Box.enclosing(points, PLACE_RADIUS)

    def absorb(self, other: "Layout", shift: Point) -> None:
        self.positions |= {node: point + shift for node, point in other.positions.items()}
        self.routes |= {pair: [point + shift for point in route] for pair, route in other.routes.items()}
        self.label_sides |= other.label_sides


def layered_layout(diagram: Diagram, sizes: Mapping[Node, Point]) -> Layout:
    """Lays out each connected part, with room for names of the given sizes, and packs the parts in rows."""
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from(diagram.nodes)
    graph.add_edges_from(link.pair for link in diagram.links)
    groups = [sorted(group) for group in networkx.connected_components(graph)]
    group_of = {node: index for index, group in enumerate(groups) for node in group}
    links: list[list[Link]] = [[] for _ in groups]
    for link in diagram.links:
        links[group_of[link.source]].append(link)
    parts = [_component(diagram, *both, sizes) for both in zip(groups, links, strict=True)]
    return _packed(sorted(parts, key=lambda part: -len(part.positions)), sizes)


def _component(
    diagram: Diagram, nodes: Sequence[Node], links: Iterable[Link], sizes: Mapping[Node, Point]
) -> Layout:
    number = {node: index for index, node in enumerate(nodes)}
    by_pair: dict[tuple[Node, Node], tuple[int, int]] = {}
    for link in links:
        by_pair.setdefault(link.pair, (number[link.source], number[link.target]))
    edges = list(by_pair.values())
    marked = {number[node] for node in nodes if node.side == "p" and diagram.net.marking[node.number]}
    candidates = []
    for layers in layerings(len(nodes), edges, marked):
        tangle = 1 + _COST_OF_CLUTTER * layers.clutter() / max(1, len(edges))
        for downward in (False, True):
            layout = _spread(layers, nodes, sizes, downward=downward)
            extent = layout.extent(sizes)
            side = max(extent.width / _WANTED_ASPECT, extent.height, _SIDE_THAT_ALWAYS_FITS)
            candidates.append((side * tangle, layout))
    return min(candidates, key=lambda candidate: candidate[0])[1]


def _spread(layers: Layers, nodes: Sequence[Node], sizes: Mapping[Node, Point], *, downward: bool) -> Layout:
    """Going down, names stand to the right of their nodes; going right, below them."""
    across = _across(layers, [4 + (sizes[node].real if downward else sizes[node].imag) for node in nodes])
    depths = [sizes[node].imag if downward else sizes[node].real for node in nodes]
    half_depths = [
        max([PLACE_RADIUS, *(depths[v] / 2 for v in row if v < layers.size)]) for row in layers.rows
    ]
    along = _along(layers, across, half_depths)
    depth = {vertex: half for row, half in zip(layers.rows, half_depths, strict=True) for vertex in row}

    def point(vertex: int, forward: float = 0.0, sideways: float = 0.0) -> Point:
        a, b = along[vertex] + forward, across[vertex] + sideways
        return complex(b, a) if downward else complex(a, b)

    def way_out(vertex: int, toward: int) -> list[Point]:
        """A steep arc first leaves its layer, so that it does not run through the nodes beside its end."""
        rise, run = across[toward] - across[vertex], along[toward] - along[vertex]
        forward = (depth[vertex] + 12) * (1 if run > 0 else -1)
        if vertex >= layers.size:
            return [point(vertex, forward)]
        if abs(rise / run) * depth[vertex] <= _STEEPEST_STRAIGHT_ARC:
            return []
        return [point(vertex, forward * 1.2, 64 * tanh(rise / 240))]

    layout = Layout({node: point(vertex) for vertex, node in enumerate(nodes)})
    layout.label_sides = dict.fromkeys(nodes, 1 if downward else 1j)
    for chain in layers.chains.values():
        corners = [corner for u, v in pairwise(chain) for corner in (*way_out(u, v), *way_out(v, u))]
        first, last = nodes[chain[0]], nodes[chain[-1]]
        layout.routes |= {(first, last): corners} if first.side == "p" else {(last, first): corners[::-1]}
    return layout


def _across(layers: Layers, label_room: Sequence[float]) -> dict[int, float]:
    """Each vertex as near to its neighbours as the order and the room for names allow."""

    def gap(left: int, right: int) -> float:
        before = PLACE_RADIUS + label_room[left] if left < layers.size else 0
        after = PLACE_RADIUS if right < layers.size else 0
        return before + after + (_NODE_GAP if before or after else _WAYPOINT_GAP)

    offsets = [list(accumulate((gap(*pair) for pair in pairwise(row)), initial=0.0)) for row in layers.rows]
    rows = list(zip(layers.rows, offsets, strict=True))
    across = {
        v: offset - packed[-1] / 2 for row, packed in rows for v, offset in zip(row, packed, strict=True)
    }

    def wish(vertex: int) -> tuple[float, float]:
        """Where a vertex would like to be, and how much. Short arcs matter more to a node than long ones."""
        near = layers.above[vertex] + layers.below[vertex] or [vertex]
        pulls = [_PULL_OF_A_WAYPOINT if max(vertex, w) >= layers.size else 1 for w in near]
        return fmean([across[w] for w in near], pulls), sum(pulls)

    for relaxation in range(_RELAXATIONS):
        for row, packed in rows[:: 1 if relaxation % 2 else -1]:
            wishes = [
                (spot - offset, pull) for (spot, pull), offset in zip(map(wish, row), packed, strict=True)
            ]
            shifts = nearest_rising(wishes)
            across |= {v: shift + offset for v, shift, offset in zip(row, shifts, packed, strict=True)}
    _straighten(layers, across, gap)
    return across


def _straighten(layers: Layers, across: dict[int, float], gap: Callable[[int, int], float]) -> None:
    """Lines up the waypoints of each long arc, in as few straight runs as their neighbours leave room for."""
    before = {right: left for row in layers.rows for left, right in pairwise(row)}
    after = {left: right for right, left in before.items()}

    def line_up(run: list[int], low: float, high: float) -> None:
        if run:
            across.update(dict.fromkeys(run, min(high, max(low, fmean([across[v] for v in run])))))

    for chain in 3 * sorted(layers.chains.values(), key=len, reverse=True):
        run: list[int] = []
        low, high = -inf, inf
        for v in chain[1:-1]:
            least = across[before[v]] + gap(before[v], v) if v in before else -inf
            most = across[after[v]] - gap(v, after[v]) if v in after else inf
            if max(low, least) > min(high, most) + 1:
                line_up(run, low, high)
                run, low, high = [], -inf, inf
            run.append(v)
            low, high = max(low, least), min(high, most)
        line_up(run, low, high)


def _along(layers: Layers, across: Mapping[int, float], half_depths: Sequence[float]) -> dict[int, float]:
    """Layers stand further apart where the arcs between them go far sideways."""
    centres = [0.0]
    for row, (upper, lower) in zip(layers.rows, pairwise(half_depths), strict=False):
        sideways = max((abs(across[v] - across[w]) for v in row for w in layers.below[v]), default=0.0)
        centres.append(centres[-1] + upper + lower + min(_LAYER_GAP + sideways / 6, _LONGEST_LAYER_GAP))
    return {vertex: centre for row, centre in zip(layers.rows, centres, strict=True) for vertex in row}


def _packed(parts: Sequence[Layout], sizes: Mapping[Node, Point]) -> Layout:
    boxes = [part.extent(sizes) for part in parts]
    area = sum((box.width + _COMPONENT_GAP) * (box.height + _COMPONENT_GAP) for box in boxes)
    row_width = max([sqrt(area * 2 * _WANTED_ASPECT), *(box.width for box in boxes)])
    whole = Layout()
    x = y = row_height = 0.0
    for part, box in zip(parts, boxes, strict=True):
        if x + box.width > row_width:
            x, y, row_height = 0.0, y + row_height + _COMPONENT_GAP, 0.0
        whole.absorb(part, complex(x, y) - box.corners[0])
        x, row_height = x + box.width + _COMPONENT_GAP, max(row_height, box.height)
    return whole
