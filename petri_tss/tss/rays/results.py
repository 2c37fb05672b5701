"""The settings and the result of a search for minimal solutions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix, SparseVector, dense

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


class Source(Protocol):
    """Where a `RaySet` gets its vectors."""

    def __iter__(self) -> Iterator[SparseVector]: ...

    def first(self, limit: int | None, budget: Budget) -> list[SparseVector]: ...

    def dense(self, limit: int | None, budget: Budget) -> list[tuple[int, ...]]: ...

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
    _source: Source = field(repr=False)

    def __iter__(self) -> Iterator[SparseVector]:
        return iter(self._source)

    def first(self, limit: int | None, budget: Budget | None = None) -> list[SparseVector]:
        """Up to `limit` vectors, the short ones first; fewer if the budget cannot hold them."""
        return self._source.first(limit, budget or Budget())

    def dense(self, limit: int | None, budget: Budget | None = None) -> list[tuple[int, ...]]:
        """As `first`, but dense and in lexicographic order."""
        return self._source.dense(limit, budget or Budget())

    def forms(self, room: int, budget: Budget | None = None) -> list[Form] | None:
        """The whole set in factored form, or None if it has none within `room` terms."""
        return self._source.forms(room, budget or Budget())


class Listed:
    """A source that holds every vector."""

    def __init__(self, vectors: Sequence[SparseVector], width: int) -> None:
        self._vectors = sorted(vectors, key=lambda vector: (len(vector), [index for index, _ in vector]))
        self._width = width

    def __iter__(self) -> Iterator[SparseVector]:
        return iter(self._vectors)

    def first(self, limit: int | None, budget: Budget) -> list[SparseVector]:
        return self._vectors[:limit]

    def dense(self, limit: int | None, budget: Budget) -> list[tuple[int, ...]]:
        return sorted(tuple(dense(vector, self._width)) for vector in self._vectors[:limit])

    def forms(self, room: int, budget: Budget) -> None:
        return None
