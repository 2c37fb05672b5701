"""Whether A x = b has a solution over N, without listing them. Every answer is confirmed exactly."""

from collections.abc import Mapping
from math import inf

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss import highs
from petri_tss.tss.hilbert import hilbert_basis
from petri_tss.tss.matrix import SparseMatrix, SparseVector, dense, negated, sparse
from petri_tss.tss.rays.cover import maximal_solution
from petri_tss.tss.separation import separating_form
from petri_tss.tss.solution import Certificate

_SECONDS_FOR_A_HINT = 30


def _sides(matrix: SparseMatrix, constant: int) -> tuple[SparseMatrix, SparseVector]:
    """A and b, from the matrix in which column `constant` is -b."""
    rows = tuple(tuple(term for term in row if term[0] != constant) for row in matrix.rows)
    return SparseMatrix(rows, matrix.width), negated(matrix.transposed().rows[constant])


def relaxed_refutation(matrix: SparseMatrix, constant: int, budget: Budget) -> Certificate | None:
    """A proof that no solution has 1 at `constant`, even among the integers or the non-negative rationals."""
    if found := separating_form(*_sides(matrix, constant), budget):
        return Certificate(tuple(dense(found[0], len(matrix.rows))), found[1])
    cover = maximal_solution(matrix, budget)
    if constant in dict(cover.solution):
        return None
    return Certificate(tuple(dense(cover.certificate, len(matrix.rows))), signed=True)


def any_solution(
    matrix: SparseMatrix, constant: int, bounds: Mapping[int, int], budget: Budget
) -> SparseVector | None:
    """A solution with 1 at `constant`: from an integer program if it gives a true one, else by completion."""
    try:
        if hint := _programmed(matrix, constant, bounds, budget.share(0.5, seconds=_SECONDS_FOR_A_HINT)):
            return hint
    except LimitReached:
        budget.check()
    basis = hilbert_basis(matrix, budget, bounds=bounds)
    found = next((vector for vector in basis.vectors if constant in dict(vector)), None)
    if found is None and basis.stopped_by:
        raise LimitReached(basis.stopped_by)
    return found


def _programmed(
    matrix: SparseMatrix, constant: int, bounds: Mapping[int, int], budget: Budget
) -> SparseVector | None:
    import numpy as np

    zeros, columns = [0] * len(matrix.rows), range(matrix.width)
    lower, upper = [column == constant for column in columns], [bounds.get(column, inf) for column in columns]
    program = highs.program(matrix, (zeros, zeros), (lower, upper))
    program.changeColsIntegrality(matrix.width, np.array(columns, np.int32), np.ones(matrix.width, np.uint8))
    if highs.run(program, budget) != "optimal":
        return None
    values = [round(value) for value in program.getSolution().col_value]
    within = all(low <= value <= high for low, value, high in zip(lower, values, upper, strict=True))
    solves = not any(
        sum(coefficient * values[unknown] for unknown, coefficient in row) for row in matrix.rows
    )
    return sparse(values) if within and solves else None
