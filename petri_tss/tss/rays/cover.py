"""Which unknowns are in some solution, decided exactly without listing any minimal one."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from math import inf
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive
from petri_tss.tss.rays.echelon import Supports, complete
from petri_tss.tss.rays.simplex import feasible_point

_ZERO = 1e-9
_FINE_SCALE = 1 << 40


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
    return _exact_cover(matrix, budget)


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
    doubled = tuple(row + tuple((width + index, value) for index, value in row) for row in matrix.rows)
    bounds = [0] * (2 * width), [1] * width + [inf] * width
    program = highs.program(SparseMatrix(doubled, 2 * width), ([0] * height, [0] * height), bounds)
    program.changeColsCost(width, range(width), [-1.0] * width)
    if highs.run(program, budget) != "optimal":
        return
    answer = program.getSolution()
    parts = answer.col_value
    x = [parts[index] + parts[width + index] if parts[index] > 0.5 else 0.0 for index in range(width)]
    y = [-value for value in answer.row_dual]
    yield Cover(primitive(highs.nearest_integers(x)[0]), primitive(highs.nearest_integers(y)[0]))

    # The fractions were too awkward to guess. Every inequality has a margin of 1, so rounding finely
    # and then solving the equations exactly keeps them all.
    used = {index for index, value in enumerate(x) if value}
    solution = complete(_restricted(matrix, used), _rounded(x), budget)
    equations = SparseMatrix(tuple(columns.rows[index] for index in sorted(used)), height)
    yield Cover(solution, complete(equations, _rounded(y), budget) if len(used) < width else ())


def _rounded(values: Iterable[float]) -> SparseVector:
    return tuple(
        (index, round(value * _FINE_SCALE)) for index, value in enumerate(values) if abs(value) > _ZERO
    )


def _restricted(matrix: SparseMatrix, kept: Collection[int]) -> SparseMatrix:
    return SparseMatrix(
        tuple(tuple(entry for entry in row if entry[0] in kept) for row in matrix.rows), matrix.width
    )


def _exact_cover(matrix: SparseMatrix, budget: Budget) -> Cover:
    """Adds solutions that use an unknown not yet covered, until there is none; the refusal is the proof."""
    total: Counter[int] = Counter()
    while True:
        rest = tuple((index, 1) for index in range(matrix.width) if index not in total)
        found, vector = feasible_point(SparseMatrix((*matrix.rows, rest), matrix.width), budget)
        if not found:
            return Cover(primitive(total), primitive({row: y for row, y in vector if row < len(matrix.rows)}))
        total.update(dict(vector))


def covering_rays(
    matrix: SparseMatrix, targets: Collection[int], required: Collection[int], budget: Budget
) -> Iterator[SparseVector]:
    """Minimal solutions that use all of `required`, each with a target that the earlier ones lack.

    A vertex of A x = 0, x >= 0, x[j] >= 1 is a minimal solution. Targets not yet covered cost little.
    """
    width, height = matrix.width, len(matrix.rows)
    upper = [inf if index in targets else 0 for index in range(width)]
    program = highs.program(matrix, ([0] * height, [0] * height), ([0] * width, upper))
    program.changeColsCost(width, range(width), [1 / width] * width)
    supports = Supports(matrix)
    waiting = set(targets)
    for target in sorted(targets):
        if target not in waiting:
            continue
        budget.report("covering", len(targets) - len(waiting), len(targets))
        anchor = min(required, default=target)
        program.changeColBounds(anchor, 1, inf)
        solved = highs.run(program, budget) == "optimal"
        values = program.getSolution().col_value if solved else []
        program.changeColBounds(anchor, 0, inf)
        support = [index for index, value in enumerate(values) if value > _ZERO]
        fresh = sorted(waiting.intersection(support))
        if fresh and (ray := supports.ray(support, budget)):
            waiting.difference_update(fresh)
            program.changeColsCost(len(fresh), fresh, [1.0] * len(fresh))
            if set(required).issubset(support):
                yield ray
        elif required:
            return  # the same program would give the same vertex again
