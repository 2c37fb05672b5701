"""TSS over R and C in floating point, with pivoting and a stated tolerance."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached, PetriTssWarning
from petri_tss.tss.domain import Domain
from petri_tss.tss.interruptible import echelon_form
from petri_tss.tss.solution import Solution, Vector, stopped
from petri_tss.tss.system import Equation, System

DEFAULT_TOLERANCE = 1e-10


class FloatingEngine:
    """A vector x satisfies a row a if |a x - b| <= tolerance * (max |a| * max |x| + |b|).

    Rounding can hide a solution. Where floating point finds none, or only zero, exact arithmetic decides.
    """

    def __init__(self, width: int, domain: Domain, basis: str, tolerance: float | None) -> None:
        import numpy as np

        if tolerance is not None and not 0 <= tolerance < 1:
            raise InputError(f"the tolerance must be 0 or more and less than 1, not {tolerance}")
        self._tolerance = DEFAULT_TOLERANCE if tolerance is None else tolerance
        self._domain = domain
        self._fundamental = basis == "fundamental"
        self._width = width
        self._vectors: Any = None
        self._particular: Any = np.zeros(width, complex if domain.kind == "C" else float)
        self._taken = 0

    def solve(self, system: System, limit: int | None, budget: Budget) -> Solution:
        """`system` begins with the equations of the call before."""
        import numpy as np

        basis = "fundamental" if self._fundamental else "pivoted"
        answer = Solution(system, str(self._domain), basis, tolerance=self._tolerance)
        try:
            if self._vectors is None:
                if 3 * self._width * self._particular.nbytes > budget.free_memory():
                    raise LimitReached("memory")
                self._vectors = np.eye(self._width, dtype=self._particular.dtype)
            with np.errstate(over="raise"):
                if reason := self._eliminate(system, budget):
                    return replace(answer, solvable=False, reason=reason)
                vectors, particular = (
                    self._echelon(budget) if self._fundamental else (self._vectors, self._particular)
                )
        except LimitReached as stop:
            return stopped(answer, stop.limit)
        except (OverflowError, FloatingPointError):
            raise InputError("the numbers overflow floating point; give them as fractions or text") from None
        answer = replace(answer, generators=tuple(map(_plain, vectors[:limit])), count=len(vectors))
        return (
            answer
            if system.is_homogeneous
            else replace(answer, particular=(_plain(particular),), particular_count=1)
        )

    def _eliminate(self, system: System, budget: Budget) -> str | None:
        """Takes the new equations. Says why there is no solution, once that is certain."""
        equations = system.equations
        while self._taken < len(equations):
            budget.check()
            if self._take(equations[self._taken]):
                self._taken += 1
            elif not self._solve_exactly(equations[: self._taken + 1], budget):
                return f"the system contradicts itself at equation {self._taken + 1}"
            elif not self._solve_exactly(equations, budget):
                return "the system contradicts itself"
            else:
                _warn("no solution")
                return None
        if system.is_homogeneous and not len(self._vectors):
            self._solve_exactly(equations, budget)
            if len(self._vectors):
                _warn("no solution but zero")
        return None

    def _solve_exactly(self, equations: Sequence[Equation], budget: Budget) -> bool:
        """Whether the equations have a solution. If so, the work goes on from their rounded solutions."""
        import numpy as np

        parts = 2 if self._domain.kind == "C" else 1
        rows = _reduced_rows(equations, self._width, parts, budget)
        if self._width in rows:
            return False
        free = [unknown for unknown in range(self._width) if unknown not in rows]
        self._vectors = np.eye(self._width, dtype=self._particular.dtype)[free]
        self._particular = np.zeros_like(self._particular)
        for pivot, row in rows.items():
            self._vectors[:, pivot] = [-row[unknown] for unknown in free]
            self._particular[pivot] = row[-1]
        self._taken = len(equations)
        return True

    def _take(self, equation: Equation) -> bool:
        """False if the equation seems to contradict those before it."""
        import numpy as np

        convert: Any = complex if self._domain.kind == "C" else float
        row = np.zeros_like(self._particular)
        for unknown, coefficient in equation.terms:
            row[unknown] = convert(coefficient)
        scale = abs(row).max(initial=0) or 1
        row, rhs = row / scale, convert(equation.rhs) / scale
        values, rest = self._vectors @ row, rhs - self._particular @ row
        sizes = abs(values) / abs(self._vectors).max(axis=1, initial=0)
        if sizes.max(initial=0) > self._tolerance:
            index = sizes.argmax()
            pivot = self._vectors[index] / values[index]
            self._particular = self._particular + rest * pivot
            self._vectors = np.delete(self._vectors - np.outer(values, pivot), index, axis=0)
            return True
        return bool(
            abs(rest) <= self._tolerance * (abs(self._particular).max(initial=0) * row.any() + abs(rhs))
        )

    def _echelon(self, budget: Budget) -> tuple[Any, Any]:
        """A unit matrix on the last unknowns that can be free, and zeros there in the particular solution."""
        import numpy as np

        vectors, particular = self._vectors.copy(), self._particular.copy()
        waiting = len(vectors)
        for unknown in reversed(range(self._width)):
            budget.check()
            sizes = abs(vectors[:waiting, unknown]) / abs(vectors[:waiting]).max(axis=1, initial=0)
            if sizes.max(initial=0) <= self._tolerance:
                vectors[:waiting, unknown] = 0
                continue
            waiting -= 1
            vectors[[waiting, sizes.argmax()]] = vectors[[sizes.argmax(), waiting]]
            pivot = vectors[waiting] / vectors[waiting, unknown]
            pivot[unknown] = 1
            particular -= particular[unknown] * pivot
            vectors -= np.outer(vectors[:, unknown], pivot)
            vectors[waiting] = pivot
        return vectors, particular


def _reduced_rows(
    equations: Sequence[Equation], width: int, parts: int, budget: Budget
) -> dict[int, list[float | complex]]:
    """The exact reduced row echelon form of (A | b), rounded, by pivot. A pivot on b has an empty row.

    With 2 `parts`, a + bi is the block ((a, -b), (b, a)). Such blocks add and multiply as complex numbers do,
    and the form is unique, so it is made of such blocks too.
    """
    from flint import fmpz_mat

    matrix = fmpz_mat(parts * len(equations), parts * (width + 1))
    bits = 0
    for row, equation in enumerate(equations):
        budget.check()
        terms, rhs, _ = equation.without_fractions()
        for column, value in (*terms, (width, rhs)):
            bits = max(bits, int(abs(value.real) + abs(value.imag)).bit_length())
            for part in range(parts):
                matrix[parts * row + part, parts * column + part] = int(value.real)
            if value.imag:
                matrix[2 * row, 2 * column + 1] = -int(value.imag)
                matrix[2 * row + 1, 2 * column] = int(value.imag)
    reduced, denominator, rank = echelon_form(matrix, bits, budget)
    lines = reduced.tolist()[:rank:parts]
    pivots = [next(column for column, entry in enumerate(line) if entry) // parts for line in lines]
    if width in pivots:
        return {width: []}
    rounded = ([int(entry) / int(denominator) for entry in line] for line in lines)
    return {
        pivot: [complex(a, -b) for a, b in zip(line[::2], line[1::2], strict=True)] if parts == 2 else [*line]
        for pivot, line in zip(pivots, rounded, strict=True)
    }


def _warn(finding: str) -> None:
    message = f"floating point found {finding} within the tolerance, so these come from exact arithmetic"
    warnings.warn(message, PetriTssWarning, stacklevel=5)


def _plain(vector: Any) -> Vector:
    return tuple((vector + 0.0).tolist())  # adding zero turns -0.0 into 0.0
