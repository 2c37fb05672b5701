"""Generators of the solutions of A x = 0 over a ring or a field: the one front of exact elimination.

The kernel's tableau does what it can over Z and Q, and the Python tableau does the rest.
"""

from collections.abc import Sequence
from typing import Any

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.tss.domain import Domain
from petri_tss.tss.field import FieldTableau
from petri_tss.tss.lattice import BITS_LEFT_ALONE, MOST_VECTORS_AT_ONCE, LatticeTableau
from petri_tss.tss.listing import Order, new_listing
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.residue import ResidueTableau
from petri_tss.tss.tableau import Tableau, signed

_Q = Domain("Q")


def new_tableau(width: int, domain: Domain, basis: str) -> Tableau:
    if basis == "lattice":
        return LatticeTableau(width)
    if domain.kind == "Z/m":
        return ResidueTableau(width, domain.modulus)
    if domain.kind == "C":
        from petri_tss.tss.gaussian import gaussian_gcd

        return FieldTableau(width, leftmost=basis == "fundamental", divisor=gaussian_gcd)
    return FieldTableau(width, domain.modulus, leftmost=basis == "fundamental")


class NullSpace:
    """After `LimitReached`, `run` carries on. A basis over Q serves for R and C too, as A is of integers."""

    def __init__(self, matrix: SparseMatrix, domain: Domain) -> None:
        self._matrix = matrix
        tableau = self._tableau = new_tableau(0, _Q if domain.has_fractions else domain, domain.basis(None))
        self._is_done = False
        self._is_lattice = isinstance(tableau, LatticeTableau)
        self._listing = new_listing(matrix.width, Order.AS_SPARSE)
        self._native = None
        self._unseen: Sequence[SparseVector] = ()
        if not tableau.modulus and (kernel := native.kernel("rays")):
            self._native = kernel.Tableau(kernel.Matrix(matrix.rows, matrix.width), self._is_lattice)
        else:
            tableau.start_from([((unknown, 1),) for unknown in range(matrix.width)])
            self._unseen = matrix.rows

    def run(self, budget: Budget) -> None:
        if self._is_done:
            return
        budget.check()
        if self._native is not None:
            self._native.run(budget)
            self._take_over(self._native)
            self._native = None
        rows, self._unseen = self._unseen, ()
        self._tableau.add(rows, budget)
        if isinstance(self._tableau, LatticeTableau):
            self._tableau.shorten(budget)
        self._is_done = True

    def _take_over(self, done: Any) -> None:
        """Gives the Python tableau the vectors that miss an equation, or that reduction could shorten."""
        vectors = done.collect(self._listing, BITS_LEFT_ALONE if self._is_lattice else 0)
        if self._is_lattice and len(vectors) + len(self._listing) <= MOST_VECTORS_AT_ONCE:
            vectors += self._listing.sparse(0, len(self._listing))
            self._listing = new_listing(self._matrix.width, Order.AS_SPARSE)
        self._tableau.start_from(vectors)
        self._unseen = [self._matrix.rows[row] for row in done.waiting()]

    def listing(self, threads: int = 1) -> Any:
        """The sorted generators, or before `run` has finished, those that are found. Call it once."""
        if self._native is not None:
            self._native.collect(self._listing, 0)
        self._listing.extend(map(signed, self._tableau.solutions()))
        self._listing.sort(len(self._listing), threads)
        return self._listing


def null_space(matrix: SparseMatrix, budget: Budget) -> Any:
    """A listing of a basis over Q, in primitive integer vectors. Raises `LimitReached`.

    >>> null_space(SparseMatrix.from_dense([[2, 4]]), Budget()).sparse(0, 1)[0]
    ((0, 2), (1, -1))
    """
    space = NullSpace(matrix, _Q)
    space.run(budget)
    return space.listing()


class Columns:
    """Solves one system on many subsets of its unknowns. `columns` has a row for each unknown."""

    def __init__(self, columns: SparseMatrix) -> None:
        self._kernel = native.kernel("rays")
        self._columns: Any = self._kernel.Matrix(columns.rows, columns.width) if self._kernel else columns

    def only_solution(self, unknowns: Sequence[int], budget: Budget) -> SparseVector:
        """The solution within these unknowns (in increasing order) if it is unique up to scale, or else ().

        It is primitive, and has a positive entry.
        """
        if self._kernel:
            return tuple(self._kernel.only_solution(self._columns, unknowns, budget))
        part = SparseMatrix(tuple(self._columns.rows[index] for index in unknowns), self._columns.width)
        basis = null_space(part.transposed(), budget)
        if len(basis) != 1:
            return ()
        return tuple((unknowns[index], value) for index, value in basis.sparse(0, 1)[0])
