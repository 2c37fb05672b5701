"""INA's .pnt: a line of arcs for each place, then tables of places and transitions. Each part ends in @."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from petri_tss.errors import InputError
from petri_tss.formats.editors.cursors import Lines, cut_short
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.names import Names
from petri_tss.formats.source import Source
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net

_UNBOUNDED = ("oo", "65535", "0")  # INA writes the first, and other tools the rest


class _Arc(NamedTuple):
    kind: ArcKind
    place: int
    transition: int
    weight: int


class _Entry(NamedTuple):
    """A row of a table. `limit` is a place's capacity, or a transition's priority."""

    name: str = ""
    limit: str = "0"
    time: str = "0"


def read(text: str, source: Source) -> Net:
    lines = Lines(text, source)
    with lines.reading():
        builder = NetBuilder(lines.take("the header").partition(":")[2].strip() or source.stem)
        marking, arcs = _structure(lines)
        places = _table(lines, "place", set(marking))
        transitions = _table(lines, "trans", {arc.transition for arc in arcs})
        if any("PRE,POST" in line for line in lines):
            builder.omit("the nets after the first")
    names = Names()
    place_index, transition_index = {}, {}
    for number, (name, limit, _) in places.items():
        id = names.fresh(name or f"p{number}")
        capacity = None if limit in _UNBOUNDED else natural(limit, f"the capacity of place {excerpt(id)}")
        place_index[number] = builder.place(id, marking.get(number, 0), label=name, capacity=capacity)
    for number, (name, _, _) in transitions.items():
        transition_index[number] = builder.transition(names.fresh(name or f"t{number}"), label=name)
    for kind, place, transition, weight in arcs:
        builder.connect(kind, place_index[place], transition_index[transition], weight)
    if any(entry.time != "0" for entry in (*places.values(), *transitions.values())):
        builder.omit("time")
    if len({entry.limit for entry in transitions.values()}) > 1:
        builder.omit("priorities")
    if len({arc[:3] for arc in arcs}) < len(arcs):
        source.warn("some places list a transition more than once; the weights were added up")
    return builder.build(budget=source.budget)


def _structure(lines: Lines) -> tuple[dict[int, int], list[_Arc]]:
    """A line is: place, tokens, the transitions that fill it, a comma, and those that empty it."""
    marking: dict[int, int] = {}
    arcs: list[_Arc] = []
    for line in _part(lines):
        filling, _, emptying = re.sub(r" ?: ?", ":", " ".join(line.split())).partition(",")
        if len(fields := filling.split()) < 2:
            raise InputError(f"expected a place's number and its tokens, but found {excerpt(line)}")
        place = natural(fields[0], "the number of a place")
        if place in marking:
            raise InputError(f"place {place} has two lines")
        marking[place] = natural(fields[1], f"the marking of place {place}")
        arcs += (_arc("output", place, word) for word in fields[2:])
        arcs += (_arc("input", place, word) for word in emptying.split())
    return marking, arcs


def _arc(kind: ArcKind, place: int, word: str) -> _Arc:
    number, colon, weight = word.partition(":")
    transition = natural(number, "the number of a transition")
    return _Arc(kind, place, transition, natural(weight, "a weight") if colon else 1)


def _table(lines: Lines, heading: str, used: set[int]) -> dict[int, _Entry]:
    """The nodes by number. Some tools write no tables."""
    line = next(iter(lines), None)
    if line is None:
        return dict.fromkeys(sorted(used), _Entry())
    if not line.lower().startswith(heading):
        raise InputError(f"expected the heading '{heading} nr.', but found {excerpt(line)}")
    entries = {}
    for line in _part(lines):
        digits, _, rest = line.partition(":")
        number, fields = natural(digits, "the number of a node"), rest.split()
        if len(fields) < 2 or number in entries:
            raise InputError(f"expected a new number, a name and two values, but found {excerpt(line)}")
        entries[number] = _Entry(" ".join(fields[:-2]), *fields[-2:])
    if missing := used - entries.keys():
        raise InputError(f"the table under '{heading} nr.' lacks number {min(missing)}")
    return entries


def _part(lines: Lines) -> Iterator[str]:
    for line in lines:
        if line == "@":
            return
        yield line
    raise cut_short("'@'")
