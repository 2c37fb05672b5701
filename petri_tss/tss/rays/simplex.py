"""An exact simplex, for the systems whose numbers defeat floating point."""

from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.tss.field import FieldTableau
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive


class Alternative(NamedTuple):
    """Farkas's lemma for one unknown: exactly one of these is not empty, and it is positive there.

    `ray` is a minimal solution. `obstacle` is a combination of the equations with no negative coefficient.
    """

    ray: SparseVector = ()
    obstacle: SparseVector = ()


class Simplex:
    """Pivots on a basis of the solutions of A x = 0, in which each vector has a free unknown to itself."""

    def __init__(self, matrix: SparseMatrix, budget: Budget) -> None:
        self._tableau = FieldTableau(matrix.width)
        self._tableau.add(matrix.rows, budget)

    def decide(self, target: int, budget: Budget) -> Alternative:
        """Makes the target free, and pivots away the negative entries of its vector.

        The least index leaves and the least index enters, which rules out cycling (Bland's rule).
        """
        tableau = self._tableau
        if target not in tableau.weights:
            row = tableau.equation(target)
            if len(row) == 1:
                return Alternative(obstacle=row)
            tableau.exchange(min(index for index, _ in row if index != target), target, budget)
        while True:
            budget.check()
            vector = tableau.weights[target]
            negative = [index for index, value in vector.items() if value * vector[target] < 0]
            if not negative:
                return Alternative(ray=primitive({index: abs(value) for index, value in vector.items()}))
            row = tableau.equation(min(negative))
            raising = [index for index, value in row if value < 0]
            if not raising:
                return Alternative(obstacle=row)
            tableau.exchange(min(raising), min(negative), budget)
