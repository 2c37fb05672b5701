"""What `find_invariants` returns."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from petri_tss.display import Displayable
from petri_tss.net.model import Net

Status = Literal["complete", "counted", "partial"]
Side = Literal["p", "t"]


@dataclass(frozen=True, slots=True)
class Invariant:
    """Non-zero weights by node id. `tokens` is the weighted sum that a P-invariant keeps; None for T."""

    weights: Mapping[str, int]
    tokens: int | None = None


@dataclass(frozen=True)
class InvariantSet:
    """The invariants of one side of a net.

    `status` is "complete" (all are in `invariants`), "counted" (`count` is exact and the list is cut short)
    or "partial" (`stopped_by` names the limit, `count` is None, and each listed vector is still valid).
    `uncovered` holds the ids of the nodes in no invariant of the whole set, or is None if not known.
    `factored` is the whole set as lines such as "(p1 | p2) + p3", where that is shorter than the list.
    `over` and `basis` say which kind of set this is; `basis` is "support", "hilbert" or "generators".
    Iterating yields every known invariant lazily, past the end of `invariants`.
    """

    side: Side
    status: Status
    count: int | None
    invariants: tuple[Invariant, ...]
    uncovered: tuple[str, ...] | None
    factored: tuple[str, ...] = ()
    over: str = "N"
    basis: str = "support"
    modulus: int | None = None
    containing: tuple[str, ...] = ()
    stopped_by: str | None = None
    _walk: Callable[[], Iterator[Invariant]] | None = field(default=None, repr=False, compare=False)

    def __iter__(self) -> Iterator[Invariant]:
        return self._walk() if self._walk else iter(self.invariants)


@dataclass(frozen=True)
class Invariants(Displayable):
    """The P- and T-invariants of a net. A side that was not asked for is None."""

    net: Net
    p: InvariantSet | None
    t: InvariantSet | None

    @property
    def sides(self) -> tuple[InvariantSet, ...]:
        return tuple(side for side in (self.p, self.t) if side is not None)
