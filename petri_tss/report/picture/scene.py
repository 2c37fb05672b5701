"""Everything in a picture, with its place: what the SVG and matplotlib drawings both start from."""

from cmath import rect
from collections.abc import Sequence
from dataclasses import dataclass
from math import pi
from typing import NamedTuple

from petri_tss.net.model import Net
from petri_tss.report.nodes import Node, rounded
from petri_tss.report.picture.arrows import Arrow, arrows, outline, radius
from petri_tss.report.picture.coordinates import own_positions
from petri_tss.report.picture.diagram import Diagram, excerpts, whole_net
from petri_tss.report.picture.geometry import FONT_SIZE, Box, Point, samples, text_size, text_width, wrapped
from petri_tss.report.picture.labels import Label, along_arc, around_node, placed
from petri_tss.report.picture.layout import Layout, automatic_layout
from petri_tss.wording import counted

INK, ARC_INK, TRANSITION_FILL, PAPER = "#1b2430", "#566273", "#dfe4ea", "#ffffff"
TOKEN_DIAMETER = 7.0
_LONGEST_NAME = 48
_READABLE_SIDE = 1000.0
_MOST_DOTS = 5
_MARGIN = 10.0
_ENLARGEMENTS = (1.0, 1.2, 1.45, 1.75, 2.1)
_TOLERATED_SHARE_OF_CLASHES = 0.02


class Size(NamedTuple):
    nodes: int
    arcs: int

    def holds(self, net: Net) -> bool:
        return len(net.places) + len(net.transitions) <= self.nodes and net.arc_count <= self.arcs


LARGEST_ON_A_PAGE = Size(nodes=160, arcs=400)
_LARGEST_WITH_COORDINATES = Size(nodes=400, arcs=900)
LARGEST_FIGURE = Size(nodes=1000, arcs=3000)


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
        boxes = [label.box for label in (*self.names.values(), *self.weights.values(), caption) if label]
        boxes += [outline(*placed) for placed in self.positions.items()]
        points = [point for arrow in self.arrows for point in samples(arrow.curve, 30)]
        return Box.enclosing([*points, *(corner for box in boxes for corner in box.corners)], _MARGIN)

    @property
    def omission(self) -> str | None:
        """What the picture leaves out, as a sentence."""
        if self.diagram.whole:
            return None
        net = self.diagram.net
        places = sum(node.side == "p" for node in self.positions)
        return (
            f"The picture is an excerpt: {places} of {counted(len(net.places), 'place')} and "
            f"{len(self.positions) - places} of {counted(len(net.transitions), 'transition')}. "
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


def compose(net: Net, largest: Size = LARGEST_ON_A_PAGE, focus: Sequence[int] = ()) -> Scene:
    """The picture of a net, or of the part round the transitions in `focus` if it exceeds `largest`.

    A net with coordinates of its own stays readable to a greater size, and is drawn whole up to that.
    """
    if largest.holds(net) or _LARGEST_WITH_COORDINATES.holds(net):
        diagram = whole_net(net)
        if own := _from_coordinates(diagram):
            return own
        if largest.holds(net):
            return _laid_out(diagram)
    for diagram in excerpts(net, focus):
        scene = _laid_out(diagram)
        extent = scene.extent()
        if max(extent.width, extent.height) <= _READABLE_SIDE:
            break
    return scene


def _from_coordinates(diagram: Diagram) -> Scene | None:
    """Moves the nodes apart until the names fit between them, or gives up."""
    positions = own_positions(diagram)
    if positions is None:
        return None
    for factor in _ENLARGEMENTS:
        layout = Layout({node: point * factor for node, point in positions.items()})
        scene, clashes = _furnished(diagram, layout, automatic=False)
        if clashes <= _TOLERATED_SHARE_OF_CLASHES * len(positions):
            return scene
    return None


def _laid_out(diagram: Diagram) -> Scene:
    sizes = {node: text_size(wrapped(node_caption(diagram.net, node))) for node in diagram.nodes}
    return _furnished(diagram, automatic_layout(diagram, sizes), automatic=True)[0]


def _furnished(diagram: Diagram, layout: Layout, *, automatic: bool) -> tuple[Scene, int]:
    net = diagram.net
    positions = {node: layout.positions[node] for node in diagram.nodes}
    drawn = tuple(arrows(diagram.links, layout))
    weighted = [index for index, arrow in enumerate(drawn) if arrow.link.weight != 1]
    choices = [
        around_node(wrapped(node_caption(net, node)), centre, radius(node), layout.label_sides.get(node, 1j))
        for node, centre in positions.items()
    ]
    choices += [along_arc(rounded(drawn[index].link.weight, 9), drawn[index].curve) for index in weighted]
    outlines = (outline(*pair) for pair in positions.items())
    labels, clashes = placed(choices, outlines, (arrow.curve for arrow in drawn))
    names = dict(zip(positions, labels, strict=False))
    weights = dict(zip(weighted, labels[len(positions) :], strict=True))
    return Scene(diagram, positions, names, drawn, weights, automatic), clashes


def node_caption(net: Net, node: Node) -> str:
    capacity = net.capacities.get(node.number) if node.side == "p" else None
    return node.name(net, _LONGEST_NAME) + ("" if capacity is None else f" ≤{rounded(capacity, 9)}")
