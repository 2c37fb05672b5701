"""Solving over N and {0, 1}, with slack unknowns for inequalities and one more for the right-hand side."""

from collections.abc import Sequence
from dataclasses import replace

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.domain import Domain
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive
from petri_tss.tss.rays import RaySet, minimal_solutions
from petri_tss.tss.rays.echelon import combination
from petri_tss.tss.solution import Solution, dense_vectors, stopped
from petri_tss.tss.system import STRICTNESS, Equation, System
from petri_tss.tss.tableau import dot

_SLACK = {"=": 0, "<=": 1, "<": 1, ">=": -1, ">": -1}
_MOST_RAYS_TO_CONTINUE = 200  # beyond this, the native engine is quicker even from the start


def _whole_row(equation: Equation, constant: int | None) -> SparseVector:
    """The row without its slack. Column `constant` gets -b; with None, b is left out."""
    terms, rhs, _ = equation.without_fractions()
    rhs += STRICTNESS.get(equation.relation, 0)
    return (*terms, (constant, -rhs)) if rhs and constant is not None else tuple(terms)


def _homogenised(equations: Sequence[Equation], width: int, *, with_rhs: bool) -> SparseMatrix:
    """The columns are the unknowns, then -b if asked for, then the slacks."""
    rows, columns = [], width + with_rhs
    for equation in equations:
        row = _whole_row(equation, width if with_rhs else None)
        if sign := _SLACK[equation.relation]:
            row, columns = (*row, (columns, sign)), columns + 1
        rows.append(row)
    return SparseMatrix(tuple(rows), columns)


class NaturalEngine:
    """Keeps the last complete set, so that further equations start from it."""

    def __init__(self, width: int, domain: Domain, basis: str | None) -> None:
        self._width, self._domain, self._basis = width, domain, basis
        self._bounds = dict.fromkeys(range(width + 1) if domain.kind == "01" else [width], 1)
        self._hilbert: tuple[int, int, list[SparseVector]] | None = None  # equations, columns, vectors
        self._rays: tuple[int, int, RaySet | list[SparseVector]] | None = None

    def solve(self, system: System, limit: int | None, budget: Budget) -> Solution:
        """`system` begins with the equations of the call before."""
        basis = self._basis or usual_basis(system, self._domain)
        answer = Solution(system, str(self._domain), basis)
        if basis == "hilbert" or not system.is_homogeneous:
            answer = self._by_completion(answer, limit, budget)
        if basis == "support" and answer.solvable is not False:
            answer = self._with_rays(answer, limit, budget)
        return answer

    def find_one(self, system: System, budget: Budget) -> Solution:
        """One solution, or the verdict that there is none. For a homogeneous system, one that is not zero."""
        from petri_tss.tss.feasibility import any_solution

        answer, equations = Solution(system, str(self._domain), "sample"), system.equations
        if system.is_homogeneous:
            equations += (Equation(tuple((unknown, 1) for unknown in range(self._width)), 1, ">="),)
        matrix = _homogenised(equations, self._width, with_rhs=True)
        try:
            refuted = self._refuted(answer, matrix, budget)
            found = None if refuted else any_solution(matrix, self._width, self._bounds, budget)
        except LimitReached as stop:
            return stopped(answer, stop.limit)
        vectors = dense_vectors([found] if found else [], self._width, budget)
        if system.is_homogeneous:
            return replace(answer, generators=vectors, count=len(vectors))
        if not found:
            return refuted or self._exhausted(answer)
        return replace(answer, particular=vectors, particular_count=1)

    def _refuted(self, answer: Solution, matrix: SparseMatrix, budget: Budget) -> Solution | None:
        from petri_tss.tss.feasibility import relaxed_refutation

        if not (certificate := relaxed_refutation(matrix, self._width, budget)):
            return None
        reason = "not even fractions of 0 or more solve it" if certificate.signed else "no integers solve it"
        return replace(answer, solvable=False, reason=reason, certificate=certificate)

    def _exhausted(self, answer: Solution) -> Solution:
        return replace(answer, solvable=False, reason="the complete search for minimal solutions found none")

    def _by_completion(self, answer: Solution, limit: int | None, budget: Budget) -> Solution:
        system, width = answer.system, self._width
        matrix = _homogenised(system.equations, width, with_rhs=True)
        try:
            if not system.is_homogeneous and (refuted := self._refuted(answer, matrix, budget)):
                return refuted
        except LimitReached as stop:
            return stopped(answer, stop.limit)
        vectors, stopped_by = self._hilbert_basis(system, matrix, budget)
        marker = (width, 1)
        generators = [vector for vector in vectors if marker not in vector]
        particular = [] if system.is_homogeneous else [vector for vector in vectors if marker in vector]
        if not (particular or system.is_homogeneous or stopped_by):
            return self._exhausted(answer)
        answer = replace(
            answer,
            particular=dense_vectors(particular[:limit], width, budget),
            generators=dense_vectors(generators[:limit], width, budget),
            particular_count=len(particular),
            count=len(generators),
        )
        return stopped(answer, stopped_by) if stopped_by else answer

    def _hilbert_basis(
        self, system: System, matrix: SparseMatrix, budget: Budget
    ) -> tuple[list[SparseVector], str | None]:
        from petri_tss.tss.hilbert import hilbert_basis, restricted

        if self._hilbert is None:
            found = hilbert_basis(matrix, budget, bounds=self._bounds)
            if not found.stopped_by:
                self._hilbert = len(matrix.rows), matrix.width, found.vectors
            return found.vectors, found.stopped_by
        for equation in system.equations[self._hilbert[0] :]:
            taken, columns, vectors = self._hilbert
            sign = _SLACK[equation.relation]
            row = tuple((i, -x if sign > 0 else x) for i, x in _whole_row(equation, self._width))
            found = restricted(vectors, columns, row, budget, bounds=self._bounds, slack=bool(sign))
            if found.stopped_by:
                return found.vectors if taken + 1 == len(matrix.rows) else [], found.stopped_by
            self._hilbert = taken + 1, columns + bool(sign), found.vectors
        return self._hilbert[2], None

    def _with_rays(self, answer: Solution, limit: int | None, budget: Budget) -> Solution:
        matrix = _homogenised(answer.system.equations, self._width, with_rhs=False)
        rays = self._continued(matrix, budget)
        if rays is not None:
            self._rays = len(matrix.rows), matrix.width, rays
            listed = sorted(dense_vectors(rays[:limit], self._width, budget))
            return replace(answer, generators=tuple(listed), count=len(rays))
        found = minimal_solutions(matrix, budget)
        small = found.count is not None and found.count <= _MOST_RAYS_TO_CONTINUE
        self._rays = (len(matrix.rows), matrix.width, found) if small else None
        rows = found.dense(limit, budget)
        if matrix.width > self._width:
            rows = [row[: self._width] for row in rows]
        stopped_by = answer.stopped_by or found.stopped_by
        return replace(answer, generators=tuple(rows), count=found.count, stopped_by=stopped_by)

    def _continued(self, matrix: SparseMatrix, budget: Budget) -> list[SparseVector] | None:
        """The rays by TSS steps from the last set, for as long as that stays small."""
        if self._rays is None:
            return None
        taken, columns, known = self._rays
        rays = [*known, *(((slack, 1),) for slack in range(columns, matrix.width))]
        try:
            for row in matrix.rows[taken:]:
                if len(rays) > _MOST_RAYS_TO_CONTINUE:
                    return None
                rays = _cut(rays, row, budget)
        except LimitReached:
            return None
        return rays


def _cut(rays: list[SparseVector], row: SparseVector, budget: Budget) -> list[SparseVector]:
    """One TSS step: the rays that satisfy the row, and the combinations that no third support lies inside."""
    coefficients = dict(row)
    valued = [(dot(coefficients, ray), sum(1 << unknown for unknown, _ in ray), ray) for ray in rays]
    kept = [ray for value, _, ray in valued if not value]
    for above, first, u in (entry for entry in valued if entry[0] > 0):
        budget.check()
        for below, second, v in (entry for entry in valued if entry[0] < 0):
            if sum(not support & ~(first | second) for _, support, _ in valued) == 2:
                kept.append(primitive(combination(-below, dict(u), above, dict(v))))
    return kept


def usual_basis(system: System, domain: Domain) -> str:
    """With a right-hand side, only the Hilbert basis describes every solution."""
    return domain.basis(None) if system.is_homogeneous else "hilbert"
