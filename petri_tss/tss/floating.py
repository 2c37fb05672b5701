"""TSS over R and C in floating point, with pivoting and a stated tolerance."""

from dataclasses import replace
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached
from petri_tss.tss.domain import Domain
from petri_tss.tss.solution import Solution, Vector, stopped
from petri_tss.tss.system import Equation, System

DEFAULT_TOLERANCE = 1e-10


class FloatingEngine:
    """A vector x satisfies a row a if |a x - b| <= tolerance * (max |a| * max |x| + |b|)."""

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
        self._reason: str | None = None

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
                while self._taken < len(system.equations) and not self._reason:
                    budget.check()
                    self._take(system.equations[self._taken])
                    self._taken += 1
                if self._reason:
                    return replace(answer, solvable=False, reason=self._reason)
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

    def _take(self, equation: Equation) -> None:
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
        elif abs(rest) > self._tolerance * (abs(self._particular).max(initial=0) * row.any() + abs(rhs)):
            self._reason = f"the system contradicts itself at equation {self._taken + 1}"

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


def _plain(vector: Any) -> Vector:
    return tuple((vector + 0.0).tolist())  # adding zero turns -0.0 into 0.0
