"""TSS over N in plain Python: the statement of the method, and the engine where no compiler was found."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from math import gcd
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.tss.field import FieldTableau
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays.results import Optimisations, Statistics
from petri_tss.tss.turns import Turns


class _Ray(NamedTuple):
    support: int  # a bit for each non-zero unknown
    unknowns: dict[int, int]
    values: dict[int, int]  # on the equations that it does not yet satisfy


def solve(
    matrix: SparseMatrix, options: Optimisations, budget: Budget, ceiling: int | None = None
) -> Turns[tuple[list[SparseVector], Statistics]]:
    """Every minimal solution, or those of at most `ceiling` unknowns.

    Time and memory can be exponential in the number of equations.
    """
    mostly_non_zero = 2 * sum(map(len, matrix.rows)) > len(matrix.rows) * matrix.width
    if options.diagonalise or (options.diagonalise is None and mostly_non_zero):
        matrix = _diagonal_form(matrix, budget)
    search = _Search(matrix, _units(matrix), options.bound, budget, ceiling)
    for done in range(len(matrix.rows)):
        budget.report("combining", done, len(matrix.rows))
        row = search.cheapest_equation() if options.order else done
        if row is None:
            break
        search.impose(row)
        yield
    return search.vectors(), Statistics(**search.tally)


def steps(
    matrix: SparseMatrix, budget: Budget, start: Iterable[SparseVector] | None = None
) -> Iterator[list[SparseVector]]:
    """The minimal solutions of the first equation, then of the first two, and so on.

    With `start`, the minimal solutions of some earlier equations, these come on top of those.

    >>> list(steps(SparseMatrix.from_dense([[1, 1, -2]]), Budget()))
    [[((0, 2), (2, 1)), ((1, 2), (2, 1))]]
    """
    # The bound needs the rank of the earlier equations.
    search = _Search(matrix, _units(matrix) if start is None else start, start is None, budget)
    for row in range(len(matrix.rows)):
        search.impose(row)
        yield search.vectors()


def _units(matrix: SparseMatrix) -> Iterator[SparseVector]:
    return (((unknown, 1),) for unknown in range(matrix.width))


def _diagonal_form(matrix: SparseMatrix, budget: Budget) -> SparseMatrix:
    """Equivalent equations, each with a pivot that is in no other."""
    tableau = FieldTableau(matrix.width)
    tableau.add(matrix.rows, budget)
    rows = []
    for pivot in range(matrix.width):
        budget.check()
        if pivot not in tableau.weights:
            rows.append(tableau.equation(pivot))
    return SparseMatrix(tuple(rows), matrix.width)


class _Search:
    def __init__(
        self,
        matrix: SparseMatrix,
        start: Iterable[SparseVector],
        bound: bool,
        budget: Budget,
        ceiling: int | None = None,
    ) -> None:
        self.bound = bound
        self.budget = budget
        self.ceiling = matrix.width if ceiling is None else ceiling
        self.rank = 0  # at least the rank of the equations imposed so far
        self.tally: Counter[str] = Counter()
        self.rays: list[_Ray] = []
        columns = matrix.transposed()
        for ray in start:
            budget.check()
            values = {row: value for row, value in columns.combined(ray).items() if value}
            self.rays.append(_Ray(sum(1 << unknown for unknown, _ in ray), dict(ray), values))

    def vectors(self) -> list[SparseVector]:
        return [tuple(sorted(ray.unknowns.items())) for ray in self.rays]

    def cheapest_equation(self) -> int | None:
        """The one that leaves the fewest vectors, k·n + m, if no pair is rejected. None when all hold."""
        positive = Counter(e for ray in self.rays for e, value in ray.values.items() if value > 0)
        negative = Counter(e for ray in self.rays for e, value in ray.values.items() if value < 0)

        def growth(equation: int) -> tuple[int, int]:
            k, n = positive[equation], negative[equation]
            return k * n - k - n, equation

        return min(positive.keys() | negative.keys(), key=growth, default=None)

    def impose(self, equation: int) -> None:
        self.budget.check()
        positive = [ray for ray in self.rays if ray.values.get(equation, 0) > 0]
        negative = [ray for ray in self.rays if ray.values.get(equation, 0) < 0]
        satisfying = [ray for ray in self.rays if equation not in ray.values]
        combined = [_cancel(u, v, equation) for u in positive for v in negative if self._is_minimal(u, v)]
        self.rays = satisfying + combined
        self.rank += bool(positive or negative)

    def _is_minimal(self, u: _Ray, v: _Ray) -> bool:
        """Whether the combination of u and v will be: no third support may lie inside the union of theirs."""
        self.budget.check()
        self.tally["candidates"] += 1
        union = u.support | v.support
        if union.bit_count() > (min(self.rank + 2, self.ceiling) if self.bound else self.ceiling):
            self.tally["beyond_bound"] += 1
            return False
        if any(w.support | union == union and w is not u and w is not v for w in self.rays):
            self.tally["not_minimal"] += 1
            return False
        return True


def _cancel(u: _Ray, v: _Ray, equation: int) -> _Ray:
    a, b = -v.values[equation], u.values[equation]
    unknowns = _combination(a, u.unknowns, b, v.unknowns)
    values = _combination(a, u.values, b, v.values)
    divisor = gcd(*unknowns.values())
    return _Ray(
        u.support | v.support,
        {index: entry // divisor for index, entry in unknowns.items()},
        {index: value // divisor for index, value in values.items()},
    )


def _combination(a: int, u: Mapping[int, int], b: int, v: Mapping[int, int]) -> dict[int, int]:
    """a·u + b·v, without its zeros."""
    return {i: value for i in u.keys() | v.keys() if (value := a * u.get(i, 0) + b * v.get(i, 0))}
