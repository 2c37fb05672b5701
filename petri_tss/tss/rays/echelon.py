"""Exact elimination, which turns a floating-point hint into a solution. Native where it can be."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive


def combination(a: int, u: Mapping[int, int], b: int, v: Mapping[int, int]) -> dict[int, int]:
    """a·u + b·v, without its zeros."""
    return {i: value for i in u.keys() | v.keys() if (value := a * u.get(i, 0) + b * v.get(i, 0))}


def _diagonal_rows(matrix: SparseMatrix, budget: Budget) -> dict[int, dict[int, int]]:
    """Equivalent equations by pivot; each pivot is in its own row alone."""

    def cleared(row: dict[int, int], pivot: int, source: dict[int, int]) -> dict[int, int]:
        budget.check()
        row = combination(source[pivot], row, -row[pivot], source)
        divisor = gcd(*row.values())
        return {index: value // divisor for index, value in row.items()}

    rows: dict[int, dict[int, int]] = {}
    for row in map(dict, sorted(matrix.rows, key=len)):
        budget.check()
        for pivot in row.keys() & rows.keys():
            row = cleared(row, pivot, rows[pivot])
        if row:
            pivot = min(row, key=lambda index: (abs(row[index]), index))
            rows |= {other: cleared(old, pivot, row) for other, old in rows.items() if pivot in old}
            rows[pivot] = row
    return rows


def diagonal_form(matrix: SparseMatrix, budget: Budget) -> SparseMatrix:
    return SparseMatrix(tuple(map(primitive, _diagonal_rows(matrix, budget).values())), matrix.width)


def complete(matrix: SparseMatrix, guess: SparseVector, budget: Budget) -> SparseVector:
    """A solution of A x = 0 that agrees with `guess` on the free unknowns, up to a positive factor."""
    if kernel := native.kernel("rays"):
        return tuple(kernel.complete(kernel.Matrix(matrix.rows, matrix.width), guess, budget))
    return _completed(_diagonal_rows(matrix, budget), dict(guess))


def _completed(rows: dict[int, dict[int, int]], guess: dict[int, int]) -> SparseVector:
    values = {index: Fraction(value) for index, value in guess.items()}
    for pivot, row in rows.items():
        rest = sum(value * guess.get(index, 0) for index, value in row.items() if index != pivot)
        values[pivot] = Fraction(-rest, row[pivot])
    scale = lcm(*(value.denominator for value in values.values()))
    return primitive({index: int(value * scale) for index, value in values.items() if value})


class Supports:
    """Confirms that sets of unknowns are minimal supports of one system."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self._kernel = native.kernel("rays")
        whole = self._kernel.Matrix(matrix.rows, matrix.width) if self._kernel else matrix
        self._columns = whole.transposed()

    def ray(self, support: Sequence[int], budget: Budget) -> SparseVector:
        """The minimal solution on exactly these unknowns (in increasing order), or () if there is none."""
        if self._kernel:
            return tuple(self._kernel.ray_with_support(self._columns, support, budget))
        part = SparseMatrix(tuple(self._columns.rows[index] for index in support), self._columns.width)
        rows = _diagonal_rows(part.transposed(), budget)
        if len(rows) + 1 != len(support):
            return ()
        solution = _completed(rows, dict.fromkeys(range(len(support)), 1))
        if len(solution) < len(support) or any(value < 0 for _, value in solution):
            return ()
        return tuple((support[index], value) for index, value in solution)
