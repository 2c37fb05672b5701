"""Finds each piece of text a spot clear of nodes and other text, and if possible of arcs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from petri_tss.report.picture.geometry import (
    FONT_SIZE,
    LINE_HEIGHT,
    Box,
    BoxIndex,
    Curve,
    Point,
    along,
    samples,
    text_size,
    text_width,
)

_SIDES = (1j, -1j, 1, -1, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)
_INK_CELL = 5
_COST_OF_OVERLAP = 10_000  # in units of one cell of ink under the text
_COST_OF_LATER_CHOICE = 0.2
_COST_OF_A_NEIGHBOUR = 3  # a name between two nodes could be read as either's
_COST_OF_INK_NEARBY = 0.1
_BREATH = 10
_ROUNDS = 2


@dataclass(frozen=True)
class Label:
    """`align` is the side that stays put if the reader's font is narrower than the box."""

    lines: Sequence[str]
    box: Box
    align: Literal["start", "middle", "end"] = "middle"

    def baselines(self) -> list[tuple[str, Point]]:
        box = self.box
        x = {"start": box.left, "middle": (box.left + box.right) / 2, "end": box.right}[self.align]
        first = (box.top + box.bottom - (len(self.lines) - 1) * LINE_HEIGHT) / 2 + 0.35 * FONT_SIZE
        return [(line, complex(x, first + index * LINE_HEIGHT)) for index, line in enumerate(self.lines)]


def around_node(lines: Sequence[str], centre: Point, distance: float, first_side: Point) -> Iterator[Label]:
    """The spots for a name, in order of preference."""
    size = text_size(lines)

    def at(side: Point) -> Label:
        reach = (distance + 4) * (0.8 if side.real and side.imag else 1)
        offset = complex(side.real * (reach + size.real / 2), side.imag * (reach + size.imag / 2 - 1))
        box = Box.around(centre + offset, size.real, size.imag)
        return Label(lines, box, "start" if side.real > 0 else "end" if side.real < 0 else "middle")

    return map(at, dict.fromkeys((first_side, *_SIDES)))


def along_arc(text: str, curve: Curve) -> Iterator[Label]:
    """The spots for a weight, in order of preference."""
    width = text_width(text)
    for share in (0.5, 0.35, 0.65, 0.2, 0.8):
        point, heading = along(curve, share)
        normal = 1j * heading
        reach = 3 + abs(normal.real) * width / 2 + abs(normal.imag) * LINE_HEIGHT / 2
        for sign in (-1, 1):
            yield Label([text], Box.around(point + sign * reach * normal, width, LINE_HEIGHT - 2))


def first_free(choices: Iterable[Iterator[Label]], nodes: Iterable[Box]) -> tuple[list[Label], int]:
    """As `placed`, many times faster: each label takes its first free spot, whatever arcs run there."""
    taken = BoxIndex(nodes)
    chosen, clashes = [], 0
    for spots in choices:
        first = next(spots)
        label = next((spot for spot in chain([first], spots) if not taken.overlapping(spot.box)), None)
        clashes += label is None
        chosen.append(label or first)
        taken.add(chosen[-1].box)
    return chosen, clashes


def placed(
    offers: Iterable[Iterator[Label]], nodes: Iterable[Box], curves: Iterable[Curve]
) -> tuple[list[Label], int]:
    """One label from each offer, and the number of them that still overlap a node or a label."""
    choices = list(map(list, offers))
    points = (point for curve in curves for point in samples(curve, _INK_CELL))
    ink = {(int(point.real // _INK_CELL), int(point.imag // _INK_CELL)) for point in points}
    chosen = [spots[0] for spots in choices]
    taken = BoxIndex([*nodes, *(label.box for label in chosen)])
    clashes = [False] * len(chosen)

    def cost(rank: int, label: Label) -> float:
        left, top, right, bottom = label.box
        surroundings = Box(left - _BREATH, top - _BREATH, right + _BREATH, bottom + _BREATH)
        return (
            _COST_OF_OVERLAP * len(taken.overlapping(label.box))
            + _COST_OF_A_NEIGHBOUR * len(taken.overlapping(surroundings))
            + len(ink.intersection(label.box.cells(_INK_CELL)))
            + _COST_OF_INK_NEARBY * len(ink.intersection(surroundings.cells(_INK_CELL)))
            + _COST_OF_LATER_CHOICE * rank
        )

    for _ in range(_ROUNDS):
        for index, spots in enumerate(choices):
            taken.remove(chosen[index].box)
            chosen[index] = min(enumerate(spots), key=lambda spot: cost(*spot))[1]
            clashes[index] = bool(taken.overlapping(chosen[index].box))
            taken.add(chosen[index].box)
    return chosen, sum(clashes)
