"""Listing from the native engine's factored result."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.matrix import SparseVector
from petri_tss.tss.rays.results import Form

_BATCH = 256
_SORTED_WHOLE = 1000  # up to this count, a short list is the start of the long one
_LEAST_ENTRIES = 100_000
# Seconds and bytes that an entry may cost from here to the output file; listing must leave room for them.
_SPARSE_COST = (1 / 1_500_000, 120)
_DENSE_COST = (1 / 5_000_000, 60)
_ENTRIES_FOR_A_VECTOR = 8


class Factored:
    """A source that expands its vectors on demand."""

    def __init__(self, kernel: Any, expressions: Any, searches: list[Any], width: int, count: int) -> None:
        self._kernel = kernel
        self._expressions = expressions
        self._searches = searches
        self._width = width
        self._count = count

    def _walk(self) -> Any:
        return self._kernel.Walk(self._expressions, self._searches)

    def __iter__(self) -> Iterator[SparseVector]:
        walk, more = self._walk(), True
        while more:
            batch = self._kernel.Listing(self._width)
            more = walk.take(batch, _BATCH, _LEAST_ENTRIES, 0, Budget(max_memory=sys.maxsize))
            yield from batch.sparse()

    def _listing(self, limit: int | None, as_dense: bool, budget: Budget) -> Any:
        listing = self._kernel.Listing(self._width)
        kept = min(self._count if limit is None else limit, sys.maxsize)
        if kept:
            room = _room(_DENSE_COST if as_dense else _SPARSE_COST, budget)
            overhead = self._width if as_dense else _ENTRIES_FOR_A_VECTOR
            most = self._count if self._count <= _SORTED_WHOLE else kept
            with suppress(LimitReached):
                self._walk().take(listing, most, room, overhead, budget.share(0.6))
            listing.sort(as_dense, kept)
        return listing

    def first(self, limit: int | None, budget: Budget) -> list[SparseVector]:
        return list(self._listing(limit, False, budget).sparse())

    def dense(self, limit: int | None, budget: Budget) -> list[tuple[int, ...]]:
        return list(self._listing(limit, True, budget).dense())

    def forms(self, room: int, budget: Budget) -> list[Form] | None:
        try:
            forms = self._walk().forms(room, budget)
        except LimitReached:
            return None
        return None if forms is None else [_form(*form) for form in forms]


def _room(cost: tuple[float, int], budget: Budget) -> int:
    seconds, size = cost
    return max(_LEAST_ENTRIES, int(min(budget.remaining() / seconds, budget.free_memory() / size)))


def _form(fixed: SparseVector, choices: Any) -> Form:
    return Form(fixed, tuple(tuple(sorted(_form(*inner) for inner in choice)) for choice in choices))
