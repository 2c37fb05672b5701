"""The value of a term under many bindings at once."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.net.coloured import terms
from petri_tss.net.coloured.sorts import INTEGER, size_of, sort_name
from petri_tss.net.coloured.terms import Term, Variable

Column = NDArray[Any]

_OPERATIONS: dict[str, Callable[[Column, Column], Column]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "div": operator.floordiv,
    "mod": operator.mod,
}
_SMALL_COUNT = 1 << 31  # sums of these fit a machine word; larger ones are Python's integers
_MAX_DIGITS = 4000
_ENTRIES_PER_BLOCK = 1 << 16
_BYTES_PER_ENTRY = 100
_ALWAYS_AFFORDABLE = 1 << 19


class Tokens(NamedTuple):
    """A multiset for each binding, as entries in any order. A colour may have several, which add up."""

    rows: Column
    colours: Column
    counts: Column

    def merged(self, combine: np.ufunc = np.add) -> "Tokens":
        """In order of row and colour, with one entry for each pair whose count is positive."""
        if not len(self.rows):
            return self
        keys = self.rows * (int(self.colours.max()) + 1) + self.colours
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        counts = combine.reduceat(self.counts[order], starts)
        kept = counts > 0
        firsts = order[starts[kept]]
        return Tokens(self.rows[firsts], self.colours[firsts], counts[kept])


def joined(parts: Iterable[Tokens]) -> Tokens:
    nothing = np.zeros(0, np.int64)
    return Tokens(*map(np.concatenate, zip((nothing,) * 3, *parts, strict=True)))


class Bindings:
    """`count` bindings, as a column of colours for each variable."""

    def __init__(self, columns: Mapping[Variable, Column], count: int, budget: Budget) -> None:
        self.columns = columns
        self.count = count
        self.budget = budget

    def selected(self, rows: Column) -> "Bindings":
        columns = {variable: column[rows] for variable, column in self.columns.items()}
        return Bindings(columns, len(rows), self.budget)

    def blocks(self, width: int) -> Iterator["Bindings"]:
        """In parts that are small enough for terms of that width."""
        step = max(1, _ENTRIES_PER_BLOCK // max(1, width))
        for first in range(0, self.count, step):
            yield self.selected(np.arange(first, min(self.count, first + step)))

    def value(self, term: Term) -> Column:
        """Of a single term, under each binding."""
        self.budget.check()
        parts = term.parts
        match term:
            case Variable():
                return self.columns[term]
            case terms.Constant():
                return np.full(self.count, term.value, object if term.sort == INTEGER else np.int64)
            case terms.Successor():
                return np.asarray((self.value(parts[0]) + term.steps) % max(1, size_of(term.sort)))
            case terms.Image():
                return np.asarray(term.table, np.int64)[self.value(parts[0])]
            case terms.Tuple():
                colours = np.zeros(self.count, np.int64)
                for part in parts:
                    colours = colours * size_of(part.sort) + self.value(part)
                return colours
            case terms.Arithmetic():
                return _arithmetic(self.value(parts[0]), term.operator, self.value(parts[1]))
            case terms.Cardinality():
                rows, colours, counts = self.tokens(parts[0])
                if len(parts) > 1:
                    counts = counts * (colours == self.value(parts[1])[rows])
                totals = np.zeros(self.count, object)
                np.add.at(totals, rows, counts.astype(object))
                return totals
        return self._truth(term).astype(np.int64)

    def _truth(self, guard: Term) -> Column:
        values = map(self.value, guard.parts)
        match guard:
            case terms.Comparison():
                return _OPERATIONS[guard.relation](*values)
            case terms.Among():
                return np.isin(next(values), guard.colours)
            case terms.Not():
                return np.asarray(next(values) == 0)
            case terms.And():
                return reduce(np.logical_and, values, np.ones(self.count, bool))
        return reduce(np.logical_or, values, np.zeros(self.count, bool))

    def tokens(self, term: Term) -> Tokens:
        """The multiset under each binding."""
        self._afford(term)
        if term.single:
            return Tokens(np.arange(self.count), self.value(term), np.ones(self.count, np.int64))
        parts = term.parts
        match term:
            case terms.All():
                each = np.arange(term.width) if term.colours is None else np.asarray(term.colours, np.int64)
                rows = np.repeat(np.arange(self.count), len(each))
                return Tokens(rows, np.tile(each, self.count), np.ones(len(rows), np.int64))
            case terms.Scaled():
                times, tokens = self.value(parts[0]), self.tokens(parts[1])
                if times.min(initial=0) < 0:
                    raise InputError("a number of tokens is negative")
                return tokens._replace(counts=_product(_narrowed(times)[tokens.rows], tokens.counts))
            case terms.Difference():
                left, right = map(self.tokens, parts)
                return joined([left, right._replace(counts=-right.counts)]).merged()
            case terms.Tuple():
                result = self.tokens(parts[0])
                for part in parts[1:]:
                    result = self._paired(result, self.tokens(part).merged(), size_of(part.sort))
                return result
        return joined(map(self.tokens, parts))

    def _paired(self, left: Tokens, right: Tokens, right_size: int) -> Tokens:
        """Each entry of `left` with each entry that the same binding has in `right`, which is merged."""
        starts = np.searchsorted(right.rows, np.arange(self.count + 1))
        partners = np.diff(starts)[left.rows]
        first = np.repeat(np.arange(len(partners)), partners)
        second = starts[left.rows[first]] + np.arange(len(first)) - (np.cumsum(partners) - partners)[first]
        colours = left.colours[first] * right_size + right.colours[second]
        return Tokens(left.rows[first], colours, _product(left.counts[first], right.counts[second]))

    def _afford(self, term: Term) -> None:
        self.budget.check()
        entries = max(1, self.count) * term.width
        if entries > _ALWAYS_AFFORDABLE and entries * _BYTES_PER_ENTRY > self.budget.free_memory():
            raise UnsupportedError(
                f"a multiset of {term.width:,} tokens of the sort {sort_name(term.sort)[:60]!r} "
                "needs more than --max-memory allows"
            )


def _arithmetic(left: Column, sign: str, right: Column) -> Column:
    if sign == "*":
        return _product(left, right).astype(object)
    if sign in ("div", "mod") and not (np.all(left >= 0) and np.all(right > 0)):
        raise UnsupportedError(f"{sign} is applied to a negative number or divides by zero")
    return _OPERATIONS[sign](left, right)


def _narrowed(counts: Column) -> Column:
    return counts.astype(np.int64) if counts.max(initial=0) < _SMALL_COUNT else counts


def _product(left: Column, right: Column) -> Column:
    largest = int(np.abs(left).max(initial=0)) * int(np.abs(right).max(initial=0))
    if largest < _SMALL_COUNT:
        return np.asarray(left * right)
    if largest >= 10**_MAX_DIGITS:
        raise UnsupportedError(f"a number is longer than the limit of {_MAX_DIGITS:,} digits")
    return np.asarray(left.astype(object) * right.astype(object))
