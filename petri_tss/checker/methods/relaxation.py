"""The state equation M = M0 + C x, x >= 0, as a linear program.

A reset place may also lose tokens freely. The solver's floats are only hints: a refutation is rebuilt in
integers, and dropped if it does not add up.
"""

import math
from collections.abc import Mapping
from functools import partial
from operator import add
from typing import Any, NamedTuple

from petri_tss.budget import Budget
from petri_tss.checker.facts import Fact, Knowledge
from petri_tss.checker.methods.slices import BUSY, Work, within
from petri_tss.metering import spend_steps
from petri_tss.properties.conditions import AtLeast, negated, total
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, SparseVector

Bounds = Mapping[SparseVector, int]
"""The least value of each sum."""
_SECONDS_A_SLICE = 0.25
_LARGEST_FLOAT = 10**14


class Refutation(NamedTuple):
    """Multiples of assumptions and of facts that add up to: a sum with no positive weight is positive."""

    assumptions: list[tuple[AtLeast, int]]
    facts: list[tuple[Fact, int]]


class Solution(NamedTuple):
    marking: list[float]
    firings: dict[int, float]

    def counts(self) -> SparseVector:
        return tuple((t, min(math.ceil(count - 1e-6), _LARGEST_FLOAT)) for t, count in self.firings.items())


class Relaxation:
    """The unknowns are the firing counts. There is a row for each place, and for each sum ever bounded."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        self._system = system = knowledge.system
        alike: dict[SparseVector, list[int]] = {}
        for t, effect in enumerate(system.paced(system.effects.rows)):
            if effect and t not in knowledge.dead:
                alike.setdefault(effect, []).append(t)
        self._rules = list(alike.values())
        drains = [((p, -1),) for p in sorted(system.reset_places)]
        columns = (*alike, *drains, ())  # HiGHS wants a column even where nothing can fire
        self._places = SparseMatrix(columns, len(system.marking)).transposed()
        self._sums: list[SparseVector] = [((p, 1),) for p in range(len(system.marking))]
        self._rows = {terms: row for row, terms in enumerate(self._sums)}
        self._imposed: dict[int, tuple[float, float]] = {}
        self._dead_seen = len(knowledge.dead)
        self._start = list(map(_float, system.marking))
        rows = [-tokens for tokens in self._start], [math.inf] * len(system.marking)
        self._program = highs.program(self._places, rows, ([0] * len(columns), [math.inf] * len(columns)))
        self._program.setOptionValue("presolve", "off")
        self.set_costs([1.0] * len(columns))

    @property
    def width(self) -> int:
        return self._places.width

    def set_costs(self, costs: list[float]) -> None:
        import numpy as np

        self._costs = costs
        self._program.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), np.array(costs))

    def solve(
        self, assumed: Bounds, budget: Budget, *, plain: bool = False
    ) -> Work[Solution | Refutation | None]:
        """A cheap solution within the bounds, or why there is none; None if the solver's answer is no use.

        A `plain` question leaves out the facts beyond the state equation, so that one fact refutes it.
        """
        while True:
            facts = {} if plain else {fact.terms: fact for fact in self.knowledge.beyond_flow}
            facts = {
                terms: fact for terms, fact in facts.items() if fact.bound >= assumed.get(terms, fact.bound)
            }
            bounds = {**assumed, **{terms: fact.bound for terms, fact in facts.items()}}
            self._impose(bounds)
            spend_steps(budget, 40 * len(bounds) + 2 * (len(self._sums) + self.width))
            status = within(budget, _SECONDS_A_SLICE, partial(highs.run, self._program))
            if status == "optimal":
                return self._solution()
            if status == "infeasible":
                return self._refutation(bounds, facts)
            if status is not None and self._program.getModelStatus().name != "kTimeLimit":
                return None
            yield BUSY

    def maximise(self, terms: SparseVector, budget: Budget) -> Work[Solution | None]:
        """A solution at which the sum is greatest, if there is one."""
        gains = self._combined(terms)
        costs = [-_float(gains.get(column, 0)) for column in range(self.width)]
        work = self.solve({}, budget)
        while True:
            usual = self._costs
            self.set_costs(costs)
            try:
                next(work)
            except StopIteration as stop:
                return stop.value if isinstance(stop.value, Solution) else None
            finally:
                self.set_costs(usual)
            yield BUSY

    def _combined(self, terms: SparseVector) -> dict[int, int]:
        row: dict[int, int] = {}
        for p, weight in terms:
            for column, change in self._places.rows[p]:
                row[column] = row.get(column, 0) + weight * change
        return {column: value for column, value in row.items() if value}

    def _row(self, terms: SparseVector) -> int:
        import numpy as np

        if terms not in self._rows:
            entries = self._combined(terms)
            values = np.array([_float(value) for value in entries.values()], float)
            self._program.addRow(-math.inf, math.inf, len(entries), np.array(list(entries), np.int32), values)
            self._rows[terms] = len(self._sums)
            self._sums.append(terms)
        return self._rows[terms]

    def _range(self, row: int) -> tuple[float, float]:
        marking = self._system.marking
        return _float(-marking[row]) if row < len(marking) else -math.inf, math.inf

    def _impose(self, bounds: Bounds) -> None:
        ranges: dict[int, tuple[float, float]] = {}
        for terms, bound in bounds.items():
            upward = terms[0][1] > 0
            row = self._row(terms if upward else negated(terms))
            low, high = ranges.get(row) or self._range(row)
            slack = _float(bound - total(terms, self._system.marking))
            ranges[row] = (max(low, slack), high) if upward else (low, -slack)
        for row in ranges.keys() | self._imposed.keys():
            if ranges.get(row) != self._imposed.get(row):
                self._program.changeRowBounds(row, *(ranges.get(row) or self._range(row)))
        self._imposed = ranges
        if self._dead_seen != len(dead := self.knowledge.dead):
            self._dead_seen = len(dead)
            for column, rules in enumerate(self._rules):
                if all(t in dead for t in rules):
                    self._program.changeColBounds(column, 0, 0)

    def _solution(self) -> Solution:
        found = self._program.getSolution()
        marking = list(map(add, self._start, found.row_value))
        fired = [
            (rules, count) for rules, count in zip(self._rules, found.col_value, strict=False) if count > 1e-7
        ]
        return Solution(marking, {t: count for rules, count in fired for t in rules})

    def _refutation(self, bounds: Bounds, facts: Mapping[SparseVector, Fact]) -> Refutation | None:
        for multiples in self._multipliers(bounds):
            weights: dict[int, int] = {}
            for terms, times in multiples.items():
                for p, weight in terms:
                    weights[p] = weights.get(p, 0) - times * weight
            used = {terms: times for terms, times in multiples.items() if terms in bounds}
            flow = tuple(sorted(pair for pair in weights.items() if pair[1]))
            gap = sum(times * bounds[terms] for terms, times in used.items()) + total(
                flow, self._system.marking
            )
            if gap <= 0 or not all(terms in used or _is_one_place(terms) for terms in multiples):
                continue
            proof = [(facts[terms], times) for terms, times in used.items() if terms in facts]
            if flow:
                divisor = math.gcd(*weights.values())
                fact = self.knowledge.never_falling(tuple((p, weight // divisor) for p, weight in flow))
                if fact is None:
                    continue
                proof.insert(0, (fact, divisor))
            assumptions = [
                (AtLeast(terms, bounds[terms]), n) for terms, n in used.items() if terms not in facts
            ]
            return Refutation(assumptions, proof)
        return None

    def _multipliers(self, bounds: Bounds) -> list[dict[SparseVector, int]]:
        """Candidates for the multiples of the lower bounds that contradict the state equation."""
        import numpy as np

        for row, (low, high) in self._imposed.items():
            if low > high:
                return [{self._sums[row]: 1, negated(self._sums[row]): 1}]
        _, has_ray, ray = self._program.getDualRay()
        rows: Any = np.flatnonzero(np.abs(ray) > 1e-9 * np.abs(ray).max()) if has_ray else []
        if not len(rows):
            # A row with no entries is refuted with no simplex step, and so with no ray.
            return [{terms: 1} for terms, bound in bounds.items() if not self._combined(terms)]
        values = ray[rows] / np.abs(ray[rows]).min()
        candidates = []
        for largest_denominator in (10**3, 10**6):
            numerators, _ = highs.nearest_integers(values.tolist(), largest_denominator)
            sums = [(self._sums[rows[index]], times) for index, times in numerators.items()]
            candidates.append({terms if times > 0 else negated(terms): abs(times) for terms, times in sums})
            if all(value == round(value) for value in values.tolist()):
                break
        return candidates


def _is_one_place(terms: SparseVector) -> bool:
    return len(terms) == 1 and terms[0][1] > 0


def _float(number: int) -> float:
    return float(max(-_LARGEST_FLOAT, min(_LARGEST_FLOAT, number)))
