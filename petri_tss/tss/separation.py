"""Congruences that an integer matrix hides, and proofs that A x = b has no integer solution."""

from math import gcd

from petri_tss.budget import Budget
from petri_tss.tss.lattice import LatticeTableau
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.tableau import dot, signed


class _Diagonalisation(LatticeTableau):
    """Also combines equations, so that each dropped pivot has values that are all multiples of one number."""

    def __init__(self, matrix: SparseMatrix, budget: Budget) -> None:
        super().__init__(matrix.width)
        self.torsion: list[tuple[SparseVector, int]] = []
        self.add(matrix.rows, budget)

    def _combine(self, equation: int, keys: list[int]) -> None:
        changed: set[int] = set()
        while self._holders[equation]:
            changed |= self._split_off(equation)
        self._curb(sorted(changed & self.weights.keys()))

    def _split_off(self, equation: int) -> set[int]:
        """Drops one pivot; returns the vectors that may have swollen on the way."""
        changed: set[int] = set()
        while True:
            keys = self._missing(equation)
            if any(abs(self._values[key][equation]) > 1 for key in keys):
                changed.update(keys)
            pivot = self._isolate(equation, keys)
            values = self._values[pivot]
            modulus = abs(values[equation])
            if gcd(*values.values()) == modulus:
                break
            # Only the pivot misses this equation, so taking it from the others changes no other vector.
            remainders = self._reduced({other: value % modulus for other, value in values.items()})
            self._set_values(pivot, remainders | {equation: values[equation]})
            equation = min(remainders, key=remainders.__getitem__)
        if modulus > 1:
            residues = self._reduced({i: weight % modulus for i, weight in self.weights[pivot].items()})
            self.torsion.append((tuple(sorted(residues.items())), modulus))
        self._drop(pivot)
        return changed


def modular_flows(matrix: SparseMatrix, budget: Budget | None = None) -> list[tuple[SparseVector, int]]:
    """The pairs (x, m) with A x = 0 modulo m that the integer solutions do not imply.

    Together with those, they imply every solution for every modulus.

    >>> modular_flows(SparseMatrix.from_dense([[2, 0], [0, 1]]))
    [(((0, 1),), 2)]
    """
    return _Diagonalisation(matrix, budget or Budget()).torsion


def separating_form(
    matrix: SparseMatrix, rhs: SparseVector, budget: Budget | None = None
) -> tuple[SparseVector, int] | None:
    """A pair (y, m) with y A = 0 and y b != 0 modulo m, or exactly if m is 0.

    There is one if and only if A x = b has no integer solution; otherwise the result is None.

    >>> separating_form(SparseMatrix.from_dense([[1, 1], [1, -1]]), ((0, 1),))
    (((0, 1), (1, 1)), 2)
    """
    diagonal = _Diagonalisation(matrix.transposed(), budget or Budget())
    targets = dict(rhs)

    def separates(form: SparseVector, modulus: int) -> bool:
        value = dot(targets, form)
        return bool(value % modulus if modulus else value)

    forms = [(signed(form), 0) for form in diagonal.solutions()] + diagonal.torsion
    return min((pair for pair in forms if separates(*pair)), key=lambda pair: len(pair[0]), default=None)
