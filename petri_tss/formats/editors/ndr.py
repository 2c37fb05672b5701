"""Tina's drawings (.ndr): a line for each node, edge and note, and last the net's name."""

import cmath
import re

from petri_tss.errors import InputError
from petri_tss.formats.editors.cursors import Lines, cut_short
from petri_tss.formats.editors.drawing import arc_ends, draw_arc, point
from petri_tss.formats.limits import excerpt
from petri_tss.formats.source import Source
from petri_tss.formats.tina import BRACED, TESTS, amount, unbraced
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net, Position

_CURVE_SEGMENTS = 6


def read(text: str, source: Source) -> Net:
    reader, lines = _Reader(), Lines(text, source)
    with lines.reading():
        for line in lines:
            if not line.startswith(("#", "n ", "a ")):  # comments and notes
                reader.declaration(_fields(line))
        if not reader.builder.name:
            raise cut_short("the line 'h' with the net's name")
    return reader.builder.build(budget=source.budget)


def _fields(line: str) -> list[str]:
    fields = []
    for match in re.finditer(rf"\{{{BRACED}|(?P<open>\{{)|\S+", line):
        if match["open"]:
            raise InputError("'{' is never closed")
        fields.append(match[0])
    return fields


class _Reader:
    def __init__(self) -> None:
        self.builder = NetBuilder("")
        self._positions: dict[str, Position | None] = {}

    def declaration(self, fields: list[str]) -> None:
        match fields:
            case ["p", x, y, name, tokens, _, *label] if len(label) in (0, 2):
                id = self._node(name, x, y)
                marking = amount(tokens, f"the marking of place {excerpt(id)}")
                shown = unbraced(label[0]) if label else None
                self.builder.place(id, marking, label=shown, position=self._positions[id])
            case ["t", x, y, name, earliest, latest, _]:
                self._transition(self._node(name, x, y), earliest, latest, None)
            case ["t", x, y, name, _, earliest, latest, _, shown, _]:
                self._transition(self._node(name, x, y), earliest, latest, unbraced(shown))
            case ["e", source, target, weight, _]:
                self._edge(unbraced(source), unbraced(target), weight, [])
            case ["e", source, angle, radius, target, end_angle, end_radius, weight, _]:
                handles = [point(angle, radius), point(end_angle, end_radius)]
                self._edge(unbraced(source), unbraced(target), weight, handles)
            case ["h", name, *_]:
                self.builder.name = unbraced(name) or "net"
            case _:
                raise InputError(f"{excerpt(' '.join(fields))} is not a place, a transition or an edge")

    def _node(self, name: str, x: str, y: str) -> str:
        if (id := unbraced(name)) in self._positions:
            raise InputError(f"there are two nodes with the id {excerpt(id)}")
        self._positions[id] = point(x, y)
        return id

    def _transition(self, id: str, earliest: str, latest: str, label: str | None) -> None:
        self.builder.transition(id, label=label, position=self._positions[id])
        if (earliest, latest) != ("0", "w"):
            self.builder.omit("time")

    def _edge(self, source: str, target: str, inscription: str, handles: list[Position | None]) -> None:
        builder = self.builder
        if source in builder.transition_index and target in builder.transition_index:
            builder.omit("priorities")
            return
        ends = arc_ends(builder, source, target)
        digits = re.sub(r"^[?!]-?", "", inscription)
        sign, weight = inscription.removesuffix(digits), amount(digits, "a weight")
        if sign and ends[0] == "output":
            raise InputError(f"an edge of weight {excerpt(inscription)} must start at a place")
        if sign.startswith("!"):  # a stopwatch arc only stops a clock
            builder.omit("time")
            return
        geometry = filter(None, [self._positions[source], self._positions[target], *handles])
        draw_arc(builder, ends, weight, _curve(*geometry), TESTS.get(sign))


def _curve(*geometry: Position) -> list[Position]:
    """Points along an edge's Bézier curve, or none if it is straight.

    `geometry` is its two ends, and then the handle of each: a fraction of a turn, and a length.
    """
    if len(geometry) < 4 or max(abs(value) for pair in geometry for value in pair) > 1e9:
        return []
    start, end = (complex(*position) for position in geometry[:2])
    first, second = (cmath.rect(length, -cmath.tau * turn) for turn, length in geometry[2:])
    chord = end - start
    if all(abs((handle * chord.conjugate()).imag) < abs(chord) for handle in (first, second)):
        return []  # each handle is within a pixel of the chord
    points = []
    for step in range(1, _CURVE_SEGMENTS):
        t = step / _CURVE_SEGMENTS
        at = (1 - t) ** 2 * ((1 - t) * start + 3 * t * (start + first))
        at += t**2 * (3 * (1 - t) * (end + second) + t * end)
        points.append((round(at.real, 1), round(at.imag, 1)))
    return points
