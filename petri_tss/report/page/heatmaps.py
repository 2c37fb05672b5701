"""Heat maps: which invariants cover which nodes, and the pattern of a large incidence matrix.

The cells' colours suit a light and a dark page alike, so that only the text has to follow the theme.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import ceil
from typing import TYPE_CHECKING, Any

from petri_tss.net.model import Net
from petri_tss.net.nouns import nouns
from petri_tss.report.nodes import Node, node_with_id, rounded
from petri_tss.report.page.sides import SidePart
from petri_tss.report.page.tables import row_number
from petri_tss.report.picture.plotting import POINTS_PER_INCH

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Square = tuple[int, int]
_LIGHT = {"p": "#5b93ea", "t": "#9d80ee"}
_DARK = {"p": "#1f5fcf", "t": "#6c3fd6"}
_EMPTY, _UNCOVERED, _TEXT = "#8892a024", "#e9a23b", "#3d4856"
_GIVES, _TAKES = "#3b7ce0", "#e2682f"
_WIDTH = 420.0
_LARGEST_CELL, _SMALLEST_NAMED_CELL = 19.0, 10.0
_MOST_NAMED_NODES, _MOST_NAMED_INVARIANTS = 48, 30
_MOST_BINS = 210
_MOST_VECTOR_CELLS = 1200
_FONT_SIZE = 8.5
_LONGEST_NAME = 24
_UPRIGHT: dict[str, Any] = {"rotation": 90, "ha": "left", "va": "center", "rotation_mode": "anchor"}
_IN_A_CELL: dict[str, Any] = {"ha": "center", "va": "center", "size": 8, "weight": "bold", "color": "white"}


@dataclass(frozen=True)
class _Axis:
    """`count` things in `bins` bins, each `cell` points wide."""

    count: int
    bins: int
    cell: float

    @classmethod
    def fitting(cls, count: int, most_named: int, length: float, largest: float = _LARGEST_CELL) -> "_Axis":
        bins = max(1, min(count, _MOST_BINS))
        cell = min(largest, length / bins)
        return cls(count, bins, max(cell, _SMALLEST_NAMED_CELL) if count <= most_named else cell)

    @property
    def named(self) -> bool:
        return self.cell >= _SMALLEST_NAMED_CELL

    def bin(self, index: int) -> int:
        return index * self.bins // self.count

    def ticks(self) -> list[int]:
        if self.named:
            return list(range(self.count))
        return sorted({(self.count - 1) * quarter // 4 for quarter in range(5)})


def draw_cover(sides: Sequence[SidePart], figure: "Figure") -> None:
    """A map for each side, one below the other: a row for each invariant and a column for each node."""
    figure.set_size_inches(_WIDTH / POINTS_PER_INCH, 1)
    top = 0.0
    for part in sides:
        columns = _Axis.fitting(part.total, _MOST_NAMED_NODES, _WIDTH)
        rows = _Axis.fitting(len(part.vectors), _MOST_NAMED_INVARIANTS, _WIDTH * 0.6, max(columns.cell, 14))
        strip = max(1.0, 12 / rows.cell)
        below = 0 if part.uncovered is None else 1.4 * strip
        height = (rows.bins + below) * rows.cell
        axes = _axes(figure, top, columns.bins * columns.cell, height)
        axes.set(xlim=(0, columns.bins), ylim=(rows.bins + below, 0))
        _cover_cells(axes, part, columns, rows)
        _cover_names(axes, part, columns, rows)
        if part.uncovered is not None:
            _cover_strip(axes, part, columns, rows.bins + 0.4 * strip, strip)
        top += height + _room_above(sides[-1])


def draw_incidence(net: Net, figure: "Figure") -> None:
    """A mark wherever a transition gives tokens to a place or takes them."""
    figure.set_size_inches(_WIDTH / POINTS_PER_INCH, 1)
    columns = _Axis.fitting(len(net.transitions), 0, _WIDTH, largest=8)
    rows = _Axis.fitting(len(net.places), 0, _WIDTH * 0.7, largest=8)
    axes = _axes(figure, 0, columns.bins * columns.cell, rows.bins * rows.cell)
    axes.set(xlim=(0, columns.bins), ylim=(rows.bins, 0))
    row_of = [rows.bin(p) for p in range(len(net.places))]
    balance: dict[Square, int] = {}
    for t, effect in enumerate(net.effects.rows):
        column = columns.bin(t)
        for p, change in effect:
            balance[column, row_of[p]] = balance.get((column, row_of[p]), 0) + change
    _background(axes, columns, rows)
    _fill(axes, [square for square, change in balance.items() if change > 0], _GIVES)
    _fill(axes, [square for square, change in balance.items() if change < 0], _TAKES)
    _fill(axes, [square for square, change in balance.items() if change == 0], _LIGHT["t"])
    _numbered(axes, "x", columns, nouns(net).transition.many)
    _numbered(axes, "y", rows, nouns(net).place.many)


def _axes(figure: "Figure", top: float, width: float, height: float) -> "Axes":
    """The figure is one inch high, and is trimmed or extended to what is drawn when it is saved."""
    axes = figure.add_axes(
        (0, 1 - (top + height) / POINTS_PER_INCH, width / _WIDTH, height / POINTS_PER_INCH)
    )
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=_FONT_SIZE, labelcolor=_TEXT, labeltop=True, labelbottom=False)
    axes.xaxis.set_label_position("top")
    return axes


def _cover_cells(axes: "Axes", part: SidePart, columns: _Axis, rows: _Axis) -> None:
    weights: dict[Square, int] = {}
    for index, vector in enumerate(part.vectors):
        for node, weight in vector.items():
            square = columns.bin(node.number), rows.bin(index)
            weights[square] = max(weights.get(square, weight), weight, key=abs)
    gap = _gap(columns, rows)
    if gap:
        squares = ((x, y) for x in range(columns.bins) for y in range(len(part.vectors)))
        _fill(axes, [square for square in squares if square not in weights], _EMPTY, gap)
    else:
        _background(axes, columns, rows)
    heavy = {square: weight for square, weight in weights.items() if weight != 1}
    _fill(axes, [square for square in weights if square not in heavy], _LIGHT[part.found.side], gap)
    _fill(axes, heavy, _DARK[part.found.side], gap)
    for (x, y), weight in heavy.items() if gap else ():
        if len(text := rounded(weight, 3)) * 5 < columns.cell:
            axes.text(x + 0.5, y + 0.54, text, **_IN_A_CELL)


def _cover_names(axes: "Axes", part: SidePart, columns: _Axis, rows: _Axis) -> None:
    side = part.found.side
    axes.set_yticks([rows.bin(i) + 0.5 for i in rows.ticks()], [row_number(i) for i in rows.ticks()])
    if not columns.named:
        _numbered(axes, "x", columns, part.node_noun.many)
        return
    names = [Node(side, number).name(part.net, _LONGEST_NAME) for number in columns.ticks()]
    upright = max(map(len, names)) * 0.64 * _FONT_SIZE > columns.cell
    axes.set_xticks([number + 0.5 for number in columns.ticks()], names, **(_UPRIGHT if upright else {}))


def _cover_strip(axes: "Axes", part: SidePart, columns: _Axis, top: float, height: float) -> None:
    """The cover by the whole set, which is known even where only some of its invariants are listed."""
    bare = Counter(
        columns.bin(node_with_id(part.net, part.found.side, id).number) for id in part.uncovered or ()
    )
    sizes = Counter(map(columns.bin, range(part.total)))
    gap = _gap(columns)
    _fill(axes, [(x, top) for x in sizes if bare[x] < sizes[x]], _LIGHT[part.found.side], gap, height)
    for fifths in range(1, 6):  # a bin of many nodes is amber to the share of them that is uncovered
        xs = [x for x, count in bare.items() if ceil(5 * count / sizes[x]) == fifths]
        _fill(axes, [(x, top) for x in xs], _UNCOVERED, gap, height * fifths / 5)
    for x in sorted(bare) if gap else ():  # so that it also reads in grey
        axes.text(x + 0.5, top + 0.54 * height, "\N{MULTIPLICATION SIGN}", **_IN_A_CELL)
    labels = [label.get_text() for label in axes.get_yticklabels()]
    axes.set_yticks([*axes.get_yticks(), top + height / 2], [*labels, "any"])


def _room_above(part: SidePart) -> float:
    if not _Axis.fitting(part.total, _MOST_NAMED_NODES, _WIDTH).named:
        return 50
    longest = max(len(Node(part.found.side, n).name(part.net, _LONGEST_NAME)) for n in range(part.total))
    return 24 + longest * 0.68 * _FONT_SIZE


def _numbered(axes: "Axes", which: str, scale: _Axis, title: str) -> None:
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_ticks([scale.bin(i) + 0.5 for i in scale.ticks()], [f"{i + 1:,}" for i in scale.ticks()])
    axis.set_label_text(f"{title}, in the file's order", size=_FONT_SIZE, color=_TEXT)


def _gap(*scales: _Axis) -> float:
    return 0.05 if all(scale.named for scale in scales) else 0


def _background(axes: "Axes", columns: _Axis, rows: _Axis) -> None:
    axes.fill_between((0, columns.bins), 0, rows.bins, color=_EMPTY, linewidth=0)


def _fill(
    axes: "Axes", squares: Collection[tuple[int, float]], colour: str, gap: float = 0, height: float = 1
) -> None:
    import numpy as np
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    if squares:
        corners = np.array([(gap, gap), (1 - gap, gap), (1 - gap, height - gap), (gap, height - gap)])
        path = Path.make_compound_path_from_polys(np.array(list(squares))[:, None, :] + corners)
        many = len(squares) > _MOST_VECTOR_CELLS
        axes.add_artist(PathPatch(path, facecolor=colour, linewidth=0, rasterized=many, snap=False))
