"""One part of an enumeration, for splitting it over processes."""

import sys
from collections.abc import Iterable

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays.results import Optimisations


def enumerate_rays(
    matrix: SparseMatrix, budget: Budget, *, zero: Iterable[int] = (), positive: Iterable[int] = ()
) -> list[SparseVector]:
    """Every minimal solution that is zero on `zero` and not on `positive`. Raises `LimitReached`.

    Both save work: a zero unknown leaves the system, and the sign of a positive one is never imposed.

    >>> enumerate_rays(SparseMatrix.from_dense([[1, 1, 1, -2]]), Budget(), zero=[0], positive=[1])
    [((1, 2), (3, 1))]
    """
    required = frozenset(positive)
    system = SparseMatrix(matrix.rows + tuple(((unknown, 1),) for unknown in zero), matrix.width)
    kernel = native.kernel("rays")
    if kernel is None:
        from petri_tss.tss.rays import reference

        rays, _ = reference.solve(system, Optimisations(), budget)
        return [ray for ray in rays if required <= dict(ray).keys()]
    search = kernel.enumeration(
        kernel.Block(system.rows, system.width, list(required)), True, True, True, True
    )
    search.advance(sys.maxsize, budget)
    listing = kernel.Listing(matrix.width)
    kernel.Walk(kernel.Expressions(matrix.width), [search]).take(listing, sys.maxsize, sys.maxsize, 0, budget)
    return list(listing.sparse())
