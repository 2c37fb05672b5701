"""One part of an enumeration, for splitting it over processes."""

import sys
from collections.abc import Iterable

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.tss.listing import new_listing
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays.results import Optimisations
from petri_tss.tss.turns import finished


def enumerate_rays(
    matrix: SparseMatrix, budget: Budget, *, zero: Iterable[int] = (), positive: Iterable[int] = ()
) -> list[SparseVector]:
    """Every minimal solution that is zero on `zero` and not on `positive`. Raises `LimitReached`.

    Both save work: a zero unknown leaves the system, and the sign of a positive one is never imposed.

    >>> enumerate_rays(SparseMatrix.from_dense([[1, 1, 1, -2]]), Budget(), zero=[0], positive=[1])
    [((1, 2), (3, 1))]
    """
    required = frozenset(positive)
    system = matrix.with_zeros(zero)
    kernel = native.kernel("rays")
    if kernel is None:
        from petri_tss.tss.rays import reference

        rays, _ = finished(reference.solve(system, Optimisations(), budget))
        return [ray for ray in rays if required <= dict(ray).keys()]
    search = kernel.enumeration(
        kernel.Block(system.rows, system.width, list(required)), True, True, True, True
    )
    search.advance(sys.maxsize, budget)
    listing = new_listing(matrix.width)
    walk = kernel.Walk(kernel.Expressions(matrix.width), [search], None)
    walk.take(listing, sys.maxsize, sys.maxsize, 0, budget)
    return list(listing.sparse(0, len(listing)))
