"""Conditions on a marking: linear inequalities under `and` and `or`, with negations pushed inwards."""

from collections.abc import Iterable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

from petri_tss.tss.matrix import SparseVector
from petri_tss.tss.matrix import negated as negated  # the verifier imports nothing from `tss` itself


class AtLeast(NamedTuple):
    """The weighted sum of tokens `terms` is at least `bound`."""

    terms: SparseVector
    bound: int

    def opposite(self) -> "AtLeast":
        return AtLeast(negated(self.terms), 1 - self.bound)


class Junction(NamedTuple):
    """`every` part is true, or else some part is."""

    every: bool
    parts: tuple["Condition", ...]


Condition = AtLeast | Junction
TRUE = Junction(True, ())
FALSE = Junction(False, ())


def total(terms: Iterable[tuple[int, int]], marking: Sequence[int]) -> int:
    return sum([weight * marking[place] for place, weight in terms])


def at_least(terms: Iterable[tuple[int, int]], bound: int) -> Condition:
    """The inequality in lowest terms, or a constant if no marking could change its truth.

    >>> at_least([(0, 2), (3, 4)], 3), at_least([(0, 1)], 0) == TRUE
    (AtLeast(terms=((0, 1), (3, 2)), bound=2), True)
    """
    kept = sorted((place, weight) for place, weight in terms if weight)
    if bound <= 0 and all(weight > 0 for _, weight in kept):
        return TRUE
    if bound > 0 and all(weight < 0 for _, weight in kept):
        return FALSE
    divisor = gcd(*(weight for _, weight in kept))
    return AtLeast(tuple((place, weight // divisor) for place, weight in kept), -(-bound // divisor))


def at_most(terms: Iterable[tuple[int, int]], bound: int) -> Condition:
    return at_least(negated(tuple(terms)), -bound)


def fixing(marking: Iterable[int]) -> list[AtLeast]:
    """The inequalities that only this marking meets."""
    return [AtLeast(((p, sign),), sign * tokens) for p, tokens in enumerate(marking) for sign in (1, -1)]


def joined(every: bool, parts: Iterable[Condition]) -> Condition:
    """A conjunction or a disjunction, flattened, with no constant or repeated part."""
    kept: dict[Condition, None] = {}
    for part in parts:
        if isinstance(part, AtLeast):
            kept[part] = None
        elif part.every == every:
            kept.update(dict.fromkeys(part.parts))
        elif part.parts:
            kept[part] = None
        else:
            return part
    return next(iter(kept)) if len(kept) == 1 else Junction(every, tuple(kept))


def all_of(parts: Iterable[Condition]) -> Condition:
    return joined(True, parts)


def any_of(parts: Iterable[Condition]) -> Condition:
    return joined(False, parts)


def negation(condition: Condition) -> Condition:
    if isinstance(condition, AtLeast):
        return condition.opposite()
    return Junction(not condition.every, tuple(map(negation, condition.parts)))


def parts_of(condition: Condition, *, every: bool) -> tuple[Condition, ...]:
    """The conjuncts or the disjuncts; a condition of another shape is its own only part."""
    return condition.parts if isinstance(condition, Junction) and condition.every == every else (condition,)


def inequalities(condition: Condition) -> Iterator[AtLeast]:
    if isinstance(condition, AtLeast):
        yield condition
    else:
        for part in condition.parts:
            yield from inequalities(part)


def is_true(condition: Condition, marking: Sequence[int]) -> bool:
    if isinstance(condition, AtLeast):
        return total(condition.terms, marking) >= condition.bound
    return (all if condition.every else any)(is_true(part, marking) for part in condition.parts)


def grounds(condition: Condition, marking: Sequence[int]) -> Iterator[AtLeast]:
    """Inequalities that the marking meets, and that together imply the condition, which it must meet too."""
    if isinstance(condition, AtLeast):
        yield condition
        return
    for part in condition.parts:
        if condition.every or is_true(part, marking):
            yield from grounds(part, marking)
            if not condition.every:
                return
