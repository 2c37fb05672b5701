"""Invariants other than the minimal-support ones over N: signed, modular, and the Hilbert basis."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached
from petri_tss.tss.domain import Domain
from petri_tss.tss.listing import new_listing
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.nullspace import NullSpace
from petri_tss.tss.rays.results import Listed, RaySet, Statistics
from petri_tss.tss.rows import Rows
from petri_tss.tss.signs import Groups, Signs, meets_all, split


@dataclass(frozen=True)
class Generators:
    """Sorted vectors that generate the solutions; only some of them if `stopped_by` names a limit."""

    listing: Any
    width: int
    stopped_by: str | None = None
    threads: int = 1

    @cached_property
    def vectors(self) -> list[SparseVector]:
        return list(Rows(self.listing, self.width))

    def containing(self, groups: Groups) -> RaySet:
        """Those that have an unknown from each group."""
        rows = Rows(self.listing, self.width, self.threads)
        if groups:
            rows = Rows.of((row for row in rows if meets_all(row, groups)), self.width)
        if self.stopped_by:
            return RaySet(None, None, self.stopped_by, Statistics(), Listed(rows), self.width)
        return RaySet(
            len(rows), frozenset(self.listing.unknowns()), None, Statistics(), Listed(rows), self.width
        )


class Generation:
    """Solves A x = 0 over the domain named; over N and 01 that gives the Hilbert basis.

    `basis` is then "hilbert", and otherwise "generators", which are a basis over Z and over a field.
    Of the `signs`, only the zeros matter where every unknown may be negative.
    """

    def __init__(self, matrix: SparseMatrix, over: str, basis: str, signs: Signs) -> None:
        domain = self._domain = Domain.parse(over)
        if basis == "hilbert" and not domain.is_natural:
            raise InputError(f"a Hilbert basis is over N or 01, not over {domain}")
        self.over = str(domain)
        self.basis = "hilbert" if domain.is_natural else "generators"
        self.modulus = domain.modulus or None
        self._matrix = matrix
        self._signs = signs
        self._space = None if domain.is_natural else NullSpace(matrix.with_zeros(sorted(signs.zero)), domain)

    def run(self, budget: Budget) -> Generators:
        width = self._matrix.width
        if self._space is not None:
            stopped_by = None
            try:
                self._space.run(budget)
            except LimitReached as stop:
                stopped_by = stop.limit
            return Generators(self._space.listing(budget.threads), width, stopped_by, budget.threads)
        from petri_tss.tss.hilbert import hilbert_basis

        halves = split(self._matrix, self._signs)
        bounds = dict.fromkeys(range(halves.matrix.width), 1) if self._domain.kind == "01" else {}
        found = hilbert_basis(halves.matrix, budget, bounds=bounds)
        listing = new_listing(width, vectors=filter(None, map(halves.meant, found.vectors)))
        return Generators(listing, width, found.stopped_by, budget.threads)


def generators(matrix: SparseMatrix, *, over: str, basis: str, budget: Budget) -> Generators:
    """A `Generation` in one go.

    >>> generators(SparseMatrix.from_dense([[2, 1]]), over="Z", basis="support", budget=Budget()).vectors
    [((0, 1), (1, -2))]
    """
    return Generation(matrix, over, basis, Signs()).run(budget)
