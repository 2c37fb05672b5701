"""Invariants other than the minimal-support ones over N: signed, modular, and the Hilbert basis."""

from dataclasses import dataclass

from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached
from petri_tss.tss.domain import Domain
from petri_tss.tss.hilbert import hilbert_basis
from petri_tss.tss.lattice import LatticeTableau
from petri_tss.tss.linear import new_tableau
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.tableau import signed


@dataclass(frozen=True)
class Generators:
    """Sorted vectors that generate the solutions; only some of them if `stopped_by` names a limit.

    `basis` is "hilbert" or "generators". The latter are a basis over Z and over a field.
    """

    vectors: list[SparseVector]
    over: str
    basis: str
    modulus: int | None = None
    stopped_by: str | None = None


def generators(matrix: SparseMatrix, *, over: str, basis: str, budget: Budget) -> Generators:
    """Solves A x = 0 over the domain named; over N and 01 that gives the Hilbert basis.

    >>> generators(SparseMatrix.from_dense([[2, 1]]), over="Z", basis="support", budget=Budget()).vectors
    [((0, 1), (1, -2))]
    """
    domain = Domain.parse(over)
    if domain.is_natural:
        bounds = dict.fromkeys(range(matrix.width), 1) if domain.kind == "01" else {}
        found = hilbert_basis(matrix, budget, bounds=bounds)
        return Generators(found.vectors, str(domain), "hilbert", stopped_by=found.stopped_by)
    if basis == "hilbert":
        raise InputError(f"a Hilbert basis is over N or 01, not over {domain}")
    # The matrix is of integers, so a basis over Q is also one over R and C.
    tableau = new_tableau(matrix.width, Domain("Q") if domain.has_fractions else domain, domain.basis(None))
    stopped_by = None
    try:
        tableau.add(matrix.rows, budget)
        if isinstance(tableau, LatticeTableau):
            tableau.shorten(budget)
    except LimitReached as stop:
        stopped_by = stop.limit
    vectors = sorted(map(signed, tableau.solutions()))
    return Generators(vectors, str(domain), "generators", domain.modulus or None, stopped_by)
