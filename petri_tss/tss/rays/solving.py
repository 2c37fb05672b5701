"""The front of the engine over N: an exact set within the budget, and an honest part of it otherwise."""

import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached
from petri_tss.tss.listing import Order
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive
from petri_tss.tss.rays.blocks import Decomposition
from petri_tss.tss.rays.results import CoreSolver, Listed, Optimisations, RaySet, Source, Statistics
from petri_tss.tss.rows import Rows
from petri_tss.tss.signs import Groups, Signs, Split, meets_all, tied
from petri_tss.tss.turns import Turns, finished

# Held back from the search, for the cover and some solutions in case it fails.
_RESERVED_SHARE = 0.15
_MOST_RESERVED_SECONDS = 10


def minimal_solutions(
    matrix: SparseMatrix,
    budget: Budget | None = None,
    *,
    containing: Iterable[int] = (),
    signs: Signs | None = None,
    optimisations: Optimisations | None = None,
    core_solver: CoreSolver | None = None,
) -> RaySet:
    """The solutions of A x = 0 over N whose support contains no other's, each without a common divisor.

    `containing` keeps those that use all the given unknowns. `signs` lets some unknowns be negative.
    A limit gives a partial set, not an error. There can be exponentially many; the count often costs far
    less than the list.

    >>> rays = minimal_solutions(SparseMatrix.from_dense([[1, 1, -2]]))
    >>> rays.count, rays.dense(None)
    (2, [(0, 2, 1), (2, 0, 1)])
    >>> minimal_solutions(SparseMatrix.from_dense([[1, 1, -2]]), signs=Signs(free=frozenset([0]))).dense(None)
    [(-1, 1, 0), (0, 2, 1), (2, 0, 1)]
    """
    required = sorted(containing)
    if not all(0 <= unknown < matrix.width for unknown in required):
        raise InputError(f"the unknowns are numbered 0 to {matrix.width - 1}, so none is among {required}")
    groups = [frozenset([unknown]) for unknown in required]
    problem = Problem(matrix, groups, signs or Signs(), optimisations or Optimisations(), core_solver)
    return finished(problem.solve(budget or Budget()))


def covered_unknowns(matrix: SparseMatrix, budget: Budget, signs: Signs | None = None) -> frozenset[int]:
    """The unknowns that are not zero in some solution, without any search. Raises `LimitReached`."""
    system = tied(matrix, signs or Signs(), budget)
    if kernel := native.kernel("rays"):  # compression leaves far smaller linear programs
        return Decomposition(kernel, system, (), Optimisations(), budget).covered(budget)
    return _covered_in_python(system, budget)


@dataclass(frozen=True)
class Problem:
    """The minimal solutions with these `signs` that have an unknown from each `required` group."""

    matrix: SparseMatrix
    required: Groups = ()
    signs: Signs = field(default_factory=Signs)
    options: Optimisations = field(default_factory=Optimisations)
    core_solver: CoreSolver | None = None

    def solve(self, budget: Budget, *, share: float = 1, short: bool = False) -> Turns[RaySet]:
        """The search gets at most `share` of the time. If it fails, the part that is found covers the set,
        or with `short` it has short solutions and leaves most of the time for finding the shortest.
        """
        seconds = budget.remaining()
        search = budget.share(
            share, seconds=max(seconds * (1 - _RESERVED_SHARE), seconds - _MOST_RESERVED_SECONDS)
        )
        search.max_memory = int(budget.max_memory * (1 - _RESERVED_SHARE))
        find_cover = None
        try:
            system = tied(self.matrix, self.signs, budget)
            if kernel := native.kernel("rays"):
                parts = Decomposition(kernel, system, self.required, self.options, budget)
                find_cover = partial(parts.covered, budget)
                yield from parts.solve(search, self.core_solver)
                source = parts.solutions()
                count = source.count(budget)
                return RaySet(count, _within_limits(find_cover), None, parts.statistics, source, system.width)
            find_cover = partial(_covered_in_python, system, budget)
            return (yield from self._solve_in_python(system, search))
        except LimitReached as stop:
            limit = stop.limit
        except MemoryError:
            limit = "memory"
        covered = _within_limits(find_cover) if find_cover else None
        rays: list[SparseVector] = []
        if covered:
            from petri_tss.tss.rays.vertices import covering_rays

            most_seconds = 6 * _MOST_RESERVED_SECONDS if share == 1 or short else sys.maxsize
            rest = budget.share(0.25 if short else 0.9, seconds=most_seconds)
            with suppress(LimitReached):
                rest.check()
                for ray in covering_rays(system, covered, self.required, rest, short=short):
                    rays.append(ray)
                    yield
        known = Listed(Rows.of(rays, self.matrix.width, Order.BY_SIZE))
        return RaySet(None, covered, limit, Statistics(), known, self.matrix.width)

    def _solve_in_python(self, system: Split, budget: Budget) -> Turns[RaySet]:
        from petri_tss.tss.rays import reference

        if self.core_solver:
            rays, statistics = self.core_solver(system.matrix, budget), Statistics()
        else:
            rays, statistics = yield from reference.solve(system.matrix, self.options, budget)
        covered = frozenset(unknown for ray in map(system.meant, rays) for unknown, _ in ray)
        wanted = self._listed(system, rays)
        return RaySet(len(wanted.all), covered, None, statistics, wanted, system.width)

    def _listed(self, system: Split, rays: list[SparseVector]) -> Listed:
        meant = filter(None, map(system.meant, rays))
        wanted = (primitive(dict(ray)) for ray in meant if meets_all(ray, self.required))
        return Listed(Rows.of(wanted, system.width, Order.BY_SIZE))

    def without_sharing(self, budget: Budget) -> Turns[Source]:
        """The native engine's solutions in a form whose sizes add up. It can take far longer to find."""
        system = tied(self.matrix, self.signs, budget)
        parts = Decomposition(
            native.kernel("rays"), system, self.required, self.options, budget, sharing=False
        )
        yield from parts.solve(budget, self.core_solver)
        return parts.solutions()

    def shortest(self, most: int, ceiling: int, budget: Budget) -> Any:
        """The `most` shortest solutions of at most `ceiling` unknowns, with no search for the others."""
        system = tied(self.matrix, self.signs, budget)
        if kernel := native.kernel("rays"):
            parts = Decomposition(kernel, system, self.required, Optimisations(), budget, sharing=False)
            return parts.short_solutions(ceiling, budget).shortest(most, ceiling, budget)
        from petri_tss.tss.rays import reference

        rays, _ = finished(reference.solve(system.matrix, Optimisations(), budget, ceiling))
        return self._listed(system, rays).shortest(most, ceiling, budget)


def _covered_in_python(system: Split, budget: Budget) -> frozenset[int]:
    from petri_tss.tss.rays.cover import maximal_solution

    return system.covered({column for column, _ in maximal_solution(system.matrix, budget).solution}, budget)


def _within_limits(find_cover: Callable[[], frozenset[int]]) -> frozenset[int] | None:
    try:
        return find_cover()
    except LimitReached:
        return None
