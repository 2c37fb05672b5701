"""A finite system that has every run of a net: it counts a place's tokens up to a cap, and then as "more".

A marking of it has cap + 1 for "more". No cap is below what an arc tests, so such a marking enables just the
transitions that all the markings it stands for do.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.checker.engine.store import Store, enabled
from petri_tss.checker.methods.slices import BUSY, Work
from petri_tss.checker.system import System
from petri_tss.checker.temporal.cycles import Duties, Edge, surviving
from petri_tss.checker.temporal.searches import Problem
from petri_tss.metering import spend_steps
from petri_tss.net.model import Marking
from petri_tss.properties.conditions import AtLeast, Condition, inequalities, negation, total
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, SparseVector, dense, primitive

_LARGEST_SYSTEM = 5000
_HEAVIEST_ARC = 10_000
_EDGES_A_SLICE = 1000
_MARKINGS_A_SLICE = 100


class Cut(NamedTuple):
    """Why part of a component goes: the fair events that are `neglected` there, or a `ranking` that falls."""

    neglected: tuple[int, ...] = ()
    ranking: SparseVector = ()


def is_countable(system: System) -> bool:
    """Whether counting stands a chance. A step that takes n tokens from "more" has n + 1 outcomes."""
    if system.size > _LARGEST_SYSTEM:
        return False
    return all(-change <= _HEAVIEST_ARC for rule in system.rules for _, change in rule.changes)


def levels(system: System, markings: int, budget: Budget) -> Work[list[int | None]]:
    """A guess at each place's bound from the first markings; None where it still rose in the later half."""
    store = Store(system)
    for state, marking in enumerate(store.markings):
        if store.states > markings:
            break
        budget.check()
        spend_steps(budget, 6 * len(system.rules))
        for t in enabled(system, marking):
            spend_steps(budget, 15 + len(marking) // 8)
            store.step(state, t)
        if state % _MARKINGS_A_SLICE == _MARKINGS_A_SLICE - 1:
            yield BUSY
    early = store.markings[: 1 + store.states // 4] if store.states > markings else store.markings
    most = zip(map(max, zip(*early, strict=True)), map(max, zip(*store.markings, strict=True)), strict=True)
    return [first if first == last else None for first, last in most]


def caps_for(problem: Problem, guesses: Sequence[int | None], least: int) -> list[int]:
    """Caps that keep the places with a guessed bound exact, and settle each test of a single place."""
    caps = [max(least, guess or 0) for guess in guesses]
    tests = [test for rule in problem.system.rules for test in rule.guard()]
    if least:  # the coarsest counting often does without, and its proof is the easiest to read
        tests += [test for condition in problem.conditions for test in inequalities(condition)]
    for terms, bound in tests:
        if len(terms) == 1:
            caps[terms[0][0]] = max(caps[terms[0][0]], bound - 1 if terms[0][1] > 0 else -bound)
    return caps


class Counting:
    """The product of the counting system and an automaton, and the arguments that rule out its cycles.

    `cuts` lists those in order. A ranking is a sum with no negative weight that no step of a component
    raises, so a step that lowers it cannot recur there for ever.
    """

    def __init__(self, problem: Problem, caps: Sequence[int]) -> None:
        self.caps = caps
        self.cuts: list[Cut] = []
        self._problem = problem
        self._system = problem.system
        self._nodes = [
            (tuple(min(tokens, cap + 1) for tokens, cap in zip(self._system.marking, caps, strict=True)), 0)
        ]
        self._edges: list[Edge] = []
        self._steps: dict[Marking, list[tuple[int | None, Marking]]] = {}
        self._duties = Duties(problem.fairness, self._enabled)

    @property
    def markings(self) -> int:
        return len(self._steps)

    @property
    def rankings(self) -> list[SparseVector]:
        return list(dict.fromkeys(cut.ranking for cut in self.cuts if cut.ranking))

    @property
    def capped(self) -> list[int]:
        """The places that are ever counted as "more"."""
        return [p for p, cap in enumerate(self.caps) if any(marking[p] > cap for marking in self._steps)]

    def explore(self, most_edges: int, budget: Budget) -> Work[bool]:
        """Whether the whole product has no more edges than this."""
        numbers = {self._nodes[0]: 0}
        count = 0
        size = sum(
            30 + 6 * len(part.terms) for each in self._problem.conditions for part in inequalities(each)
        )
        for source, (marking, state) in enumerate(self._nodes):
            if marking not in self._steps:
                self._steps[marking] = list(islice(self._successors(marking), most_edges + 1))
                spend_steps(
                    budget, 6 * len(self._system.rules) + 3 * len(marking) * len(self._steps[marking])
                )
            spend_steps(
                budget,
                size
                + (6 + len(marking) // 40) * len(self._steps[marking]) * len(self._problem.automaton[state]),
            )
            yes = self._possible(self._problem.conditions, marking)
            no = self._possible(map(negation, self._problem.conditions), marking)
            for (step, after), move in product(self._steps[marking], self._problem.automaton[state]):
                fires = 0 if step is None else self._problem.fires[step]
                if not move.yes & ~(yes | fires) and not move.no & ~(no & ~fires):
                    target = numbers.setdefault((after, move.target), len(self._nodes))
                    if target == len(self._nodes):
                        self._nodes.append((after, move.target))
                    if move.recurring:
                        self._edges.append(Edge(source, target, step, move.postponed))
                if (count := count + 1) > most_edges:
                    return False
                if count % _EDGES_A_SLICE == 0:
                    budget.check()
                    yield BUSY
        return True

    def is_empty(self, budget: Budget) -> bool:
        """Whether fairness and rankings rule out every accepting cycle."""
        self.cuts = []
        return surviving(self._edges, lambda part: self._narrowed(part, budget), budget) is None

    def _narrowed(self, part: list[Edge], budget: Budget) -> list[Edge]:
        kept, neglected = self._duties.fair_edges(part)
        if neglected:
            self.cuts.append(Cut(neglected=tuple(sorted(neglected))))
            return kept
        effects = {edge.step: self._system.effects.rows[edge.step] for edge in part if edge.step is not None}
        for terms in self._candidates(list(effects.values()), budget):
            weights = dense(terms, len(self.caps))
            changes = {t: total(effect, weights) for t, effect in effects.items()}
            if min(weights) >= 0 and max(changes.values()) <= 0 and any(changes.values()):
                self.cuts.append(Cut(ranking=terms))
                return [edge for edge in part if edge.step is not None and not changes[edge.step]]
        return part

    def _candidates(self, effects: list[SparseVector], budget: Budget) -> Iterator[SparseVector]:
        """Sums that may be rankings: those in use, single places, and last a linear program's."""
        lowered = {p for effect in effects for p, change in effect if change < 0}
        if lowered:
            yield from self.rankings
            yield from (((p, 1),) for p in sorted(lowered))
            yield _ranking(effects, len(self.caps), budget)

    def _enabled(self, node: int) -> set[int]:
        return {step for step, _ in self._steps[self._nodes[node][0]] if step is not None}

    def _successors(self, marking: Marking) -> Iterator[tuple[int | None, Marking]]:
        transitions = enabled(self._system, marking)
        if not transitions:
            yield None, marking
        for t in transitions:
            rule, after = self._system.rules[t], list(marking)
            rule.fire(after)
            counts: list[Sequence[int]] = [
                [min(tokens, cap + 1)] for tokens, cap in zip(after, self.caps, strict=True)
            ]
            for p, change in rule.changes:
                if change < 0 and marking[p] > self.caps[p]:
                    counts[p] = range(after[p], marking[p] + 1)
            yield from ((t, each) for each in product(*counts))

    def _possible(self, conditions: Iterable[Condition], marking: Marking) -> int:
        """A bit for each condition that may be true at a marking that this one stands for."""

        def may_hold(condition: Condition) -> bool:
            if not isinstance(condition, AtLeast):
                return (all if condition.every else any)(map(may_hold, condition.parts))
            unlimited = any(weight > 0 and marking[p] > self.caps[p] for p, weight in condition.terms)
            return unlimited or total(condition.terms, marking) >= condition.bound

        return sum(may_hold(condition) << atom for atom, condition in enumerate(conditions))


def _ranking(effects: Sequence[SparseVector], size: int, budget: Budget) -> SparseVector:
    """Small weights under which no effect is positive, and all together are negative."""
    rows = tuple(dict.fromkeys(effects))
    together = SparseMatrix(rows, size).combined((row, 1) for row in range(len(rows)))
    matrix = SparseMatrix((*rows, tuple(sorted(together.items()))), size)
    ranges = [-math.inf] * (len(rows) + 1), [0] * len(rows) + [-1]
    program = highs.program(matrix, ranges, ([0] * size, [math.inf] * size))
    for p in range(size):
        program.changeColCost(p, 1)
    if highs.run(program, budget) != "optimal":
        return ()
    return primitive(highs.nearest_integers(program.getSolution().col_value)[0])
