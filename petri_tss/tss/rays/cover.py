"""Which unknowns are in some solution, decided exactly without listing any minimal one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import inf
from typing import Any, NamedTuple

from petri_tss.budget import Budget
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive
from petri_tss.tss.nullspace import Columns, null_space

# With this many unknowns, in all and for each equation, the single program can stall on its degenerate bases.
_WIDE, _WIDE_FOR_EACH_ROW = 5000, 8
_MOST_ROWS_IN_ROUNDS = 2000  # the rounds go without presolve, which taller systems need
_PRIMAL_SIMPLEX = 4  # HiGHS's number for it


class Cover(NamedTuple):
    """A solution x >= 0 of A x = 0, and multipliers y with y A >= 0 that is positive wherever x is zero.

    Any solution z has y A z = 0, so it is zero there too: no solution has a larger support.
    """

    solution: SparseVector
    certificate: SparseVector


def maximal_solution(matrix: SparseMatrix, budget: Budget) -> Cover:
    """Linear programming, confirmed in integers; or, where floating point fails, an exact simplex.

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
    width, height = matrix.width, len(matrix.rows)
    floats, shifts = highs.scaled(matrix)
    budget.check()
    is_wide = width >= max(_WIDE, _WIDE_FOR_EACH_ROW * height) and height <= _MOST_ROWS_IN_ROUNDS
    if is_wide and floats is matrix:
        yield from _cover_in_rounds(matrix, columns, budget)
    # Splits x into s + z with 0 <= s <= 1 and maximises the sum of s, which is then 1 on the cover.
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
    low = min(shifts)
    costs = {index: -1 << shifts[index] - low for index in basic if statuses[index] == "kBasic"}
    return Cover(primitive(total), _dual_at(columns, basic, costs, basis, budget))


def _cover_in_rounds(matrix: SparseMatrix, columns: SparseMatrix, budget: Budget) -> Iterator[Cover]:
    """Minimises the sum of |A x| over x >= 1. Until that is 0, the dual gives unknowns to drop."""
    width, height = matrix.width, len(matrix.rows)
    slacks = range(width, width + 2 * height)
    units = tuple(((row, sign),) for row in range(height) for sign in (1, -1))
    elastic = SparseMatrix(columns.rows + units, height)
    bounds = [1] * width + [0] * len(slacks), [inf] * slacks.stop
    program = highs.program(elastic.transposed(), ([0] * height, [0] * height), bounds)
    program.changeColsCost(len(slacks), slacks, [1.0] * len(slacks))
    program.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
    program.setOptionValue("presolve", "off")
    left = set(range(width))
    certificate: SparseVector = ()
    while highs.run(program, budget) == "optimal":
        basis = program.getBasis()
        basic = [index for index, status in enumerate(basis.col_status) if status.name == "kBasic"]
        y = _dual_at(elastic, basic, {index: 1 for index in basic if index in slacks}, basis, budget)
        effect = matrix.combined(y)
        excluded = sorted(index for index in left if effect.get(index, 0) > 0)
        if not excluded:
            ones = left.difference(basic)
            constant = columns.combined((index, 1) for index in ones)
            x, share = _solved(columns, sorted(left - ones), constant, budget)
            yield Cover(primitive(x | dict.fromkeys(ones, share)), certificate)
            return
        # y A may be negative on unknowns dropped before, so the earlier multipliers must outweigh it.
        factor = 1 - min(0, *effect.values())
        certificate = primitive(SparseMatrix((certificate, y), height).combined(((0, factor), (1, 1))))
        left.difference_update(excluded)
        program.changeColsBounds(len(excluded), excluded, [0] * len(excluded), [0] * len(excluded))


def _dual_at(
    columns: SparseMatrix, basic: list[int], costs: dict[int, int], basis: Any, budget: Budget
) -> SparseVector:
    """Multipliers y under which y A is minus the cost on each basic column, up to a positive factor."""
    tight = [row for row, status in enumerate(basis.row_status) if status.name != "kBasic"]
    by_basic = SparseMatrix(tuple(columns.rows[index] for index in basic), columns.width).transposed()
    constant = {position: costs.get(index, 0) for position, index in enumerate(basic)}
    return primitive(_solved(by_basic, tight, constant, budget)[0])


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
