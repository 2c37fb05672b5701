"""Lists and folds over the native engine's factored result."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.listing import new_listing
from petri_tss.tss.matrix import SparseVector
from petri_tss.tss.rays.results import SORTED_WHOLE, Form, Purpose
from petri_tss.tss.rows import Rows, StreamedRows, ahead, walked_blocks
from petri_tss.tss.signs import Split

_BATCH = 256
_MOST_VISITED = 1_000_000
_TICKS_OF_PATIENCE = 20_000_000
_MOST_ENTRIES_SORTED = 20_000_000  # when a longer list can be streamed
_ENTRIES_WORTH_THREADS = 300_000
_MOST_SHARES = 8  # each passes over the vectors of all the others
_FASTEST_ENTRIES_A_SECOND = 20_000_000
_MOST_ENTRIES_STREAMED = 1 << 40


class Factored:
    """A source that expands its vectors on demand. `loops` of those that the searches hold are left out."""

    def __init__(self, kernel: Any, expressions: Any, searches: list[Any], system: Split, loops: int) -> None:
        self._kernel = kernel
        self._expressions = expressions
        self._searches = searches
        self._system = system
        self._loops = loops

    @cached_property
    def _meanings(self) -> Any:
        meanings = self._system.meanings
        return meanings and self._kernel.Matrix(meanings.rows, meanings.width)

    def _walk(self) -> Any:
        return self._kernel.Walk(self._expressions, self._searches, self._meanings)

    def count(self, budget: Budget) -> int:
        total: int = sum(self._expressions.count(search, budget) for search in self._searches)
        return total - self._loops

    def __iter__(self) -> Iterator[SparseVector]:
        for listing, start, stop, _ in walked_blocks(self._walk(), self._system.width, sys.maxsize, _BATCH):
            yield from listing.sparse(start, stop)

    def rows(self, wanted: int, count: int, purpose: Purpose, budget: Budget) -> Rows:
        width = self._system.width
        listing = new_listing(width, purpose.order)
        rows = Rows(listing, width, budget.threads)
        most = count if wanted and count <= SORTED_WHOLE else min(wanted, sys.maxsize)
        room, overhead = purpose.room(budget), purpose.overhead(width)
        with suppress(LimitReached):
            walk, share = self._walk(), budget.share(0.6)
            walk.take(listing, min(most, SORTED_WHOLE), room, overhead, share)
            if purpose.streaming and 0 < len(listing) < wanted:
                entries = wanted * (listing.entries // len(listing) + overhead)
                reach = min(budget.remaining() * _FASTEST_ENTRIES_A_SECOND, _MOST_ENTRIES_STREAMED)
                if min(room, _MOST_ENTRIES_SORTED) < entries <= reach:
                    return StreamedRows(rows, wanted, self._walk, budget)
                room = min(room, 2 * _MOST_ENTRIES_SORTED)
                # A diagram solves for each vector that it passes, so its shares would each do all the work.
                is_dense = any(search.is_dense for search in self._searches)
                if is_dense and wanted == count and _ENTRIES_WORTH_THREADS < entries <= room:
                    return Rows(self._whole(purpose, room, share), width, budget.threads)
            walk.take(listing, most, room, overhead, share)
        listing.sort(min(wanted, len(listing)), budget.threads)
        return rows

    def _whole(self, purpose: Purpose, room: int, budget: Budget) -> Any:
        """The sorted listing of all the vectors, of which each thread expands a share."""
        width, shares = self._system.width, min(budget.threads, _MOST_SHARES)

        def listed(share: int) -> Any:
            listing, walk = new_listing(width, purpose.order), self._walk()
            walk.keep_share(share, shares)
            with suppress(LimitReached):
                walk.take(listing, sys.maxsize, room, purpose.overhead(width), budget)
            listing.sort(len(listing), 1)
            return listing

        whole, *others = ahead(listed, range(shares), shares)
        for other in others:
            whole.merge(other)
        return whole

    def shortest(self, most: int, ceiling: int, budget: Budget, *, patient: bool = True) -> Any:
        ticks = sys.maxsize if patient or not self._expressions.has_shared_nodes else _TICKS_OF_PATIENCE
        listing = new_listing(self._system.width)
        is_done = self._walk().cheapest(listing, sizes(self._system), True, most, ceiling, ticks, budget)
        return listing if is_done else None

    def cheap(self, costs: Sequence[int], most: int, ceiling: int, budget: Budget) -> Sequence[SparseVector]:
        if (meanings := self._system.meanings) is not None:
            costs = [sum(costs[unknown] for unknown, _ in meaning) for meaning in meanings.rows]
        listing = new_listing(self._system.width)
        self._walk().cheapest(listing, costs, False, most, ceiling, sys.maxsize, budget)
        vectors: Sequence[SparseVector] = listing.sparse(0, most)
        return vectors

    def uses(self, budget: Budget) -> list[int]:
        totals = [0] * self._system.width
        # Each shared node costs a count of its own, so a short list is quicker to go through.
        visiting = self._expressions.has_shared_nodes and self.count(budget) <= _MOST_VISITED
        for column, uses in enumerate(self._walk().uses(visiting, budget)):
            is_in_a_loop = self._loops > 0 and column in self._system.looping
            for unknown, _ in self._system.meaning(column):
                totals[unknown] += uses - is_in_a_loop
        return totals

    def forms(self, room: int, budget: Budget) -> list[Form] | None:
        try:
            found = self._walk().forms(room, budget)
        except LimitReached:
            return None
        if found is None:
            return None
        forms = []
        for fixed, choices in found:
            columns = set(_columns(fixed, choices))
            if columns.isdisjoint(map(self._system.twins.get, columns)):
                forms.append(self._form(fixed, choices))
            elif choices:  # some of its members are loops, and a form cannot say which
                return None
        return forms

    def _form(self, fixed: SparseVector, choices: Any) -> Form:
        inner = tuple(tuple(sorted(self._form(*side) for side in choice)) for choice in choices)
        return Form(self._system.meant(fixed), inner)


def sizes(system: Split) -> list[int]:
    """For each column, how many unknowns it stands for."""
    return [1] * system.width if system.meanings is None else list(map(len, system.meanings.rows))


def _columns(fixed: SparseVector, choices: Any) -> Iterator[int]:
    yield from (column for column, _ in fixed)
    for choice in choices:
        for alternative in choice:
            yield from _columns(*alternative)
