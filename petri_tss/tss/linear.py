"""Exact solving over a ring or a field: the combination rule, the particular solution, and the reason."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import quotient, simplest
from petri_tss.tss.lattice import LatticeTableau
from petri_tss.tss.matrix import SparseMatrix, dense, sparse
from petri_tss.tss.nullspace import new_tableau
from petri_tss.tss.residue import ResidueTableau
from petri_tss.tss.separation import separating_form
from petri_tss.tss.solution import Certificate, Solution, dense_vectors, stopped
from petri_tss.tss.system import Equation, System
from petri_tss.tss.tableau import CONSTANT, Entries, Obstacle, Tableau, signed

_MOST_EQUATIONS_IN_ORDER = 32  # a reader can follow these; more go cheapest first


class LinearEngine:
    """Keeps the tableau between calls, so that further equations cost only their own steps."""

    def __init__(self, width: int, domain: Domain, basis: str, *, shortening: bool = True) -> None:
        self._domain, self._basis, self._shortening = domain, basis, shortening
        self._generating = new_tableau(width, domain, basis)
        # A pre-basis may miss the particular solution, so that comes from the true lattice.
        self._deciding = LatticeTableau(width) if basis == "prebasis" else self._generating
        self._taken = {self._generating: 0, self._deciding: 0}

    def solve(self, system: System, limit: int | None, budget: Budget) -> Solution:
        """`system` begins with the equations of the call before."""
        answer = Solution(system, str(self._domain), self._basis)
        try:
            self._catch_up(self._generating, system, budget)
            if self._deciding is not self._generating and not system.is_homogeneous:
                self._catch_up(self._deciding, system, budget)
        except LimitReached as stop:
            answer = replace(answer, stopped_by=stop.limit)
        if obstacle := self._deciding.obstacle:
            return replace(
                answer,
                solvable=False,
                stopped_by=None,
                solution_count=0 if self._domain.modulus else None,
                reason=self._reason(obstacle),
                certificate=refutation(system.equations, len(system.unknowns), self._domain, budget),
            )
        return self._listed(answer, limit, budget)

    def _catch_up(self, tableau: Tableau, system: System, budget: Budget) -> None:
        rows = []
        for equation in system.equations[self._taken[tableau] :]:
            terms, rhs, _ = equation.without_fractions()
            rows.append([*terms, (CONSTANT, -rhs)] if rhs else terms)
        self._taken[tableau] = len(system.equations)
        tableau.add(rows, budget, in_order=len(rows) <= _MOST_EQUATIONS_IN_ORDER)
        if self._shortening and isinstance(tableau, LatticeTableau):
            tableau.shorten(budget)

    def _listed(self, answer: Solution, limit: int | None, budget: Budget) -> Solution:
        width, found = len(answer.system.unknowns), self._generating.solutions()
        vectors = [self._normalised(vector) for vector in found[:limit]]
        answer = replace(answer, generators=dense_vectors(vectors, width, budget), count=len(found))
        if answer.stopped_by:
            return stopped(answer, answer.stopped_by)
        if not answer.system.is_homogeneous and (vector := self._deciding.particular()):
            particular = dense_vectors([self._divided(vector, CONSTANT)], width, budget)
            answer = replace(answer, particular=particular, particular_count=1)
        if isinstance(self._generating, ResidueTableau):
            return replace(answer, solution_count=self._generating.solution_count())
        modulus = self._domain.modulus
        return replace(answer, solution_count=modulus ** len(found)) if modulus else answer

    def _normalised(self, vector: Entries) -> Sequence[tuple[int, Any]]:
        if self._basis == "fundamental":
            return self._divided(vector, max(vector))
        return [(i, simplest(x)) for i, x in signed(vector)] if self._domain.kind == "C" else signed(vector)

    def _divided(self, vector: Entries, unknown: int) -> list[tuple[int, Any]]:
        """The multiple of the vector that is 1 at the unknown."""
        if modulus := self._domain.modulus:
            inverse = pow(vector[unknown], -1, modulus)
            return [(i, x * inverse % modulus) for i, x in vector.items()]
        return [(i, quotient(x, vector[unknown])) for i, x in vector.items()]

    def _reason(self, obstacle: Obstacle) -> str:
        modulus, number = self._domain.modulus, obstacle.equation + 1
        if not obstacle.divisor:
            return f"the system contradicts itself at equation {number}"
        rest = obstacle.rest % modulus if modulus else obstacle.rest
        return f"at equation {number}, the gcd {obstacle.divisor} does not divide {rest}"


def refutation(
    equations: Sequence[Equation], width: int, domain: Domain, budget: Budget
) -> Certificate | None:
    """The proof that the equations have no solution in a ring or field; None if there is no time for it."""
    whole = [equation.without_fractions() for equation in equations]
    matrix = SparseMatrix(tuple(tuple(terms) for terms, _, _ in whole), width)
    sides = [rhs for _, rhs, _ in whole]
    with suppress(LimitReached):
        if domain.kind == "Z":
            found = separating_form(matrix, sparse(sides), budget)
            return found and Certificate(tuple(dense(found[0], len(whole))), found[1])
        modulus = domain.modulus
        tableau = new_tableau(len(whole), domain, domain.basis(None))
        tableau.add(matrix.transposed().rows, budget)
        for form in sorted(tableau.solutions(), key=len):
            value = sum(weight * sides[row] for row, weight in form.items())
            if value % modulus if modulus else value:
                weights = dense(signed(form), len(whole))
                return Certificate(
                    tuple(simplest(y * row[2]) for y, row in zip(weights, whole, strict=True)), modulus
                )
    return None
