"""Points, boxes, curves and the size of text. A point is a complex number; y grows downward."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, chain, pairwise, product
from typing import NamedTuple

from petri_tss.report.text.columns import screen_width

Point = complex
Curve = tuple[Point, ...]
"""A chain of quadratic Bézier pieces: the start, then a control point and an end for each piece."""

PLACE_RADIUS = 17.0
TRANSITION_RADIUS = 13.0
FONT_SIZE = 14.0
LINE_HEIGHT = 16.0
_CORNER_RADIUS = 12.0
_GRID_CELL = 64
_MOST_SAMPLES = 200
_LONGEST_LINE, _LONGEST_WORD = 18, 24
_SPACES = re.compile(r"(?<= )(?! )")
_BREAKS = re.compile(r"(?<=[ _./-])(?![ _./-])|(?<=[a-z])(?=[A-Z][a-z])")


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, centre: Point, width: float, height: float) -> "Box":
        x, y = centre.real, centre.imag
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @classmethod
    def enclosing(cls, points: Iterable[Point], margin: float = 0.0) -> "Box":
        xs, ys = zip(*[(point.real, point.imag) for point in points] or [(0.0, 0.0)], strict=True)
        return cls(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def corners(self) -> tuple[Point, Point]:
        return complex(self.left, self.top), complex(self.right, self.bottom)

    def contains(self, point: Point) -> bool:
        return self.left <= point.real <= self.right and self.top <= point.imag <= self.bottom

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )

    def cells(self, size: int) -> Iterator[tuple[int, int]]:
        """The squares that the box touches, in a grid of the given size."""
        columns = range(int(self.left // size), int(self.right // size) + 1)
        return product(columns, range(int(self.top // size), int(self.bottom // size) + 1))


class BoxIndex:
    """Boxes that can be asked which of them overlap another, without looking at all of them."""

    def __init__(self, boxes: Iterable[Box] = ()) -> None:
        self._grid: defaultdict[tuple[int, int], list[Box]] = defaultdict(list)
        for box in boxes:
            self.add(box)

    def add(self, box: Box) -> None:
        for cell in box.cells(_GRID_CELL):
            self._grid[cell].append(box)

    def remove(self, box: Box) -> None:
        for cell in box.cells(_GRID_CELL):
            self._grid[cell].remove(box)

    def overlapping(self, box: Box) -> set[Box]:
        grid = self._grid
        return {
            other for cell in box.cells(_GRID_CELL) for other in grid.get(cell, ()) if box.overlaps(other)
        }


def direction(vector: Point) -> Point:
    return vector / abs(vector) if vector else 1


def smoothed(corners: Sequence[Point]) -> Curve:
    """The curve that follows a line of straight pieces, with its corners rounded off."""
    start, *inner, end = corners
    inner = inner or [(start + end) / 2]
    joints = [(a + b) / 2 for a, b in pairwise(inner)] + [end]
    return (start, *(point for piece in zip(inner, joints, strict=True) for point in piece))


def rounded_off(corners: Sequence[Point]) -> Curve:
    """The curve that keeps to a line of straight pieces, but for a small radius at each corner."""
    curve = [corners[0]]
    for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
        enter, leave = (
            corner + direction(end - corner) * min(_CORNER_RADIUS, abs(end - corner) / 2)
            for end in (before, after)
        )
        curve += [(curve[-1] + enter) / 2, enter, corner, leave]
    return (*curve, (curve[-1] + corners[-1]) / 2, corners[-1])


def samples(curve: Curve, step: float) -> Iterator[Point]:
    """Points along a curve, about `step` apart; further apart on a very long piece."""
    for start, control, end in zip(curve[::2], curve[1::2], curve[2::2], strict=False):
        count = min(_MOST_SAMPLES, 1 + int((abs(control - start) + abs(end - control)) / step))
        for t in (index / count for index in range(count)):
            yield (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
    yield curve[-1]


def along(curve: Curve, share: float) -> tuple[Point, Point]:
    """The point about this share of the way along a curve, and the direction there."""
    pieces = list(zip(curve[::2], curve[1::2], curve[2::2], strict=False))
    lengths = [abs(control - start) + abs(end - control) for start, control, end in pieces]
    reached = list(accumulate(lengths))
    index = bisect_left(reached, share * reached[-1])
    t = 1 - (reached[index] - share * reached[-1]) / (lengths[index] or 1)
    start, control, end = pieces[index]
    early, late = start + t * (control - start), control + t * (end - control)
    return early + t * (late - early), direction(late - early)


def nearest_rising(weighted: Iterable[tuple[float, float]]) -> list[float]:
    """The non-decreasing sequence of least weighted squared distance, by pooling adjacent violators.

    >>> nearest_rising([(1.0, 1), (4.0, 1), (2.0, 1)])
    [1.0, 3.0, 3.0]
    """
    pools: list[tuple[float, float, int]] = []
    for mean, weight in weighted:
        size = 1
        while pools and pools[-1][0] > mean:
            other_mean, other_weight, other_size = pools.pop()
            mean = (mean * weight + other_mean * other_weight) / (weight + other_weight)
            weight, size = weight + other_weight, size + other_size
        pools.append((mean, weight, size))
    return [mean for mean, _, size in pools for _ in range(size)]


def wrapped(text: str) -> list[str]:
    """A long name as several lines, broken between its words where it has any.

    >>> wrapped("approve_purchase_order")
    ['approve_purchase_', 'order']
    """
    if len(text) <= _LONGEST_LINE:
        return [text]
    lines = [""]
    spaced = _SPACES.split(text)
    for word in chain(*([each] if len(each) <= _LONGEST_LINE else _BREAKS.split(each) for each in spaced)):
        step = _LONGEST_WORD if len(word.rstrip()) <= _LONGEST_WORD else _LONGEST_LINE
        for piece in (word[at : at + step] for at in range(0, len(word), step)):
            if lines[-1] and len(lines[-1] + piece.rstrip()) > _LONGEST_LINE:
                lines.append("")
            lines[-1] += piece
    return lines


def text_size(lines: Sequence[str]) -> Point:
    """The width as the real part, and the height as the imaginary part."""
    return complex(max(map(text_width, lines)), LINE_HEIGHT * len(lines))


def text_width(text: str) -> float:
    """An estimate that holds for the usual sans-serif fonts, since the reader's font is not known."""
    return FONT_SIZE * sum(map(_ems, text))


@cache
def _ems(character: str) -> float:
    if not character.isascii():
        return 0.7 if screen_width(character) == 1 else 0.52 * screen_width(character)
    if character in "fijlrtI .,:;!|'()[]-/\\":
        return 0.36
    return 0.95 if character in "mwMW@%" else 0.73 if character.isupper() else 0.59
