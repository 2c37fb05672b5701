"""Everything in a picture, with its place: what the SVG and matplotlib drawings both start from."""

from cmath import rect
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import pi
from typing import NamedTuple

from petri_tss.net.model import Net
from petri_tss.net.nouns import nouns
from petri_tss.report.nodes import Node, drawing, rounded
from petri_tss.report.picture.arrows import Arrow, arrows, outline, radius
from petri_tss.report.picture.coordinates import own_layout
from petri_tss.report.picture.diagram import Diagram, excerpts, whole_net
from petri_tss.report.picture.geometry import FONT_SIZE, Box, Point, samples, text_size, text_width, wrapped
from petri_tss.report.picture.labels import Label, along_arc, around_node, first_free, placed
from petri_tss.report.picture.layout import Layout, layered_layout

Captions = Mapping[Node, Sequence[str]]
INK, ARC_INK, TRANSITION_FILL, PAPER = "#1b2430", "#566273", "#dfe4ea", "#ffffff"
TOKEN_DIAMETER = 7.0
_LONGEST_NAME = 54
_READABLE_SIDE = 1000.0
_MOST_DOTS = 5
_MARGIN = 10.0
_ENLARGEMENTS = (1.0, 1.2, 1.45, 1.75, 2.1, 2.6)
_TOLERATED_SHARE_OF_CLASHES = 0.02


class Size(NamedTuple):
    nodes: int
    arcs: int

    def holds(self, nodes: int, arcs: int) -> bool:
        return nodes <= self.nodes and arcs <= self.arcs


LARGEST = Size(nodes=2500, arcs=15_000)
_LARGEST_IN_LAYERS = Size(nodes=70, arcs=200)
_LARGEST_SPARSE_IN_LAYERS = Size(nodes=200, arcs=300)
_LARGEST_DRAWN_THOROUGHLY = Size(nodes=300, arcs=700)


@dataclass(frozen=True)
class Tokens:
    """A few tokens as dots round the centre of their place; more as a number."""

    dots: tuple[Point, ...] = ()
    text: str = ""
    font_size: float = FONT_SIZE

    @classmethod
    def of(cls, count: int) -> "Tokens":
        if count > _MOST_DOTS:
            text = rounded(count, 5)
            return cls(text=text, font_size=round(FONT_SIZE * min(1, 27 / text_width(text)), 1))
        spread = 0 if count == 1 else 3.6 + 0.85 * count
        first = {2: 0, 4: pi / 4}.get(count, -pi / 2)
        return cls(tuple(rect(spread, first + 2 * pi * index / count) for index in range(count)))


@dataclass(frozen=True)
class Scene:
    """`automatic` says that the positions are ours and not the file's. `weights` goes by index of arrow."""

    diagram: Diagram
    positions: dict[Node, Point]
    names: dict[Node, Label]
    arrows: tuple[Arrow, ...]
    weights: dict[int, Label]
    automatic: bool

    def extent(self, caption: Label | None = None) -> Box:
        return Box.enclosing([*self._extent.corners, *(caption.box.corners if caption else ())], _MARGIN)

    @cached_property
    def _extent(self) -> Box:
        boxes = [label.box for label in (*self.names.values(), *self.weights.values())]
        boxes += [outline(*placed) for placed in self.positions.items()]
        inner = Box.enclosing(corner for box in boxes for corner in box.corners)
        # A curve keeps within its control points, so few arcs can reach further.
        curves = (a.curve for a in self.arrows if not all(map(inner.contains, a.curve[1:-1])))
        return Box.enclosing([*inner.corners, *(point for curve in curves for point in samples(curve, 30))])

    def tokens(self, node: Node) -> int:
        net = self.diagram.net
        return 0 if net.why_no_marking else net.marking[node.number]

    def is_silent(self, node: Node) -> bool:
        return node.side == "t" and node.number in self.diagram.net.silent

    @property
    def omission(self) -> str | None:
        """What the picture leaves out, as a sentence."""
        if self.diagram.whole:
            return None
        net, words = self.diagram.net, nouns(self.diagram.net)
        places = sum(node.side == "p" for node in self.positions)
        return (
            f"The picture is an excerpt: {places} of {words.place.counted(len(net.places))} and "
            f"{len(self.positions) - places} of {words.transition.counted(len(net.transitions))}. "
            "A dashed node has further arcs."
        )

    @property
    def caption(self) -> Label | None:
        """The omission as text below the picture."""
        if self.omission is None:
            return None
        left, _, _, top = self.extent()
        lines = self.omission.replace(". ", ".\n").splitlines()
        size = text_size(lines)
        return Label(lines, Box(left + _MARGIN, top, left + _MARGIN + size.real, top + size.imag), "start")


def compose(net: Net, layout: str = "file", focus: Sequence[int] = ()) -> Scene:
    """The picture of `drawing(net)`. If that is too large, the part round its transitions in `focus`.

    With `layout` "auto", the file's positions are ignored.
    """
    net = drawing(net)
    if is_drawn_whole(net):
        diagram = whole_net(net)
        captions = _captions(diagram)
        return (layout != "auto" and _from_coordinates(diagram, captions)) or _laid_out(diagram, captions)
    return excerpt(net, focus)


def excerpt(net: Net, focus: Sequence[int] = ()) -> Scene:
    """The largest part round the transitions in `focus` that can be read without zooming."""
    for diagram in excerpts(net, focus):
        scene = _laid_out(diagram, _captions(diagram))
        extent = scene.extent()
        if max(extent.width, extent.height) <= _READABLE_SIDE:
            break
    return scene


def is_drawn_whole(net: Net) -> bool:
    return LARGEST.holds(len(net.places) + len(net.transitions), net.arc_count)


def _from_coordinates(diagram: Diagram, captions: Captions) -> Scene | None:
    """Moves the nodes apart until the names fit between them, or gives up."""
    if (given := own_layout(diagram)) is None:
        return None
    tolerated = _TOLERATED_SHARE_OF_CLASHES * len(diagram.nodes)
    for layout in map(given.enlarged, _ENLARGEMENTS):
        if _is_within(diagram, _LARGEST_DRAWN_THOROUGHLY):
            scene, clashes = _furnished(diagram, layout, captions, automatic=False)
            if clashes <= tolerated:
                return scene
        elif first_free(_name_spots(layout, captions), _outlines(layout))[1] <= tolerated:
            return _furnished(diagram, layout, captions, automatic=False)[0]
    return None


def _laid_out(diagram: Diagram, captions: Captions) -> Scene:
    sizes = {node: text_size(lines) for node, lines in captions.items()}
    is_sparse = len(diagram.links) <= 1.5 * len(diagram.nodes)
    if _is_within(diagram, _LARGEST_SPARSE_IN_LAYERS if is_sparse else _LARGEST_IN_LAYERS):
        layout = layered_layout(diagram, sizes)
    else:
        from petri_tss.report.picture.forces import force_layout

        layout = force_layout(diagram, sizes)
    return _furnished(diagram, layout, captions, automatic=True)[0]


def _furnished(diagram: Diagram, layout: Layout, captions: Captions, *, automatic: bool) -> tuple[Scene, int]:
    """The scene, and the number of its labels that overlap something."""
    thorough = _is_within(diagram, _LARGEST_DRAWN_THOROUGHLY)
    drawn = tuple(arrows(diagram, layout, thorough=thorough))
    weighted = {index: text for index, arrow in enumerate(drawn) if (text := arrow.link.caption(diagram.net))}
    offers = _name_spots(layout, captions) + [along_arc(text, drawn[i].curve) for i, text in weighted.items()]
    if thorough:
        labels, clashes = placed(offers, _outlines(layout), (arrow.curve for arrow in drawn))
    else:
        labels, clashes = first_free(offers, _outlines(layout))
    positions = {node: layout.positions[node] for node in diagram.nodes}
    names = dict(zip(positions, labels, strict=False))
    weights = dict(zip(weighted, labels[len(positions) :], strict=True))
    return Scene(diagram, positions, names, drawn, weights, automatic), clashes


def _is_within(diagram: Diagram, size: Size) -> bool:
    return size.holds(len(diagram.nodes), len(diagram.links))


def _outlines(layout: Layout) -> list[Box]:
    return [outline(*placed) for placed in layout.positions.items()]


def _name_spots(layout: Layout, captions: Captions) -> list[Iterator[Label]]:
    return [
        around_node(lines, layout.positions[node], radius(node), layout.label_sides.get(node, 1j))
        for node, lines in captions.items()
    ]


def _captions(diagram: Diagram) -> Captions:
    """A long name is cut short, unless it would then look like another."""
    net = diagram.net
    short = {node: node.name(net, _LONGEST_NAME) for node in diagram.nodes}
    uses = Counter(short.values())
    names = {node: name if uses[name] == 1 else node.name(net) for node, name in short.items()}
    return {node: wrapped(name + remark(net, node)) for node, name in names.items()}


def remark(net: Net, node: Node) -> str:
    """What follows a node's name in a picture."""
    if node.side == "t":
        return " (blocked)" if net.reactions and net.reactions.directions[node.number] == "blocked" else ""
    capacity = net.capacities.get(node.number)
    return "" if capacity is None else f" ≤{rounded(capacity, 9)}"
