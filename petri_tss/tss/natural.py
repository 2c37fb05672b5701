"""Solving over N and {0, 1}, with slack unknowns for inequalities and one more for the right-hand side."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.domain import Domain
from petri_tss.tss.listing import Order
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays import RaySet, minimal_solutions
from petri_tss.tss.rays.results import DENSE_OBJECTS, DENSE_TEXT
from petri_tss.tss.rows import FirstRows, Rows
from petri_tss.tss.signs import Signs, split
from petri_tss.tss.solution import Solution, dense_vectors, on_demand, stopped
from petri_tss.tss.system import STRICTNESS, Equation, System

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


def _signs(system: System) -> Signs:
    codes = list(enumerate(system.signs or ()))
    return Signs(
        free=frozenset(unknown for unknown, code in codes if code in (0, 2)),
        negative=frozenset(unknown for unknown, code in codes if code == -1),
    )


class NaturalEngine:
    """Keeps the last complete set, so that further equations start from it."""

    def __init__(self, width: int, domain: Domain, basis: str | None, *, stream: bool = False) -> None:
        self._width, self._domain, self._basis = width, domain, basis
        self._purpose = DENSE_TEXT if stream else DENSE_OBJECTS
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
        if system.is_homogeneous and system.has_signs:
            return self._one_with_signs(answer, budget)
        if system.is_homogeneous:
            equations += (Equation(tuple((unknown, 1) for unknown in range(self._width)), 1, ">="),)
        halves = split(_homogenised(equations, self._width, with_rhs=True), _signs(system))
        try:
            refuted = self._refuted(answer, halves.matrix, budget)
            found = (
                any_solution(halves.matrix, self._width, self._bounds, budget) if refuted is None else None
            )
        except LimitReached as stop:
            return stopped(answer, stop.limit)
        vectors = dense_vectors([halves.meant(found)] if found else [], self._width, budget)
        if system.is_homogeneous:
            return replace(answer, generators=vectors, count=len(vectors))
        if not found:
            return self._exhausted(answer) if refuted is None else refuted
        return replace(answer, particular=vectors, particular_count=1)

    def _one_with_signs(self, answer: Solution, budget: Budget) -> Solution:
        """No sum of the unknowns rules out zero here, so this takes a vertex."""
        from petri_tss.tss.rays.solving import covered_unknowns
        from petri_tss.tss.rays.vertices import covering_rays

        matrix, signs = (
            _homogenised(answer.system.equations, self._width, with_rhs=False),
            _signs(answer.system),
        )
        try:
            rays = covering_rays(split(matrix, signs), covered_unknowns(matrix, budget, signs), (), budget)
            vectors = dense_vectors(list(islice(rays, 1)), self._width, budget)
        except LimitReached as stop:
            return stopped(answer, stop.limit)
        return replace(answer, generators=vectors, count=len(vectors))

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
        halves = split(_homogenised(system.equations, width, with_rhs=True), _signs(system))
        try:
            refuted = None if system.is_homogeneous else self._refuted(answer, halves.matrix, budget)
            if refuted is not None:
                return refuted
        except LimitReached as stop:
            return stopped(answer, stop.limit)
        vectors, stopped_by = self._hilbert_basis(system, halves.matrix, budget)
        if system.has_signs:
            vectors = list(filter(None, map(halves.meant, vectors)))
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
            if not (found.stopped_by or system.has_signs):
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
            rows: Rows = Rows.of(rays, matrix.width, Order.AS_DENSE)
            rows = FirstRows(rows, len(rays[:limit]))
            return replace(answer, generators=on_demand(rows, self._width), count=len(rays))
        found = minimal_solutions(matrix, budget, signs=_signs(answer.system))
        small = found.count is not None and found.count <= _MOST_RAYS_TO_CONTINUE
        self._rays = (
            (len(matrix.rows), matrix.width, found) if small and not answer.system.has_signs else None
        )
        generators = on_demand(found.rows(limit, self._purpose, budget), self._width)
        stopped_by = answer.stopped_by or found.stopped_by
        return replace(answer, generators=generators, count=found.count, stopped_by=stopped_by)

    def _continued(self, matrix: SparseMatrix, budget: Budget) -> list[SparseVector] | None:
        """The rays by TSS steps from the last set, for as long as that stays small."""
        if self._rays is None:
            return None
        from petri_tss.tss.rays.reference import steps

        taken, columns, known = self._rays
        rays = [*known, *(((slack, 1),) for slack in range(columns, matrix.width))]
        further = steps(SparseMatrix(matrix.rows[taken:], matrix.width), budget, rays)
        try:
            for _ in matrix.rows[taken:]:
                if len(rays) > _MOST_RAYS_TO_CONTINUE:
                    return None
                rays = next(further)
        except LimitReached:
            return None
        return rays


def usual_basis(system: System, domain: Domain) -> str:
    """With a right-hand side, only the Hilbert basis describes every solution."""
    return domain.basis(None) if system.is_homogeneous else "hilbert"
