"""What the editors' drawings have in common: positions, and arcs from one node to another."""

import math
from collections.abc import Iterable

from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Position

Ends = tuple[ArcKind, int, int]
"""An arc's kind, place and transition."""


def point(x: str | None, y: str | None, scale: float = 1, shift: Position = (0, 0)) -> Position | None:
    """A position, or None if it is absent or damaged: the net does not depend on it.

    >>> point("1", "2.5", 10, (1, 0)), point("1", "nan")
    ((20.0, 25.0), None)
    """
    try:
        across, down = (float(x or "") + shift[0]) * scale, (float(y or "") + shift[1]) * scale
    except ValueError:
        return None
    return (round(across, 3), round(down, 3)) if abs(across) + abs(down) < math.inf else None


def arc_ends(builder: NetBuilder, source: str, target: str) -> Ends:
    """Whether the arc is an input or an output, its place and its transition. No two nodes share an id."""
    places, transitions = builder.place_index, builder.transition_index
    if source in places and target in transitions:
        return "input", places[source], transitions[target]
    if source in transitions and target in places:
        return "output", places[target], transitions[source]
    arc = f"the arc from {excerpt(source)} to {excerpt(target)}"
    for end in (source, target):
        if end not in places and end not in transitions:
            raise InputError(f"{arc} is dangling: there is no node {excerpt(end)}")
    raise InputError(f"{arc} joins two {'places' if source in places else 'transitions'}")


def draw_arc(
    builder: NetBuilder,
    ends: Ends,
    weight: int,
    points: Iterable[Position | None],
    kind: ArcKind | None = None,
) -> None:
    """Adds an arc whose `points` run from its source. A `kind` turns an input into another kind of arc."""
    direction, place, transition = ends
    route = list(filter(None, points))
    builder.connect(kind or direction, place, transition, weight)
    if weight:
        builder.bend(kind or direction, place, transition, route)
