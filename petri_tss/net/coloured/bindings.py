"""The bindings of a transition, found from its guard one variable at a time."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from petri_tss.budget import Budget
from petri_tss.errors import UnsupportedError
from petri_tss.net.coloured.evaluation import Bindings, Column
from petri_tss.net.coloured.guards import Intervals, atoms, candidates, conjuncts
from petri_tss.net.coloured.model import ColouredArc
from petri_tss.net.coloured.sorts import size_of
from petri_tss.net.coloured.terms import And, Comparison, Term, Variable

MAX_VARIABLES = 100
FEW_STEPS = 1 << 20
_BLOCK = 1 << 14


class Count(NamedTuple):
    """If it is not `exact`, there are at least so many."""

    bindings: int
    exact: bool = True


class BindingSearch:
    """Variables that no conjunct of the guard links are independent, so each linked group is solved alone."""

    def __init__(self, variables: Collection[Variable], guard: Term, budget: Budget) -> None:
        if len(variables) > MAX_VARIABLES:
            raise UnsupportedError(f"there are more variables than the limit of {MAX_VARIABLES}")
        self.variables = sorted(variables, key=lambda variable: variable.name)
        self._budget = budget
        groups: list[tuple[frozenset[Variable], list[Term]]] = [(frozenset(), [])]
        groups += [(each.variables, []) for each in self.variables]
        for conjunct in conjuncts(guard):
            linked = [group for group in groups if group[0] & conjunct.variables] or groups[:1]
            if len(linked) > 1:
                groups = [group for group in groups if not group[0] & conjunct.variables]
                members = frozenset().union(*(members for members, _ in linked))
                groups.append((members, [part for _, parts in linked for part in parts]))
                linked = groups[-1:]
            linked[0][1].append(conjunct)
        self._groups = [
            _Group([each for each in self.variables if each in members], And(parts), budget)
            for members, parts in groups
        ]

    def count(self, most: int) -> Count:
        """There is room for `most`. It gives up after trying as many, or soon after finding more."""
        counts = [group.count(most) for group in self._groups]
        if Count(0) in counts:
            return Count(0)
        return Count(math.prod(count.bindings for count in counts), all(count.exact for count in counts))

    def bindings(self) -> Bindings:
        """All of them, in the order of the colours of `variables`. Call it once `count` has found room."""
        columns: dict[Variable, Column] = {}
        total = 1
        for group in self._groups:
            blocks = list(group.blocks())
            count = sum(block.count for block in blocks)
            if not count:
                return Bindings({each: np.zeros(0, np.int64) for each in self.variables}, 0, self._budget)
            found = {each: np.concatenate([block.columns[each] for block in blocks]) for each in group.order}
            columns = {each: np.repeat(column, count) for each, column in columns.items()}
            columns |= {each: np.tile(column, total) for each, column in found.items()}
            total *= count
        result = Bindings(columns, total, self._budget)
        return (
            result.selected(np.lexsort([columns[each] for each in self.variables[::-1]]))
            if columns
            else result
        )


def search_of(arcs: Iterable[ColouredArc], guard: Term, budget: Budget) -> BindingSearch:
    return BindingSearch(guard.variables.union(*(arc.tokens.variables for arc in arcs)), guard, budget)


class _Group:
    """Linked variables, which are bound depth first and a block of partial bindings at a time."""

    def __init__(self, variables: list[Variable], guard: Term, budget: Budget) -> None:
        self.order = _order(variables, guard, budget)
        self._guard = guard
        self._start = Bindings({}, 1, budget)

    def count(self, most: int) -> Count:
        found = steps = 0
        for more, tried in self._counts(self._start, np.ones(1, object)):
            found, steps = found + more, steps + tried
            if steps > (FEW_STEPS if found > most else max(FEW_STEPS, most)):
                return Count(found, exact=False)
        return Count(found)

    def blocks(self, bound: Bindings | None = None) -> Iterator[Bindings]:
        bound = bound or self._start
        if len(bound.columns) == len(self.order):
            yield bound.selected(np.flatnonzero(bound.value(self._guard)))
            return
        for _, block in self._extended(bound, self._candidates(bound)):
            yield from self.blocks(block)

    def _counts(self, bound: Bindings, copies: Column) -> Iterator[tuple[int, int]]:
        """Bindings found and steps taken. Each row of `bound` stands for its number of `copies`."""
        if len(bound.columns) == len(self.order):
            yield int(copies[bound.value(self._guard) > 0].sum()), 0
            return
        intervals = self._candidates(bound)
        if intervals.exact and len(bound.columns) + 1 == len(self.order):
            yield int((copies * (intervals.stops - intervals.starts).sum(axis=0).astype(object)).sum()), 0
            return
        for rows, block in self._extended(bound, intervals):
            yield from self._counts(*self._representatives(block, copies[rows]))
            yield 0, block.count

    def _representatives(self, bound: Bindings, copies: Column) -> tuple[Bindings, Column]:
        """Rows that agree on the finished tests, and on the variables of the others, have equal futures."""
        finished = [atom for atom in atoms(self._guard) if atom.variables <= bound.columns.keys()]
        needed = frozenset().union(*(atom.variables for atom in {*atoms(self._guard)}.difference(finished)))
        if not needed or not finished or needed >= bound.columns.keys():
            return bound, copies
        keys = [bound.value(term) for term in (*finished, *needed.intersection(bound.columns))]
        order = np.lexsort(keys)
        starts = np.flatnonzero(reduce(np.logical_or, (np.diff(key[order], prepend=-1) for key in keys)))
        return bound.selected(order[starts]), np.add.reduceat(copies[order], starts)

    def _candidates(self, bound: Bindings) -> Intervals:
        return candidates(self._guard, self.order[len(bound.columns)], bound)

    def _extended(self, bound: Bindings, intervals: Intervals) -> Iterator[tuple[Column, Bindings]]:
        """Blocks that bind the next variable too, each after the rows of `bound` that it extends."""
        variable = self.order[len(bound.columns)]
        stops = intervals.stops.ravel()
        ends = np.cumsum(stops - intervals.starts.ravel())
        total = int(ends[-1])
        for first in range(0, total, _BLOCK):
            bound.budget.check()
            numbers = np.arange(first, min(total, first + _BLOCK))
            within = np.searchsorted(ends, numbers, side="right")
            rows, colours = within % bound.count, stops[within] - (ends[within] - numbers)
            yield rows, Bindings({**bound.selected(rows).columns, variable: colours}, len(rows), bound.budget)


def _order(variables: list[Variable], guard: Term, budget: Budget) -> list[Variable]:
    """Next comes a variable that an equation fixes, else one that completes most tests, else the smallest."""
    tests = Counter(
        (atom.variables, isinstance(atom, Comparison) and atom.relation == "=") for atom in atoms(guard)
    )
    order: list[Variable] = []
    while len(order) < len(variables):
        budget.check()
        fixed: set[Variable] = set()
        completed: Counter[Variable] = Counter()
        for (used, is_equation), number in tests.items():
            if len(missing := used.difference(order)) == 1:
                completed.update(dict.fromkeys(missing, number))
                fixed |= missing if is_equation else set()
        unbound = [each for each in variables if each not in order]
        order.append(min(unbound, key=lambda each: (each not in fixed, -completed[each], size_of(each.sort))))
    return order
