"""The front of the engine over N: an exact set within the budget, and an honest part of it otherwise."""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays.blocks import Decomposition
from petri_tss.tss.rays.factored import Factored
from petri_tss.tss.rays.results import CoreSolver, Listed, Optimisations, RaySet, Statistics

# Held back from the search, for the cover and some solutions in case it fails.
_RESERVED_SHARE = 0.15
_MOST_RESERVED_SECONDS = 10


def minimal_solutions(
    matrix: SparseMatrix,
    budget: Budget | None = None,
    *,
    containing: Iterable[int] = (),
    optimisations: Optimisations | None = None,
    core_solver: CoreSolver | None = None,
) -> RaySet:
    """The solutions of A x = 0 over N whose support contains no other's, each without a common divisor.

    `containing` keeps those that use all the given unknowns. A limit gives a partial set, not an error.
    There can be exponentially many; the count often costs far less than the list.

    >>> rays = minimal_solutions(SparseMatrix.from_dense([[1, 1, -2]]))
    >>> rays.count, rays.dense(None)
    (2, [(0, 2, 1), (2, 0, 1)])
    """
    budget = budget or Budget()
    options = optimisations or Optimisations()
    required = frozenset(containing)
    if not all(0 <= unknown < matrix.width for unknown in required):
        raise InputError(
            f"the unknowns are numbered 0 to {matrix.width - 1}, so none is among {sorted(required)}"
        )
    seconds = budget.remaining()
    search = budget.share(seconds=max(seconds * (1 - _RESERVED_SHARE), seconds - _MOST_RESERVED_SECONDS))
    search.max_memory = int(budget.max_memory * (1 - _RESERVED_SHARE))
    find_cover = partial(covered_unknowns, matrix, budget)
    try:
        if kernel := native.kernel("rays"):
            parts = Decomposition(kernel, matrix, required, options, budget)
            find_cover = partial(parts.covered, budget)
            parts.solve(search, core_solver)
            count = parts.count(budget)
            source = Factored(kernel, parts.expressions, parts.searches(), matrix.width, count)
            return RaySet(count, _within_limits(find_cover), None, parts.statistics, source)
        return _solve_in_python(matrix, required, options, core_solver, search)
    except LimitReached as stop:
        limit = stop.limit
    except MemoryError:
        limit = "memory"
    return _partial(matrix, required, _within_limits(find_cover), limit, budget)


def covered_unknowns(matrix: SparseMatrix, budget: Budget) -> frozenset[int]:
    """The unknowns that are positive in some solution, without any search. Raises `LimitReached`."""
    from petri_tss.tss.rays.cover import maximal_solution

    if kernel := native.kernel("rays"):  # compression leaves far smaller linear programs
        return Decomposition(kernel, matrix, (), Optimisations(), budget).covered(budget)
    return frozenset(unknown for unknown, _ in maximal_solution(matrix, budget).solution)


def _within_limits(find_cover: Callable[[], frozenset[int]]) -> frozenset[int] | None:
    try:
        return find_cover()
    except LimitReached:
        return None


def _solve_in_python(
    matrix: SparseMatrix,
    required: frozenset[int],
    options: Optimisations,
    solver: CoreSolver | None,
    budget: Budget,
) -> RaySet:
    from petri_tss.tss.rays import reference

    rays, statistics = (
        (solver(matrix, budget), Statistics()) if solver else reference.solve(matrix, options, budget)
    )
    covered = frozenset(unknown for ray in rays for unknown, _ in ray)
    wanted = [ray for ray in rays if required <= dict(ray).keys()]
    return RaySet(len(wanted), covered, None, statistics, Listed(wanted, matrix.width))


def _partial(
    matrix: SparseMatrix,
    required: Collection[int],
    covered: frozenset[int] | None,
    limit: str,
    budget: Budget,
) -> RaySet:
    from petri_tss.tss.rays.cover import covering_rays

    rays: list[SparseVector] = []
    with suppress(LimitReached):
        budget.check()
        if covered:
            rays.extend(
                covering_rays(
                    matrix, covered, required, budget.share(0.9, seconds=6 * _MOST_RESERVED_SECONDS)
                )
            )
    return RaySet(None, covered, limit, Statistics(), Listed(rays, matrix.width))
