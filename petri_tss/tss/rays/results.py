"""The settings and the result of a search for minimal solutions."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from heapq import nsmallest
from typing import Any, NamedTuple, Protocol

from petri_tss.budget import Budget
from petri_tss.tss.listing import Order, new_listing
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rows import FirstRows, Rows

SORTED_WHOLE = 1000
"""Up to this count, a short list is the start of the long one."""

_LEAST_ENTRIES = 100_000
_ENTRIES_FOR_A_VECTOR = 8

CoreSolver = Callable[[SparseMatrix, Budget], list[SparseVector]]
"""Returns every minimal solution of a hard block, or raises `LimitReached`."""


class Optimisations(NamedTuple):
    """Switches that change the speed and never the set.

    `order` takes the cheapest equation next. `diagonalise` eliminates first; None lets the engine decide.
    `bound` rejects a pair whose support is too large for the rank. The other two are for the native engine:
    `compress` shrinks and factors the system first, and `race` runs the sparse search and the
    decision diagrams beside the dense search.
    """

    order: bool = True
    diagonalise: bool | None = None
    bound: bool = True
    compress: bool = True
    race: bool = True


class Statistics(NamedTuple):
    """Pairs of opposite sign, and how many their bits alone rejected, or a search for a third ray."""

    candidates: int = 0
    beyond_bound: int = 0
    not_minimal: int = 0


class Form(NamedTuple):
    """A set of vectors: `fixed` plus one alternative from each choice, each up to a common factor."""

    fixed: SparseVector
    choices: tuple[tuple["Form", ...], ...]


class Purpose(NamedTuple):
    """What a list is for: the seconds and bytes that an entry may cost from here to its end.

    Listing leaves room for them. A list for `streaming` need not be held, and is then not sorted.
    """

    order: Order
    seconds: float
    size: int
    streaming: bool = False

    def room(self, budget: Budget) -> int:
        """How many entries the budget allows."""
        entries = min(budget.remaining() / self.seconds, budget.free_memory() / self.size)
        return max(_LEAST_ENTRIES, int(entries))

    def is_short_of_time(self, budget: Budget) -> bool:
        return budget.remaining() / self.seconds < budget.free_memory() / self.size

    def overhead(self, width: int) -> int:
        """What a vector costs beyond its non-zero entries, in entries."""
        if self.order is not Order.AS_DENSE:
            return _ENTRIES_FOR_A_VECTOR
        return width // 4 if self.streaming else width


SPARSE_OBJECTS = Purpose(Order.BY_SIZE, 1 / 1_500_000, 120)
DENSE_OBJECTS = Purpose(Order.AS_DENSE, 1 / 1_500_000, 60)
SPARSE_TEXT = Purpose(Order.BY_SIZE, 1 / 5_000_000, 16, streaming=True)
ARRAYS = Purpose(Order.BY_SIZE, 1 / 10_000_000, 48)
DENSE_TEXT = SPARSE_TEXT._replace(order=Order.AS_DENSE)


class Source(Protocol):
    """Where a `RaySet` gets its vectors. The questions raise `LimitReached`."""

    def __iter__(self) -> Iterator[SparseVector]: ...

    def rows(self, wanted: int, count: int, purpose: Purpose, budget: Budget) -> Rows:
        """`wanted` of its `count` vectors, or as many as the budget allows."""

    def shortest(self, most: int, ceiling: int, budget: Budget, *, patient: bool = True) -> Any:
        """A listing of the `most` shortest vectors that have at most `ceiling` entries.

        Where compression shared an unknown among others, sizes do not add up, and this can take exponential
        time. Unless it is `patient`, it then soon gives None.
        """

    def cheap(self, costs: Sequence[int], most: int, ceiling: int, budget: Budget) -> Sequence[SparseVector]:
        """The `most` vectors whose unknowns cost least, up to `ceiling`. A shared one may count twice."""

    def uses(self, budget: Budget) -> list[int]:
        """For each unknown, how many vectors have it."""

    def forms(self, room: int, budget: Budget) -> list[Form] | None: ...


@dataclass(frozen=True)
class RaySet:
    """The minimal solutions of a system, counted without being listed. Iterating yields them lazily.

    If a limit stopped the work, `stopped_by` names it, `count` is None, and the set holds some true minimal
    solutions. `covered` is the unknowns in some solution of the whole system, or None if not known.
    """

    count: int | None
    covered: frozenset[int] | None
    stopped_by: str | None
    statistics: Statistics
    source: Source = field(repr=False)
    width: int

    def __iter__(self) -> Iterator[SparseVector]:
        return iter(self.source)

    def rows(self, limit: int | None, purpose: Purpose, budget: Budget) -> Rows:
        """Up to `limit` vectors; fewer if the budget cannot hold them."""
        count = len(self.source.all) if isinstance(self.source, Listed) else self.count or 0
        return self.source.rows(count if limit is None else min(limit, count), count, purpose, budget)

    def joined(self, more: Iterable[SparseVector]) -> "RaySet":
        """A partial set with further members."""
        return replace(self, source=Listed(Rows.of({*self, *more}, self.width, Order.BY_SIZE)))

    def first(self, limit: int | None, budget: Budget | None = None) -> list[SparseVector]:
        """Up to `limit` vectors, the short ones first; fewer if the budget cannot hold them."""
        return list(self.rows(limit, SPARSE_OBJECTS, budget or Budget()))

    def dense(self, limit: int | None, budget: Budget | None = None) -> list[tuple[int, ...]]:
        """As `first`, but dense and in lexicographic order."""
        return list(self.rows(limit, DENSE_OBJECTS, budget or Budget()).dense(self.width))

    def forms(self, room: int, budget: Budget | None = None) -> list[Form] | None:
        """The whole set in factored form, or None if it has none within `room` terms."""
        return self.source.forms(room, budget or Budget())


class Listed:
    """A source that holds `all` its vectors, in the order of a sparse list."""

    def __init__(self, rows: Rows) -> None:
        self.all = rows

    def __iter__(self) -> Iterator[SparseVector]:
        return iter(self.all)

    def _checked(self, budget: Budget) -> Iterator[SparseVector]:
        for vector in self.all:
            budget.check()
            yield vector

    def rows(self, wanted: int, count: int, purpose: Purpose, budget: Budget) -> Rows:
        if purpose.order is Order.AS_DENSE:
            return FirstRows(Rows.of(self.all, self.all.width, purpose.order), wanted)
        return FirstRows(self.all, wanted)

    def shortest(self, most: int, ceiling: int, budget: Budget, *, patient: bool = True) -> Any:
        within = (vector for vector in self._checked(budget) if len(vector) <= ceiling)
        return new_listing(self.all.width, vectors=nsmallest(most, within, key=len))

    def cheap(self, costs: Sequence[int], most: int, ceiling: int, budget: Budget) -> Sequence[SparseVector]:
        def cost(vector: SparseVector) -> int:
            return sum(costs[unknown] for unknown, _ in vector)

        return nsmallest(
            most, (vector for vector in self._checked(budget) if cost(vector) <= ceiling), key=cost
        )

    def uses(self, budget: Budget) -> list[int]:
        totals = [0] * self.all.width
        for vector in self._checked(budget):
            for unknown, _ in vector:
                totals[unknown] += 1
        return totals

    def forms(self, room: int, budget: Budget) -> None:
        return None
