"""What `find_invariants` returns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.display import Displayable
from petri_tss.errors import LimitReached
from petri_tss.invariants.factored import factored_lines
from petri_tss.net.model import Net
from petri_tss.tss.matrix import SparseVector
from petri_tss.tss.rays.results import ARRAYS, Form, RaySet
from petri_tss.tss.rows import Members, Rows, TupleOnDemand

if TYPE_CHECKING:
    import numpy.typing

Status = Literal["complete", "counted", "partial"]
Side = Literal["p", "t"]
Question = Literal["shortest", "covering"]


@dataclass(frozen=True, slots=True)
class Invariant:
    """Non-zero weights by node id. `tokens` is the weighted sum that a P-invariant keeps.

    It is None for a T-invariant, and where the net has no marking.
    """

    weights: Mapping[str, int]
    tokens: int | None = None


@dataclass(frozen=True)
class Naming:
    """Makes invariants of vectors over the nodes `ids`. Without a `marking` they have no tokens."""

    ids: Sequence[str]
    marking: Sequence[int] | None = None
    modulus: int | None = None

    def __call__(self, vectors: Iterable[SparseVector]) -> Iterator[Invariant]:
        ids, marking, modulus = self.ids, self.marking, self.modulus
        for vector in vectors:
            tokens = None if marking is None else sum([marking[index] * weight for index, weight in vector])
            weights = {ids[index]: weight for index, weight in vector}
            yield Invariant(weights, tokens % modulus if modulus and tokens else tokens)


@dataclass(frozen=True)
class InvariantSet(Displayable):
    """The invariants of one side of a net.

    `status` is "complete" (all are in `invariants`), "counted" (`count` is exact and the list is cut short)
    or "partial" (`stopped_by` names the limit, `count` is None, and each listed vector is still valid).
    `invariants` is made when it is first read; `listed` and `first` do without it.
    Iterating yields every known invariant lazily, past the end of `invariants`.

    The set has the invariants with all of `containing`, a node of each group in `containing_any`, and none of
    `without`. `uncovered` holds the ids of the nodes that are in no invariant which avoids `without`, or is
    None if not known. `participation` says how many of the set have each node, if asked for and known.
    `factored` is the whole set as lines such as "(p1 | p2) + p3", where that is shorter than the list.
    `over` and `basis` say which kind of set this is; `basis` is "support", "hilbert" or "generators".

    With a `question`, the listed ones are the shortest, or a few that cover what the set covers, and `proved`
    says whether that is certain. If the shortest are not, all those of up to `all_up_to` nodes are listed.
    """

    side: Side
    status: Status
    count: int | None
    invariants: TupleOnDemand[Invariant] = TupleOnDemand()  # noqa: RUF009 (a descriptor)
    uncovered: tuple[str, ...] | None = None
    factored: tuple[str, ...] = ()
    over: str = "N"
    basis: str = "support"
    modulus: int | None = None
    containing: tuple[str, ...] = ()
    stopped_by: str | None = None
    containing_any: tuple[tuple[str, ...], ...] = ()
    without: tuple[str, ...] = ()
    question: Question | None = None
    proved: bool = False
    all_up_to: int | None = None
    participation: Mapping[str, int] | None = None
    _naming: Naming = field(default=Naming(()), repr=False, compare=False)
    _forms: Sequence[Form] = field(default=(), repr=False, compare=False)
    _unlisted: RaySet | None = field(default=None, repr=False, compare=False)  # the set, if some are left out

    def __iter__(self) -> Iterator[Invariant]:
        if self._unlisted is not None:
            return self._naming(self._unlisted)
        return iter(self.invariants) if self._rows is None else self._naming(self._rows)

    @property
    def _rows(self) -> Rows | None:
        given = vars(self)["invariants"]
        return given.rows if isinstance(given, Members) else None

    @property
    def nodes(self) -> tuple[str, ...]:
        """The ids of the side's nodes, which are the columns of `to_numpy` and `to_scipy`."""
        return tuple(self._naming.ids)

    @property
    def listed(self) -> int:
        """The length of `invariants`."""
        return len(self.invariants if self._rows is None else self._rows)

    @checks_arguments
    def first(self, limit: int) -> tuple[Invariant, ...]:
        """The start of `invariants`."""
        if self._rows is None:
            return self.invariants[:limit]
        return tuple(self._naming(islice(self._rows, limit)))

    def factored_as(self, names: Sequence[str]) -> tuple[str, ...]:
        """`factored`, with these names in place of the ids."""
        return factored_lines(self._forms, names) if self._forms else self.factored

    @checks_arguments
    def to_numpy(self, budget: Budget | None = None) -> "numpy.typing.NDArray[Any]":
        """A row for each invariant of the whole set, or with a `question` for each listed one.

        The entries are int64, or Python integers if one needs that. Raises `LimitReached` if it does not fit.
        """
        import numpy as np

        budget = budget or Budget()
        values, columns, starts = self._every_row(budget).compressed()
        shape = len(starts) - 1, len(self.nodes)
        if values.itemsize * shape[0] * shape[1] > budget.free_memory():
            raise LimitReached("memory")
        array = np.zeros(shape, values.dtype)
        array[np.repeat(np.arange(shape[0]), np.diff(starts)), columns] = values
        return array

    @checks_arguments
    def to_scipy(self, budget: Budget | None = None) -> Any:
        """`to_numpy` as a `scipy.sparse.csr_array` of int64. Raises `OverflowError` on a larger weight."""
        values, columns, starts = self._every_row(budget or Budget()).compressed()
        if values.dtype == object:
            raise OverflowError(
                "a weight exceeds 64 bits, which scipy cannot hold; to_numpy() keeps it exact"
            )
        return import_module("scipy.sparse").csr_array(
            (values, columns, starts), shape=(len(starts) - 1, len(self.nodes))
        )

    def _every_row(self, budget: Budget) -> Rows:
        if self._unlisted is None or self.question:
            return listed_rows(self)[0]
        if (self.count or 0) > ARRAYS.room(budget):
            raise LimitReached("memory")
        rows = self._unlisted.rows(None, ARRAYS, budget)
        if len(rows) < (self.count or 0):
            raise LimitReached("time" if ARRAYS.is_short_of_time(budget) else "memory")
        return rows


def first_with_terms(found: InvariantSet, limit: int, terms: float) -> Iterator[Invariant]:
    """As `found.first(limit)`, but it ends with the one that passes so many terms in all."""
    for invariant in islice(found.invariants if found._rows is None else found._naming(found._rows), limit):
        yield invariant
        if (terms := terms - len(invariant.weights)) < 0:
            return


def listed_rows(found: InvariantSet) -> tuple[Rows, Naming]:
    """The listed invariants in the kernel's form, for writers."""
    if found._rows is not None:
        return found._rows, found._naming
    index = {node: position for position, node in enumerate(found.nodes)} if found.invariants else {}
    vectors = (
        sorted((index[node], weight) for node, weight in one.weights.items()) for one in found.invariants
    )
    return Rows.of(map(tuple, vectors), len(found.nodes)), found._naming


@dataclass(frozen=True)
class Invariants(Displayable):
    """The P- and T-invariants of a net. A side that was not asked for is None."""

    net: Net
    p: InvariantSet | None
    t: InvariantSet | None

    @property
    def sides(self) -> tuple[InvariantSet, ...]:
        return tuple(side for side in (self.p, self.t) if side is not None)
