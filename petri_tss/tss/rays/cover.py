"""Which unknowns are in some solution, decided exactly without listing any minimal one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import inf
from typing import Any, NamedTuple

from petri_tss.budget import Budget
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive
from petri_tss.tss.nullspace import Columns, null_space


class Cover(NamedTuple):
    """A solution x >= 0 of A x = 0, and multipliers y with y A >= 0 that is positive wherever x is zero.

    Any solution z has y A z = 0, so it is zero there too: no solution has a larger support.
    """

    solution: SparseVector
    certificate: SparseVector


def maximal_solution(matrix: SparseMatrix, budget: Budget) -> Cover:
    """One linear program, confirmed in integers; or, where floating point fails, an exact simplex.

    >>> maximal_solution(SparseMatrix.from_dense([[1, -2, 0], [0, 0, 3]]), Budget())
    Cover(solution=((0, 2), (1, 1)), certificate=((1, 1),))
    """
    budget.report("finding the cover")
    columns = matrix.transposed()
    for cover in _hinted_covers(matrix, columns, budget):
        if _is_proof(cover, matrix, columns):
            return cover
    return _exact_cover(matrix, columns, budget)


def _is_proof(cover: Cover, matrix: SparseMatrix, columns: SparseMatrix) -> bool:
    excluded = {column: value for column, value in matrix.combined(cover.certificate).items() if value}
    used = dict(cover.solution)
    return (
        not any(columns.combined(cover.solution).values())
        and all(value > 0 for value in (*used.values(), *excluded.values()))
        and len(used.keys() | excluded.keys()) == matrix.width
    )


def _hinted_covers(matrix: SparseMatrix, columns: SparseMatrix, budget: Budget) -> Iterator[Cover]:
    """Splits x into s + z with 0 <= s <= 1 and maximises the sum of s, which is then 1 on the cover."""
    width, height = matrix.width, len(matrix.rows)
    floats, shifts = highs.scaled(matrix)
    budget.check()
    doubled = tuple(row + tuple((width + index, value) for index, value in row) for row in floats.rows)
    budget.check()
    bounds = [0] * (2 * width), [1] * width + [inf] * width
    program = highs.program(SparseMatrix(doubled, 2 * width), ([0] * height, [0] * height), bounds)
    program.changeColsCost(width, range(width), [-1.0] * width)
    if highs.run(program, budget) != "optimal":
        return
    if floats is matrix:  # small coefficients mostly give simple fractions, which are quickest to guess
        answer = program.getSolution()
        parts = answer.col_value
        x = [parts[index] + parts[width + index] if parts[index] > 0.5 else 0.0 for index in range(width)]
        y = [-value for value in answer.row_dual]
        yield Cover(primitive(highs.nearest_integers(x)[0]), primitive(highs.nearest_integers(y)[0]))
    yield _at_basis(matrix, columns, shifts, program.getBasis(), budget)


def _at_basis(
    matrix: SparseMatrix, columns: SparseMatrix, shifts: Sequence[int], basis: Any, budget: Budget
) -> Cover:
    """The program's solution and dual solution at a basis, in exact arithmetic."""
    width, top = matrix.width, max(shifts, default=0)
    statuses = [status.name for status in basis.col_status]
    basic = [index for index in range(width) if "kBasic" in (statuses[index], statuses[width + index])]
    # What s = 1 stands for in each unknown's own unit, all times one factor.
    full = tuple((index, 1 << top - shifts[index]) for index in range(width) if statuses[index] == "kUpper")
    x, share = _solved(columns, basic, columns.combined(full), budget)
    total = Counter(x)
    total.update({index: share * value for index, value in full})
    if len(total) == width:
        return Cover(primitive(total), ())

    # The dual has y A = 0 where z is basic, and 1 in the program's units where s is.
    tight = [row for row, status in enumerate(basis.row_status) if status.name != "kBasic"]
    by_basic = SparseMatrix(tuple(columns.rows[index] for index in basic), columns.width).transposed()
    low = min(shifts)
    costs = {n: -1 << shifts[index] - low for n, index in enumerate(basic) if statuses[index] == "kBasic"}
    y, _ = _solved(by_basic, tight, costs, budget)
    return Cover(primitive(total), primitive(y))


def _solved(
    vectors: SparseMatrix, chosen: list[int], constant: dict[int, int], budget: Budget
) -> tuple[dict[int, int], int]:
    """Weights for the chosen rows, and a positive one for `constant`, under which they add up to zero."""
    last = len(vectors.rows)
    extended = (*vectors.rows, tuple(sorted(entry for entry in constant.items() if entry[1])))
    weights = dict(Columns(SparseMatrix(extended, vectors.width)).only_solution([*chosen, last], budget))
    share = weights.pop(last, 0)
    return {row: value if share > 0 else -value for row, value in weights.items()}, abs(share)


def _exact_cover(matrix: SparseMatrix, columns: SparseMatrix, budget: Budget) -> Cover:
    """Adds up a solution or an obstacle for each unknown in turn, and finds multipliers for the obstacles."""
    from petri_tss.tss.rays.simplex import Simplex

    simplex = Simplex(matrix, budget)
    solution: Counter[int] = Counter()
    obstacle: Counter[int] = Counter()
    for unknown in range(matrix.width):
        if unknown not in solution and unknown not in obstacle:
            found = simplex.decide(unknown, budget)
            solution.update(dict(found.ray))
            obstacle.update(dict(found.obstacle))
    height = len(matrix.rows)
    rows = (
        (*column, (height, -obstacle[index])) if index in obstacle else column
        for index, column in enumerate(columns.rows)
    )
    basis = null_space(SparseMatrix(tuple(rows), height + 1), budget)
    *y, (_, share) = next(vector for vector in basis.sparse(0, len(basis)) if vector[-1][0] == height)
    return Cover(primitive(solution), primitive({row: value * share for row, value in y}))
