"""The net of an incidence matrix."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net
from petri_tss.wording import counted

_WHY_NO_MARKING = "an incidence matrix has no marking, and hides self-loops"


def numbered(noun: str, count: int) -> tuple[str, ...]:
    """Names for nodes that have none: p1, p2, ... for "places", and t1, t2, ... for "transitions"."""
    return tuple(f"{noun[0]}{number}" for number in range(1, count + 1))


def other_side(side: str) -> str:
    return "transitions" if side == "places" else "places"


def incidence_net(
    name: str,
    rows: Sequence[Sequence[tuple[int, Any]]],
    row_names: Sequence[str],
    column_names: Sequence[str],
    rows_are: str,
) -> Net:
    """`rows` are sparse, and of whole numbers. `rows_are` is "places" or "transitions"."""
    by_place = rows_are == "places"
    builder = NetBuilder(name)
    for place in row_names if by_place else column_names:
        builder.place(place)
    for transition in column_names if by_place else row_names:
        builder.transition(transition)
    for row, terms in enumerate(rows):
        for column, change in terms:
            place_at, transition_at = (row, column) if by_place else (column, row)
            builder.connect("output" if change > 0 else "input", place_at, transition_at, abs(change))
    reading = (
        f"an incidence matrix with {counted(len(row_names), 'row')} for {rows_are} "
        f"and {counted(len(column_names), 'column')} for {other_side(rows_are)}"
    )
    return replace(builder.build(), reading=reading, why_no_marking=_WHY_NO_MARKING)
