"""TSS over N in plain Python: the statement of the method, and the engine where no compiler was found."""

from collections import Counter
from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays.echelon import combination, diagonal_form
from petri_tss.tss.rays.results import Optimisations, Statistics


class _Ray(NamedTuple):
    support: int  # a bit for each non-zero unknown
    unknowns: dict[int, int]
    values: dict[int, int]  # on the equations that it does not yet satisfy


def solve(
    matrix: SparseMatrix, options: Optimisations, budget: Budget
) -> tuple[list[SparseVector], Statistics]:
    """Every minimal solution. Time and memory can be exponential in the number of equations."""
    mostly_non_zero = 2 * sum(map(len, matrix.rows)) > len(matrix.rows) * matrix.width
    if options.diagonalise or (options.diagonalise is None and mostly_non_zero):
        matrix = diagonal_form(matrix, budget)
    search = _Search(matrix, options.bound, budget)
    for done in range(len(matrix.rows)):
        budget.report("combining", done, len(matrix.rows))
        equation = search.cheapest_equation() if options.order else done
        if equation is None:
            break
        search.impose(equation)
    return search.vectors(), Statistics(**search.tally)


def steps(matrix: SparseMatrix, budget: Budget) -> Iterator[list[SparseVector]]:
    """The minimal solutions of the first equation, then of the first two, and so on.

    >>> list(steps(SparseMatrix.from_dense([[1, 1, -2]]), Budget()))
    [[((0, 2), (2, 1)), ((1, 2), (2, 1))]]
    """
    search = _Search(matrix, True, budget)
    for equation in range(len(matrix.rows)):
        search.impose(equation)
        yield search.vectors()


class _Search:
    def __init__(self, matrix: SparseMatrix, bound: bool, budget: Budget) -> None:
        self.bound = bound
        self.budget = budget
        self.rank = 0  # at least the rank of the equations imposed so far
        self.tally: Counter[str] = Counter()
        self.rays: list[_Ray] = []
        for unknown, column in enumerate(matrix.transposed().rows):
            budget.check()
            self.rays.append(_Ray(1 << unknown, {unknown: 1}, dict(column)))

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
        if self.bound and union.bit_count() > self.rank + 2:
            self.tally["beyond_bound"] += 1
            return False
        if any(w.support | union == union and w is not u and w is not v for w in self.rays):
            self.tally["not_minimal"] += 1
            return False
        return True


def _cancel(u: _Ray, v: _Ray, equation: int) -> _Ray:
    a, b = -v.values[equation], u.values[equation]
    unknowns = combination(a, u.unknowns, b, v.unknowns)
    values = combination(a, u.values, b, v.values)
    divisor = gcd(*unknowns.values())
    return _Ray(
        u.support | v.support,
        {index: entry // divisor for index, entry in unknowns.items()},
        {index: value // divisor for index, value in values.items()},
    )
