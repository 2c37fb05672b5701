"""Shows by cases that no solution of the state equation meets a condition.

The cases are those of the condition's disjunctions, and of fractional token counts. Each closed case leaves
a step: assumptions that cannot hold together, either by a sum of facts or by the steps before it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.facts import Fact, inequality_data
from petri_tss.checker.methods.relaxation import Refutation, Relaxation, Solution
from petri_tss.checker.methods.slices import BUSY, Work
from petri_tss.metering import spend_steps
from petri_tss.properties.conditions import (
    FALSE,
    TRUE,
    AtLeast,
    Condition,
    Junction,
    all_of,
    any_of,
    inequalities,
    joined,
    negated,
    parts_of,
)
from petri_tss.tss.matrix import SparseVector

Step = Refutation | list[AtLeast]
_MOST_STEPS = 600
_MOST_PROGRAMS = 5000
_TOLERANCE = 1e-6


@dataclass
class _Case:
    """What is left to satisfy, given the `known` least values of sums, after `lemmas` were taken in."""

    rest: Condition
    decisions: list[AtLeast] = field(default_factory=list)
    known: dict[SparseVector, int] = field(default_factory=dict)
    lemmas: int = 0

    def assume(self, conditions: Sequence[Condition], budget: Budget) -> bool:
        """Draws the consequences that need no further case; False on a contradiction."""
        self.rest = all_of([*conditions, self.rest])
        while True:
            before = dict(self.known)
            self.rest = all_of(self._absorbed(part, budget) for part in parts_of(self.rest, every=True))
            if self.rest == FALSE or (self.known == before and not self._has_unit()):
                return self.rest != FALSE

    def _has_unit(self) -> bool:
        return any(isinstance(part, AtLeast) for part in parts_of(self.rest, every=True))

    def _absorbed(self, condition: Condition, budget: Budget) -> Condition:
        budget.check()
        spend_steps(budget, 15 * len(parts_of(condition, every=False)))
        condition = self._reduced(condition)
        if isinstance(condition, Junction):
            return condition
        self.known[condition.terms] = condition.bound
        return TRUE

    def _reduced(self, condition: Condition) -> Condition:
        if isinstance(condition, Junction):
            return joined(condition.every, map(self._reduced, condition.parts))
        terms, bound = condition
        if self.known.get(terms, -math.inf) >= bound:
            return TRUE
        return FALSE if self.known.get(negated(terms), -math.inf) > -bound else condition

    def value(self, place: int) -> int | None:
        least = max(0, self.known.get(((place, 1),), 0))
        return least if self.known.get(((place, -1),)) == -least else None


class CaseSplit:
    """One attempt at one condition. `objection` may find a fact that a solution overlooks."""

    def __init__(self, relaxation: Relaxation, objection: Callable[[Solution], Work[Fact | None]]) -> None:
        self._relaxation = relaxation
        self._objection = objection
        self._lemmas: list[Condition] = []
        self.steps: list[Step] = []
        self.used: list[Fact] = []
        self.solution: Solution | None = None

    def refute(self, condition: Condition, budget: Budget) -> Work[bool]:
        """Whether the condition was refuted. If not, `solution` may hold a solution that meets it."""
        knowledge = self._relaxation.knowledge
        stack = [_Case(knowledge.simplified(condition, self.used))]
        stack[0].assume([], budget)
        programs_a_slice = 1 + 20_000 // (100 + knowledge.system.size)
        size = sum(6 + len(part.terms) for part in inequalities(stack[0].rest))
        for turn in range(1, _MOST_PROGRAMS):
            spend_steps(budget, size + 10 * len(stack))
            if not self._backtrack(stack, budget):
                return True
            case = stack[-1]
            if turn % programs_a_slice == 0:
                yield BUSY
            outcome = yield from self._relaxation.solve(case.known, budget)
            if outcome is None or len(self.steps) > _MOST_STEPS:
                return False
            if isinstance(outcome, Refutation):
                self.used += [fact for fact, _ in outcome.facts]
                self._learn(outcome, [assumption for assumption, _ in outcome.assumptions])
                continue
            decision = _unmet(case.rest, outcome.marking)
            if decision is None:
                fact = yield from self._objection(outcome)
                if fact is None or fact.modulus:
                    decision = _fractional(outcome.marking) or (
                        self._pin(case, fact, outcome) if fact else None
                    )
                if decision is None and fact is None:
                    self.solution = outcome
                    return False
            if decision is None:
                continue
            stack.append(_Case(case.rest, [*case.decisions, decision], dict(case.known), case.lemmas))
            stack[-1].assume([decision], budget)
        return False

    def _backtrack(self, stack: list[_Case], budget: Budget) -> bool:
        """Drops the cases that the lemmas close; False if none is left."""
        closed: _Case | None = None
        while stack:
            case = stack[-1]
            fresh = self._lemmas[case.lemmas :]
            is_open = case.assume(fresh, budget) if fresh else case.rest != FALSE
            case.lemmas = len(self._lemmas)
            if is_open and closed:
                self.steps.append(closed.decisions)
                is_open = case.assume([closed.decisions[-1].opposite()], budget)
            if is_open:
                return True
            closed = stack.pop()
        return False

    def _learn(self, step: Step, assumptions: Sequence[AtLeast]) -> None:
        self.steps.append(step)
        self._lemmas.append(any_of(assumption.opposite() for assumption in assumptions))

    def _pin(self, case: _Case, residue: Fact, solution: Solution) -> AtLeast | None:
        """The next bound that fixes a place of a broken congruence. With all fixed, the case is closed."""
        for p, _ in residue.terms:
            if case.value(p) is None:
                tokens = round(solution.marking[p])
                fixed_below = case.known.get(((p, 1),), 0) >= tokens
                return AtLeast(((p, -1),), -tokens) if fixed_below else AtLeast(((p, 1),), tokens)
        sums = [terms for p, _ in residue.terms for terms in (((p, 1),), ((p, -1),)) if terms in case.known]
        values = [AtLeast(terms, case.known[terms]) for terms in sums]
        if (
            sum(weight * (case.value(p) or 0) for p, weight in residue.terms) % residue.modulus
            != residue.bound
        ):
            self.used.append(residue)
            self._learn(values, values)
        return None

    def data(self, facts: Sequence[Fact]) -> list[dict[str, Any]]:
        """The steps as evidence, which refers to `facts` by position."""
        places = self._relaxation.knowledge.system.places
        numbers = {fact: number for number, fact in enumerate(facts)}
        steps: list[dict[str, Any]] = []
        for step in self.steps:
            if isinstance(step, Refutation):
                assumed = [
                    inequality_data(part, places) | {"times": times} for part, times in step.assumptions
                ]
                steps.append(
                    {"assume": assumed, "add": [[numbers[fact], times] for fact, times in step.facts]}
                )
            else:
                steps.append({"assume": [inequality_data(part, places) for part in step]})
        return steps


def _shortfall(condition: Condition, marking: Sequence[float]) -> float:
    if isinstance(condition, AtLeast):
        bound = max(-1e18, min(1e18, condition.bound))
        return max(0.0, bound - sum([weight * marking[p] for p, weight in condition.terms]) - _TOLERANCE)
    shortfalls = [_shortfall(part, marking) for part in condition.parts]
    return sum(shortfalls) if condition.every else min(shortfalls, default=1.0)


def _unmet(condition: Condition, marking: Sequence[float]) -> AtLeast | None:
    """An inequality to assume next: the nearest way to meet the narrowest unmet disjunction."""
    if isinstance(condition, AtLeast):
        return condition if _shortfall(condition, marking) else None
    if not condition.every:
        return _unmet(min(condition.parts, key=lambda part: _shortfall(part, marking)), marking)
    unmet = [part for part in condition.parts if _shortfall(part, marking)]
    return _unmet(min(unmet, key=lambda part: len(parts_of(part, every=False))), marking) if unmet else None


def _fractional(marking: Sequence[float]) -> AtLeast | None:
    for p, tokens in enumerate(marking):
        if abs(tokens - round(tokens)) > _TOLERANCE:
            return AtLeast(((p, 1),), math.ceil(tokens))
    return None
