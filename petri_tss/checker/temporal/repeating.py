"""Runs a search again, for a temporal claim that is too large for the verifier's own."""

from petri_tss.budget import Budget
from petri_tss.checker.engine.choice import SLICE
from petri_tss.checker.system import System
from petri_tss.checker.temporal.counting import Counting, is_countable
from petri_tss.checker.temporal.product import Game, Product
from petri_tss.checker.temporal.recurrence import WaysBack
from petri_tss.checker.temporal.searches import Search
from petri_tss.tss.turns import finished
from petri_tss.verifier.gaps import Gap
from petri_tss.verifier.temporal import TemporalGap

_MOST_EDGES = 10**7


def repeat_temporal(gap: Gap, budget: Budget) -> str | None:
    """What is wrong with the claim, if anything."""
    system = System.of(gap.net)
    if not isinstance(gap, TemporalGap):
        ways = WaysBack(system, gap.condition)
        while not ways.finished:
            ways.run(budget)
        return "a search finds a point of no return" if ways.suspects() else None
    product = Product(system, gap.ltl, gap.constants, budget)
    if product.is_empty:
        return None
    if gap.caps is not None:
        counted = Counting(product.problem, gap.caps)
        explored = is_countable(system) and finished(counted.explore(_MOST_EDGES, budget))
        is_empty = explored and counted.is_empty(budget)
        return None if is_empty else "counting leaves a loop that may break the formula"
    try:
        return _search(product.search(Game(system), reduced=gap.reduced), budget)
    except OverflowError:
        return _search(product.search(Game(system, wide=True), reduced=gap.reduced), budget)


def _search(search: Search, budget: Budget) -> str | None:
    while not search.finished:
        if search.run(SLICE, budget):
            return "a search finds a run that breaks the formula"
    return None
