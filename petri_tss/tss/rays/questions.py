"""Questions about a set of minimal solutions. Each answer says how much of it is proved."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.listing import Order, new_listing
from petri_tss.tss.matrix import SparseVector
from petri_tss.tss.rays.results import SORTED_WHOLE, Listed, Purpose, RaySet
from petri_tss.tss.rays.solving import Problem
from petri_tss.tss.rows import FirstRows, Rows
from petri_tss.tss.turns import Turns

Shortest = Callable[[int, int, Budget], Any]
"""From `most` and `ceiling`, a listing of the `most` shortest solutions of at most `ceiling` unknowns."""

_CAREFUL_ROUNDS = 32
_MOST_SHORTEST = 1_000_000
_MOST_VISITED = 3_000_000  # in one pass, with no ceiling
_MOST_GUESSED = 1000
_ANY_COST = 1 << 60


class Answer(NamedTuple):
    """`proved` says that the rows are what was asked for. If the shortest are not proved, they still
    hold every solution of up to `all_up_to` unknowns.
    """

    rows: Rows
    proved: bool
    all_up_to: int | None = None


def shortest(
    rays: RaySet, problem: Problem | None, limit: int | None, purpose: Purpose, budget: Budget
) -> Turns[Answer]:
    """The solutions with the fewest unknowns. `problem` is what `rays` solves, if they are minimal supports.

    Raises a ceiling on the size until enough are below it, so all those below the last one are proved. If
    the budget ends first, the shortest that are known anyway fill the list.
    """
    wanted = min(size for size in (limit, rays.count, sys.maxsize) if size is not None)
    if not wanted:
        return Answer(Rows.of((), rays.width), True)
    if rays.count and rays.count <= max(wanted, SORTED_WHOLE) and not isinstance(rays.source, Listed):
        rows = rays.rows(None, purpose._replace(streaming=False), budget)
        if len(rows) == rays.count:
            return Answer(FirstRows(rows, wanted), True)
    usual_size = len(next(iter(rays), ())) + purpose.overhead(rays.width)
    most = min(wanted, _MOST_SHORTEST, 1 + purpose.room(budget) // usual_size)
    search = _Deepening(most, rays.width, rays if rays.count is None else ())
    with suppress(LimitReached, MemoryError):
        if rays.count is not None and rays.count <= _MOST_VISITED:
            search.take(rays.source.shortest(most, rays.width, budget), rays.width)
        elif rays.count is not None:
            search.know(rays.source.cheap([1] * rays.width, min(most, _MOST_GUESSED), _ANY_COST, budget))
            yield from _search_counted(search, rays, problem, budget.share(0.9))
        elif problem is not None:
            yield from search.run(_within_cover(problem, rays).shortest, budget.share(0.9))
    return search.answer()


class _Deepening:
    """Has the `most` shortest of the solutions of up to `all_up_to` unknowns, and some that are longer."""

    def __init__(self, most: int, width: int, known: Iterable[SparseVector]) -> None:
        self._most = most
        self._width = width
        self._listing = new_listing(width)
        self._all_up_to = 0
        self.know(known)

    def know(self, known: Iterable[SparseVector]) -> None:
        self._longer = sorted(known, key=len)

    @property
    def is_done(self) -> bool:
        """One that is just beyond `all_up_to` is as short as any that is missing."""
        next_shortest = sum(len(ray) == self._all_up_to + 1 for ray in self._longer)
        return len(self._listing) + next_shortest >= self._most or self._all_up_to >= self._width

    def run(self, find: Shortest, budget: Budget) -> Turns[None]:
        """Goes on until it is done, or `find` gives None."""
        while not self.is_done:
            budget.report("shortest", len(self._listing), self._most)
            ceiling = self._all_up_to + 1 + self._all_up_to // 12
            if len(self._longer) >= (missing := self._most - len(self._listing)):
                ceiling = min(ceiling, len(self._longer[missing - 1]) - 1)
            if (listing := find(self._most, ceiling, budget)) is None:
                return
            self.take(listing, ceiling)
            yield

    def take(self, listing: Any, ceiling: int) -> None:
        self._listing, self._all_up_to = listing, ceiling
        self._longer = [ray for ray in self._longer if len(ray) > ceiling]

    def answer(self) -> Answer:
        is_done = self.is_done
        self._listing.extend(self._longer)
        self._listing.sort(self._most, 1)
        return Answer(Rows(self._listing, self._width), is_done, None if is_done else self._all_up_to)


def _search_counted(search: _Deepening, rays: RaySet, problem: Problem | None, budget: Budget) -> Turns[None]:
    source = rays.source
    yield from search.run(partial(source.shortest, patient=False), budget)
    if problem is not None and not search.is_done:
        with suppress(LimitReached, MemoryError):
            source = yield from problem.without_sharing(budget.share(0.5))
    yield from search.run(source.shortest, budget)


def _within_cover(problem: Problem, rays: RaySet) -> Problem:
    if rays.covered is None:
        return problem
    return replace(problem, signs=problem.signs.without(set(range(rays.width)) - rays.covered))


def covering(rays: RaySet, limit: int | None, budget: Budget) -> Turns[Answer]:
    """A few solutions that together use every unknown that any uses. The fewest would be NP-hard to find.

    Greedily takes the one with the most new unknowns. A set that needs many takes ever more at a time.
    """
    costs = [-1] * rays.width  # 0 once the unknown is covered
    chosen: list[SparseVector] = []
    most, proved = 1, False
    with suppress(LimitReached):
        # What is known of an uncounted set was made to cover it, and any time left went into that.
        for rounds in count() if rays.count is not None else ():
            budget.report("covering", costs.count(0), rays.width)
            if not (offered := rays.source.cheap(costs, most, -1, budget)):
                proved = True
                break
            taken = _take_new(offered, costs)
            chosen += taken
            most = 4 * len(taken) if rounds > _CAREFUL_ROUNDS else 1
            yield
    if rays.count is None:
        chosen = list(rays)
        proved = rays.covered == frozenset(unknown for ray in chosen for unknown, _ in ray)
    rows = Rows.of(_without_redundant(chosen), rays.width, Order.BY_SIZE)
    if limit is not None and limit < len(rows):
        return Answer(FirstRows(rows, limit), False)
    return Answer(rows, proved)


def _take_new(offered: Iterable[SparseVector], costs: list[int]) -> list[SparseVector]:
    """Those that add at least half as many unknowns as the best before them. Their `costs` become 0."""
    taken, best = [], 1
    for ray in offered:
        gain = -sum(costs[unknown] for unknown, _ in ray)
        if 2 * gain >= best:
            taken.append(ray)
            best = max(best, gain)
            for unknown, _ in ray:
                costs[unknown] = 0
    return taken


def _without_redundant(rays: list[SparseVector]) -> Iterator[SparseVector]:
    uses = Counter(unknown for ray in rays for unknown, _ in ray)
    for ray in sorted(rays, key=len):
        if all(uses[unknown] > 1 for unknown, _ in ray):
            uses.subtract(unknown for unknown, _ in ray)
        else:
            yield ray
