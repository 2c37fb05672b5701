"""Questions about a set of minimal solutions. Each answer says how much of it is proved."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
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


class Answer(NamedTuple):
    """`proved` says that the rows are what was asked for. If the shortest are not proved, they still
    hold every solution of up to `all_up_to` unknowns.
    """

    rows: Rows
    proved: bool
    all_up_to: int | None = None


def shortest(rays: RaySet, limit: int | None, purpose: Purpose, budget: Budget) -> Turns[Answer]:
    """The solutions with the fewest unknowns. Of a set that is not counted, only the shortest known."""
    if rays.count is None:
        return Answer(Rows.of(sorted(rays, key=len)[:limit], rays.width), False, 0)
    wanted = rays.count if limit is None else min(limit, rays.count)
    if not wanted or (rays.count <= max(wanted, SORTED_WHOLE) and not isinstance(rays.source, Listed)):
        rows = rays.rows(rays.count if wanted else 0, purpose._replace(streaming=False), budget)
        if not wanted or len(rows) == rays.count:
            return Answer(FirstRows(rows, wanted), True)
    try:
        size = rays.source.shortest(1, rays.width, budget).entries
    except LimitReached:
        return Answer(Rows.of((), rays.width), False, 0)
    most = min(wanted, _MOST_SHORTEST, 1 + purpose.room(budget) // (size + purpose.overhead(rays.width)))
    # A low ceiling prunes from the start, where the best so far would prune only late.
    ceilings = (size - 1 + 2**step for step in count())
    answer = yield from _deepened(rays.source.shortest, ceilings, most, rays.width, budget)
    return Answer(answer.rows, True) if len(answer.rows) else answer


def shortest_of_uncounted(
    problem: Problem, known: RaySet, limit: int | None, budget: Budget
) -> Turns[Answer]:
    """As many of the shortest as a search by size finds in time, then the shortest of those `known`."""
    most = _MOST_SHORTEST if limit is None else min(limit, _MOST_SHORTEST)
    if known.covered is not None:
        uncovered = (unknown for unknown in range(known.width) if unknown not in known.covered)
        problem = replace(problem, signs=problem.signs.without(uncovered))
    answer = yield from _deepened(problem.shortest, _rising(), most, known.width, budget.share(0.9))
    if answer.all_up_to is None:
        return answer
    longer = [ray for ray in known.first(None) if len(ray) > answer.all_up_to][: most - len(answer.rows)]
    return answer._replace(rows=Rows.of([*answer.rows, *longer], known.width))


def _rising() -> Iterator[int]:
    ceiling = 1
    while True:
        yield ceiling
        ceiling += 1 + ceiling // 12


def _deepened(
    search: Shortest, ceilings: Iterable[int], most: int, width: int, budget: Budget
) -> Turns[Answer]:
    listing, all_up_to = new_listing(width), 0
    with suppress(LimitReached, MemoryError):
        for ceiling in ceilings:
            if len(listing) >= most or all_up_to >= width:
                return Answer(Rows(listing, width), True)
            budget.report("shortest", len(listing), most)
            listing, all_up_to = search(most, ceiling, budget), ceiling
            listing.sort(most, budget.threads)
            yield
    return Answer(Rows(listing, width), False, all_up_to)


def covering(rays: RaySet, limit: int | None, budget: Budget) -> Turns[Answer]:
    """A few solutions that together use every unknown that any uses. The fewest would be NP-hard to find.

    Greedily takes the one with the most new unknowns. A set that needs many takes ever more at a time.
    """
    wanted = [1] * rays.width
    chosen: list[SparseVector] = []
    most, proved = 1, False
    with suppress(LimitReached):
        # What is known of an uncounted set was made to cover it, and any time left went into that.
        for rounds in count() if rays.count is not None else ():
            budget.report("covering", wanted.count(0), rays.width)
            if not (offered := rays.source.richest(wanted, most, budget)):
                proved = True
                break
            taken = _take_new(offered, wanted)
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


def _take_new(offered: Iterable[SparseVector], wanted: list[int]) -> list[SparseVector]:
    """Those that add at least half as many unknowns as the best before them, which are then not `wanted`."""
    taken, best = [], 1
    for ray in offered:
        gain = sum(wanted[unknown] for unknown, _ in ray)
        if 2 * gain >= best:
            taken.append(ray)
            best = max(best, gain)
            for unknown, _ in ray:
                wanted[unknown] = 0
    return taken


def _without_redundant(rays: list[SparseVector]) -> Iterator[SparseVector]:
    uses = Counter(unknown for ray in rays for unknown, _ in ray)
    for ray in sorted(rays, key=len):
        if all(uses[unknown] > 1 for unknown, _ in ray):
            uses.subtract(unknown for unknown, _ in ray)
        else:
            yield ray
