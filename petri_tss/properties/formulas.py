"""What a property says of one marking: conditions on its tokens, and on which transitions it enables.

Being enabled stays a word of its own here. The checker and the verifier each work out from the arcs what it
takes, so that a mistake in one cannot mislead the other.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from petri_tss.properties import conditions
from petri_tss.properties.conditions import AtLeast, Condition, Junction

Event = tuple[int, ...]
"""Different transitions. A firing of any one of them is an occurrence of the event."""


@dataclass(frozen=True)
class Enabled:
    """Some transition of the event can fire; or none can, if not `truth`. No monitor has a say in that."""

    event: Event
    truth: bool = True


@dataclass(frozen=True)
class Connective:
    """`every` part is true, or else some part is. It is a `Junction` that has `Enabled` inside."""

    every: bool
    parts: tuple["Formula", ...]


Formula = Condition | Enabled | Connective


def connected(every: bool, parts: Iterable[Formula]) -> Formula:
    """A conjunction or a disjunction. It is a plain condition if its parts are."""
    given = tuple(parts)
    plain = [part for part in given if isinstance(part, AtLeast | Junction)]
    if len(plain) == len(given):
        return conditions.joined(every, plain)
    return given[0] if len(given) == 1 else Connective(every, given)


def negation(formula: Formula) -> Formula:
    if isinstance(formula, Enabled):
        return Enabled(formula.event, not formula.truth)
    if isinstance(formula, Connective):
        return Connective(not formula.every, tuple(map(negation, formula.parts)))
    return conditions.negation(formula)


def is_met(formula: Formula, marking: Sequence[int], can_fire: Callable[[int], bool]) -> bool:
    """Whether the formula is true at a marking, given which transitions can fire there."""
    if isinstance(formula, Enabled):
        return any(map(can_fire, formula.event)) == formula.truth
    if isinstance(formula, Connective):
        truths = (is_met(part, marking, can_fire) for part in formula.parts)
        return all(truths) if formula.every else any(truths)
    return conditions.is_true(formula, marking)


def linear(formula: Formula, expand: Callable[[Enabled], Condition]) -> Condition:
    """The formula in inequalities alone, given those that each `Enabled` comes to."""
    if isinstance(formula, Enabled):
        return expand(formula)
    if isinstance(formula, Connective):
        return conditions.joined(formula.every, [linear(part, expand) for part in formula.parts])
    return formula
