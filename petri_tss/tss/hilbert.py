"""The Hilbert basis of A x = 0 over N: the solutions that are not the sum of two others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import gcd

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.completion import Completion
from petri_tss.tss.lattice import LatticeTableau
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays import minimal_solutions
from petri_tss.tss.tableau import dot

_SECONDS_FOR_THE_COVER = 0.5
_MOST_AFTER_A_LIMIT = 10_000  # so that stopping is prompt

Pivots = list[tuple[int, SparseVector]]


@dataclass(frozen=True)
class HilbertBasis:
    """The `vectors`, in decreasing lexicographic order: only some of them if `stopped_by` names a limit."""

    vectors: list[SparseVector]
    stopped_by: str | None = None


class _Echelon(LatticeTableau):
    """Brings the integer solutions to echelon form, by asking each unknown in turn to be zero."""

    def __init__(self, matrix: SparseMatrix, bounds: Mapping[int, int], budget: Budget) -> None:
        super().__init__(matrix.width)
        self.pivots: Pivots = []
        self._bounds = bounds
        self._first_unit = len(matrix.rows)
        self.add(matrix.rows, budget)
        self.add([((unknown, 1),) for unknown in range(matrix.width)], budget)

    def _cost(self, equation: int) -> tuple[int, ...]:
        """Bounded unknowns prune from the start, and a pivot of 1 needs no completion."""
        if equation < self._first_unit:
            return super()._cost(equation)
        divisor = gcd(*(self._values[key][equation] for key in self._holders[equation]))
        return equation - self._first_unit not in self._bounds, divisor, *super()._cost(equation)

    def _isolate(self, equation: int, keys: list[int]) -> int:
        pivot = super()._isolate(equation, keys)
        if equation >= self._first_unit:
            if self._values[pivot][equation] < 0:
                self._multiply(pivot, -1)
            self.pivots.append((equation - self._first_unit, tuple(sorted(self.weights[pivot].items()))))
        return pivot


def hilbert_basis(
    matrix: SparseMatrix, budget: Budget | None = None, *, bounds: Mapping[int, int] | None = None
) -> HilbertBasis:
    """The Hilbert basis, or its elements within `bounds`: the greatest values of some unknowns.

    >>> hilbert_basis(SparseMatrix.from_dense([[1, 1, -2]])).vectors
    [((0, 2), (2, 1)), ((0, 1), (1, 1), (2, 1)), ((1, 2), (2, 1))]
    """
    budget, bounds = budget or Budget(), bounds or {}
    found: list[SparseVector] = []
    try:
        echelon = _Echelon(_with_forced_zeros(matrix, budget), bounds, budget)
        for columns, pivots in _independent_parts(echelon.pivots):
            local = {column: index for index, column in enumerate(columns)}
            part = _completed(
                columns,
                budget,
                pivots=[(local[c], tuple((local[i], x) for i, x in vector)) for c, vector in pivots],
                bounds={index: bounds[column] for column, index in local.items() if column in bounds},
            )
            found += part.vectors
            if part.stopped_by:
                raise LimitReached(part.stopped_by)
    except LimitReached as stop:
        return HilbertBasis(_by_first_unknown(found), stop.limit)
    return HilbertBasis(_by_first_unknown(found))


def restricted(
    basis: Sequence[SparseVector],
    width: int,
    row: SparseVector,
    budget: Budget,
    *,
    bounds: Mapping[int, int],
    slack: bool,
) -> HilbertBasis:
    """From a Hilbert basis, the one with a further equation; with `slack`, with `row` >= 0 instead.

    The slack is a new last unknown.
    """
    coefficients = dict(row)
    extended = []
    for vector in basis:
        value = dot(coefficients, vector)
        extended.append((*vector, (width, value)) if value else vector)
    bounds = bounds if slack else {**bounds, width: 0}
    return _completed(list(range(width + 1)), budget, known=extended, settled=range(width), bounds=bounds)


def _with_forced_zeros(matrix: SparseMatrix, budget: Budget) -> SparseMatrix:
    """Adds x = 0 for each unknown that no solution uses. Completion finds that out far more slowly."""
    covered = minimal_solutions(matrix, budget.share(0.1, seconds=_SECONDS_FOR_THE_COVER)).covered
    unused = [] if covered is None else sorted(set(range(matrix.width)) - covered)
    return SparseMatrix(tuple(((unknown, 1),) for unknown in unused) + matrix.rows, matrix.width)


def _by_first_unknown(vectors: list[SparseVector]) -> list[SparseVector]:
    """Merges the parts' sorted lists: vectors with the same first unknown come from the same part."""
    return sorted(vectors, key=lambda vector: vector[0][0])


def _completed(
    labels: list[int],
    budget: Budget,
    *,
    known: Sequence[SparseVector] = (),
    settled: Sequence[int] = (),
    pivots: Sequence[tuple[int, SparseVector]] = (),
    bounds: Mapping[int, int],
) -> HilbertBasis:
    """Completes in machine words if they suffice. `labels` has the unknown that each column stands for."""
    width = len(labels)

    def run(engine: type[Completion]) -> HilbertBasis:
        completion = engine(width, known, settled, pivots, bounds)
        try:
            completion.run(budget)
        except LimitReached as stop:
            return HilbertBasis(completion.solutions(labels, _MOST_AFTER_A_LIMIT), stop.limit)
        return HilbertBasis(completion.solutions(labels, None))

    if 8 * width * (len(known) + len(pivots)) > budget.free_memory():
        return HilbertBasis([], "memory")
    if kernel := native.kernel("hilbert"):
        try:
            return run(kernel.Completion)
        except OverflowError:
            pass
    return run(Completion)


def _independent_parts(pivots: Pivots) -> list[tuple[list[int], Pivots]]:
    """The unknowns and the lattice vectors of each group that shares none with the rest; small ones first."""
    users: dict[int, list[int]] = {}
    for index, (_, vector) in enumerate(pivots):
        for unknown, _ in vector:
            users.setdefault(unknown, []).append(index)
    parts = []
    for column, _ in pivots:
        members: set[int] = set()
        columns, stack = [], [column]
        while stack:
            if (unknown := stack.pop()) in users:
                columns.append(unknown)
                fresh = set(users.pop(unknown)) - members
                members |= fresh
                stack += (other for index in fresh for other, _ in pivots[index][1])
        if members:
            parts.append((sorted(columns), [pivots[index] for index in sorted(members)]))
    return sorted(parts, key=lambda part: len(part[0]))
