"""The picture drawn by matplotlib, for PNG and PDF."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from petri_tss.net.model import ArcKind
from petri_tss.report.nodes import Node
from petri_tss.report.picture.arrows import Arrow, outline, radius
from petri_tss.report.picture.geometry import FONT_SIZE, Point
from petri_tss.report.picture.labels import Label
from petri_tss.report.picture.plotting import POINTS_PER_INCH
from petri_tss.report.picture.scene import ARC_INK, INK, PAPER, TOKEN_DIAMETER, TRANSITION_FILL, Scene, Tokens

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS_PER_UNIT = 0.75
_LONGEST_PDF_SIDE = 14_000
_DEJAVU_TO_HELVETICA = 0.9  # matplotlib's font runs wider than the one that room was kept for
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def paint(scene: Scene, figure: "Figure") -> None:
    caption = scene.caption
    extent = scene.extent(caption)
    scale = min(_POINTS_PER_UNIT, _LONGEST_PDF_SIDE / max(extent.width, extent.height))
    figure.set_size_inches(extent.width * scale / POINTS_PER_INCH, extent.height * scale / POINTS_PER_INCH)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(extent.left, extent.right), ylim=(extent.bottom, extent.top))
    axes.set_axis_off()
    painter = _Painter(axes, scale)
    for kind in sorted({arrow.link.kind for arrow in scene.arrows}):
        painter.arrows([arrow for arrow in scene.arrows if arrow.link.kind == kind], kind)
    for node, centre in scene.positions.items():
        painter.node(node, centre, dashed=node in scene.diagram.cut, solid=scene.is_silent(node))
        if node.side == "p":
            painter.tokens(Tokens.of(scene.tokens(node)), centre)
    for label in filter(None, (*scene.names.values(), *scene.weights.values(), caption)):
        painter.label(label)


class _Painter:
    def __init__(self, axes: "Axes", scale: float) -> None:
        self._axes = axes
        self._scale = scale

    def arrows(self, arrows: Sequence[Arrow], kind: ArcKind) -> None:
        """All in two paths, which matplotlib draws far faster than a patch for each."""
        from matplotlib.patches import PathPatch
        from matplotlib.path import Path

        curves = (Path(_pairs(a.curve), [Path.MOVETO] + [Path.CURVE3] * (len(a.curve) - 1)) for a in arrows)
        heads = (Path(_pairs([*a.head, a.head[0]]), closed=True) for a in arrows)
        line_pen = self._pen("none", ARC_INK, 1.3, dashed=kind == "reset")
        head_pen = self._pen(PAPER if kind == "inhibitor" else ARC_INK, ARC_INK, 1)
        self._add(PathPatch(Path.make_compound_path(*curves), **line_pen))
        self._add(PathPatch(Path.make_compound_path(*heads), joinstyle="round", **head_pen))
        if tails := [Path(_pairs([*a.tail, a.tail[0]]), closed=True) for a in arrows if a.tail]:
            self._add(PathPatch(Path.make_compound_path(*tails), **self._pen(PAPER, ARC_INK, 1)))

    def node(self, node: Node, centre: Point, *, dashed: bool, solid: bool) -> None:
        from matplotlib.patches import Circle, Rectangle

        fill = PAPER if node.side == "p" else TRANSITION_FILL
        pen = self._pen(ARC_INK if solid else fill, INK, 1.5, dashed=dashed)
        box = outline(node, centre)
        if node.side == "p":
            self._add(Circle((centre.real, centre.imag), radius(node), **pen))
        else:
            self._add(Rectangle((box.left, box.top), box.width, box.height, **pen))

    def tokens(self, tokens: Tokens, centre: Point) -> None:
        from matplotlib.patches import Circle

        for dot in _pairs([centre + dot for dot in tokens.dots]):
            self._add(Circle(dot, TOKEN_DIAMETER / 2, **self._pen(INK, INK, 0)))
        if tokens.text:
            self._text(tokens.text, centre + 0.33j * tokens.font_size, "middle", tokens.font_size)

    def label(self, label: Label) -> None:
        for line, baseline in label.baselines():
            self._text(line.rstrip(), baseline, label.align, FONT_SIZE)

    def _text(self, text: str, at: Point, align: str, size: float) -> None:
        size *= self._scale * _DEJAVU_TO_HELVETICA
        self._axes.text(at.real, at.imag, text, ha=_ALIGNMENTS[align], size=size, color=INK)

    def _pen(self, fill: str, ink: str, width: float, *, dashed: bool = False) -> dict[str, Any]:
        style = (0, (3, 2)) if dashed else "solid"
        return {"facecolor": fill, "edgecolor": ink, "linewidth": width * self._scale, "linestyle": style}

    def _add(self, patch: Any) -> None:
        patch.set_in_layout(False)
        self._axes.add_artist(patch)  # add_patch would also work out data limits, slowly


def _pairs(points: Sequence[Point]) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in points]
