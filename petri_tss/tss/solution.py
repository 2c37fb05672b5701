"""What the solvers return."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

from petri_tss.budget import Budget
from petri_tss.display import Displayable
from petri_tss.errors import LimitReached
from petri_tss.tss.numerals import Number
from petri_tss.tss.rows import Members, Rows, TupleOnDemand
from petri_tss.tss.system import System

Vector = tuple[Number, ...]
Status = Literal["complete", "counted", "partial"]

_CELLS_WRITTEN_IN_A_MOMENT = 2_000_000
_CELLS_WRITTEN_IN_A_SECOND = 3_000_000
_BYTES_FOR_A_CELL = 8


@dataclass(frozen=True)
class Certificate:
    """A combination of the equations, one multiplier each, that no values of the unknowns can satisfy.

    Its coefficients are all 0 and its right-hand side is not: exactly, or modulo `modulus` unless that is 0.
    If `signed`, its coefficients are all 0 or more and it is at most a negative number. Where the
    system has signs, a coefficient is 0 for a free unknown, and at most 0 for one that is at most 0.
    """

    multipliers: Vector
    modulus: int = 0
    signed: bool = False


@dataclass(frozen=True)
class Lifting:
    """The work of the digit method: `reduced` is the equivalent system that is the identity modulo 2.

    `digits[k]` has bit k of each unknown, and `remainders[k]` is the right-hand side after it.
    """

    reduced: System
    digits: tuple[tuple[int, ...], ...]
    remainders: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Solution(Displayable):
    """The solutions of `system` over `domain`: one of `particular` plus a combination of `generators`.

    `particular` is empty for a homogeneous system, and both are empty where `solvable` is False; then
    `reason` says why, and `certificate` proves it where a combination of the equations can.
    `basis` names the kind of generators. `count` and `particular_count` are the lengths before any limit.
    `status` is "complete", "counted" (the limit cut a list) or "partial" (`stopped_by` names the budget's
    limit, each listed vector is still right, and what is not known is None).
    `solution_count` is the number of solutions over GF(p) and Z/m. `tolerance` is set for floating point.
    `steps` holds the solution after each equation, and `lifting` the digits, if they were asked for.
    """

    system: System = field(repr=False)
    domain: str
    basis: str
    solvable: bool | None = True
    particular: tuple[Vector, ...] = ()
    generators: TupleOnDemand[Vector] = TupleOnDemand()  # noqa: RUF009 (a descriptor)
    count: int | None = 0
    particular_count: int | None = 0
    solution_count: int | None = None
    reason: str | None = None
    certificate: Certificate | None = None
    tolerance: float | None = None
    stopped_by: str | None = None
    steps: tuple["Solution", ...] = field(default=(), repr=False)
    lifting: Lifting | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.solvable is True

    @property
    def listed(self) -> int:
        """The length of `generators`, without making them."""
        rows = native_rows(self)
        return len(self.generators if rows is None else rows)

    @property
    def status(self) -> Status:
        if self.stopped_by:
            return "partial"
        listed = self.listed, len(self.particular)
        return "complete" if listed == (self.count, self.particular_count) else "counted"


@dataclass(frozen=True)
class Cheapest(Displayable):
    """The system at `index` has the non-negative integer `solution` of least `cost`; None if none has one.

    `outcomes` says what became of each system.
    """

    systems: tuple[System, ...] = field(repr=False)
    index: int | None
    solution: tuple[int, ...] | None
    cost: Number | None
    outcomes: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.solution is not None


def native_rows(answer: Solution) -> Rows | None:
    """The generators in the kernel's form, if they came in it. Its first columns are the unknowns."""
    given = vars(answer)["generators"]
    return given.rows if isinstance(given, Members) else None


def on_demand(rows: Rows, width: int) -> Members[Vector]:
    """The first `width` unknowns of the rows, as the generators of a `Solution`."""
    return Members(rows, partial(Rows.dense, width=width))


def stopped(answer: Solution, limit: str) -> Solution:
    """The answer so far, marked as partial."""
    solvable = answer.system.is_homogeneous or bool(answer.particular) or None
    return replace(answer, solvable=solvable, count=None, particular_count=None, stopped_by=limit)


def dense_vectors(
    vectors: Sequence[Iterable[tuple[int, Any]]], width: int, budget: Budget
) -> tuple[Vector, ...]:
    """Writes out the first `width` unknowns of sparse vectors: as many of them as the budget allows."""
    rows: list[Vector] = []
    in_memory = budget.free_memory() // 2 // _BYTES_FOR_A_CELL
    cells = int(min(in_memory, budget.remaining() * _CELLS_WRITTEN_IN_A_SECOND))
    most = max(_CELLS_WRITTEN_IN_A_MOMENT, cells) // max(width, 1)
    try:
        for vector in vectors[:most]:
            if len(rows) * width > _CELLS_WRITTEN_IN_A_MOMENT:
                budget.check()
            row = [0] * width
            for unknown, value in vector:
                if 0 <= unknown < width:
                    row[unknown] = value
            rows.append(tuple(row))
    except LimitReached:
        pass
    return tuple(rows)
