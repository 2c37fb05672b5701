"""What a property says of a whole run: linear temporal logic, with negations pushed inwards, and fairness.

A position of a run is a marking together with the step that follows it. A run that ends in a deadlock repeats
its last marking for ever, with no step.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from petri_tss.properties.formulas import Event, Formula

MAX_ATOMS = 64
MAX_OPERATORS = 64

Name = Literal["and", "or", "X", "U", "W", "R", "M"]
_DUALS: dict[Name, Name] = {"and": "or", "or": "and", "X": "X", "U": "R", "R": "U", "W": "M", "M": "W"}


@dataclass(frozen=True)
class Fires:
    """The next step is an occurrence of the event."""

    event: Event


Atom = Formula | Fires


class Proposition(NamedTuple):
    """The atom with this number has this truth."""

    atom: int
    truth: bool = True


class Operator(NamedTuple):
    """A connective with any number of parts, or a temporal operator.

    `X a`: a holds at the next position. `a U b`: b holds some time, and a until just before. `a R b`: b holds
    up to and including the first a, or for ever.
    `W` is `U` where b need never come, and `M` is `R` where a must.
    """

    name: Name
    parts: tuple["Path", ...]


Path = Proposition | Operator
YES = Operator("and", ())
NO = Operator("or", ())


class Fairness(NamedTuple):
    """The event fires again and again if it stays enabled; or, if `strong`, is enabled again and again."""

    event: Event
    strong: bool
    name: str


@dataclass(frozen=True)
class Ltl:
    """Every run that meets each `fairness` satisfies `path`. `texts` give the `atoms` in drawn names."""

    path: Path
    atoms: tuple[Atom, ...]
    texts: tuple[str, ...]
    fairness: tuple[Fairness, ...] = ()


def always(path: Path) -> Operator:
    return Operator("R", (NO, path))


def eventually(path: Path) -> Operator:
    return Operator("U", (YES, path))


def opposite(path: Path) -> Path:
    """The negation.

    >>> opposite(always(Proposition(0))) == eventually(Proposition(0, False))
    True
    """
    if isinstance(path, Proposition):
        return Proposition(path.atom, not path.truth)
    return Operator(_DUALS[path.name], tuple(map(opposite, path.parts)))


def response(events: tuple[Event, ...], names: tuple[str, ...], fairness: tuple[Fairness, ...]) -> Ltl:
    """Each occurrence of the first event is followed by a later one of the second."""
    answered = Operator("X", (eventually(Proposition(1)),))
    path = always(Operator("or", (Proposition(0, False), answered)))
    return Ltl(path, tuple(map(Fires, events)), names, fairness)
