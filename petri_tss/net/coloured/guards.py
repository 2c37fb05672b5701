"""What a guard leaves for one variable, once some others are bound."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from petri_tss.net.coloured.evaluation import Bindings, Column
from petri_tss.net.coloured.sorts import size_of
from petri_tss.net.coloured.terms import And, Comparison, Not, Or, Relation, Successor, Term, Tuple, Variable

_OPPOSITE: dict[Relation, Relation] = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_MIRRORED: dict[Relation, Relation] = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_MOST_INTERVALS = 16


class Intervals(NamedTuple):
    """For each binding (a column), the colours from each of `starts` up to the `stops` beside it.

    No colour outside them can satisfy the guard. If they are `exact`, every colour inside does.
    """

    starts: Column
    stops: Column
    exact: bool


def conjuncts(guard: Term, holds: bool = True) -> list[Term]:
    """Guards that together say the same, with negations pushed down and equal tuples taken apart."""
    parts = guard.parts
    if isinstance(guard, Not):
        return conjuncts(parts[0], not holds)
    if isinstance(guard, And | Or):
        each = [conjuncts(part, holds) for part in parts]
        if isinstance(guard, And) == holds or len(each) == 1:
            return [conjunct for group in each for conjunct in group]
        return [Or(group[0] if len(group) == 1 else And(group) for group in each)]
    if not isinstance(guard, Comparison):
        return [guard if holds else Not(guard)]
    left, right = parts
    relation = guard.relation if holds else _OPPOSITE[guard.relation]
    tuples = isinstance(left, Tuple) and isinstance(right, Tuple)
    if relation == "=" and tuples and [a.sort for a in left.parts] == [b.sort for b in right.parts]:
        return conjuncts(And(Comparison(a, "=", b) for a, b in zip(left.parts, right.parts, strict=True)))
    return [Comparison(left, relation, right)]


def atoms(guard: Term) -> Iterator[Term]:
    if isinstance(guard, And | Or):
        for part in guard.parts:
            yield from atoms(part)
    else:
        yield guard


def candidates(guard: Term, variable: Variable, bound: Bindings) -> Intervals:
    """Disjoint intervals. A part of the guard that cannot be solved for `variable` allows every colour."""
    size = size_of(variable.sort)
    everything = Intervals(np.zeros((1, bound.count), np.int64), np.full((1, bound.count), size), True)
    if guard.variables <= bound.columns.keys():
        return everything._replace(stops=everything.stops * bound.value(guard))
    if isinstance(guard, And | Or):
        parts = (candidates(part, variable, bound) for part in guard.parts)
        return reduce(_intersection if isinstance(guard, And) else _union, parts)
    if isinstance(guard, Comparison):
        left, right = guard.parts
        for side, relation, other in (
            (left, guard.relation, right),
            (right, _MIRRORED[guard.relation], left),
        ):
            steps = 0
            while isinstance(side, Successor):
                steps += side.steps
                side = side.parts[0]
            if side is variable and other.variables <= bound.columns.keys():
                return _turned_back(
                    _solutions(relation, bound.value(other), size), steps % max(1, size), size
                )
    return everything._replace(exact=False)


def _solutions(relation: Relation, value: Column, size: int) -> Intervals:
    first, last = np.zeros_like(value), np.full_like(value, size)
    starts, stops = {
        "=": ([value], [value + 1]),
        "!=": ([first, value + 1], [value, last]),
        "<": ([first], [value]),
        "<=": ([first], [value + 1]),
        ">": ([value + 1], [last]),
        ">=": ([value], [last]),
    }[relation]
    return Intervals(np.array(starts), np.array(stops), True)


def _turned_back(intervals: Intervals, steps: int, size: int) -> Intervals:
    if not steps:
        return intervals
    starts, stops = (np.concatenate([end - steps, end - steps + size]).clip(0, size) for end in intervals[:2])
    return _tidied(starts, stops, True)


def _intersection(a: Intervals, b: Intervals) -> Intervals:
    shape = (len(a.starts) * len(b.starts), a.starts.shape[1])
    starts = np.maximum(a.starts[:, None], b.starts).reshape(shape)
    stops = np.minimum(a.stops[:, None], b.stops).reshape(shape)
    return _tidied(starts, stops, a.exact and b.exact)


def _union(a: Intervals, b: Intervals) -> Intervals:
    return _tidied(np.vstack([a.starts, b.starts]), np.vstack([a.stops, b.stops]), a.exact and b.exact)


def _tidied(starts: Column, stops: Column, exact: bool) -> Intervals:
    """The same colours in disjoint intervals, or a few more colours if that takes too many."""
    stops = np.where(stops > starts, stops, 0)
    if len(starts) > 1:
        starts, stops = _reordered(starts, stops, starts)
        starts[1:] = np.maximum(starts[1:], np.maximum.accumulate(stops)[:-1])
        empty = stops <= starts
        starts, stops = _reordered(starts, np.where(empty, 0, stops), empty)
        needed = max(1, int((~empty).sum(axis=0).max(initial=0)))
        if needed > _MOST_INTERVALS:
            needed, exact = _MOST_INTERVALS, False
            stops[needed - 1] = stops[needed - 1 :].max(axis=0)
        starts, stops = starts[:needed], stops[:needed]
    return Intervals(starts, np.maximum(starts, stops), exact)


def _reordered(starts: Column, stops: Column, keys: Column) -> tuple[Column, Column]:
    order = np.argsort(keys, axis=0, kind="stable")
    return np.take_along_axis(starts, order, 0), np.take_along_axis(stops, order, 0)
