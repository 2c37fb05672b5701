"""Runs a search or a solver again, for a saved claim that is too large for the verifier's own search."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from petri_tss.budget import Budget
from petri_tss.checker.engine import choice
from petri_tss.checker.engine.choice import Engine, widening
from petri_tss.checker.facts import Fact
from petri_tss.checker.methods.siphon_trap import survey_siphons
from petri_tss.checker.methods.smt import Satisfier
from petri_tss.checker.system import System
from petri_tss.checker.temporal.repeating import repeat_temporal
from petri_tss.net.classes import is_asymmetric_choice
from petri_tss.net.model import Net
from petri_tss.tss.turns import finished
from petri_tss.verifier.gaps import Gap

Complaint = str | None
_REACHED = "a search reaches what the result calls unreachable"
_MISCOUNTED = "the net has another number of markings than the result says"


def repeat(gaps: Sequence[Gap], budget: Budget) -> Iterator[tuple[Gap, Complaint]]:
    """Each gap, with what is wrong with it. Claims about all markings of one net share a search."""
    full_searches: dict[Net, list[Gap]] = {}
    for gap in gaps:
        if gap.kind == "search":
            full_searches.setdefault(gap.net, []).append(gap)
        elif gap.kind == "solver":
            yield gap, _solve(gap, budget)
        elif gap.kind == "temporal":
            yield gap, repeat_temporal(gap, budget)
        elif gap.kind == "siphons":
            yield gap, _siphons(gap.net, budget)
        else:
            yield gap, widening(System.of(gap.net, budget), partial(_SEARCHES[gap.kind], gap, budget))
    for net, claims in full_searches.items():
        yield from widening(System.of(net, budget), partial(_full_search, claims, budget)).items()


def _full_search(claims: Sequence[Gap], budget: Budget, engine: Engine) -> dict[Gap, Complaint]:
    search = engine.search([(claim.condition, False) for claim in claims])
    most = max(claim.markings for claim in claims)
    reached: dict[Gap, Complaint] = {}
    while not search.finished and search.states <= most:
        for _, stops in search.run(choice.SLICE, budget):
            reached |= {claims[number]: _REACHED for number, _ in stops}
    return {claim: None if claim.markings == search.states else _MISCOUNTED for claim in claims} | reached


def _stubborn_search(gap: Gap, budget: Budget, engine: Engine) -> Complaint:
    search = engine.search([(gap.condition, False)], directed=True)
    while not search.finished:
        if search.run(choice.SLICE, budget):
            return _REACHED
    return None


def _components(gap: Gap, budget: Budget, engine: Engine) -> Complaint:
    search = engine.components(gap.events)
    while not search.finished:
        if search.run(choice.SLICE, budget):
            return "a search finds a point of no return"
    return None


def _loops(gap: Gap, budget: Budget, engine: Engine) -> Complaint:
    search = engine.loops((), gap.waiting)
    while not search.finished and search.states <= gap.markings:
        if search.run(choice.SLICE, budget):
            return "a search finds an endless run"
    return None if search.states == gap.markings else _MISCOUNTED


def _solve(gap: Gap, budget: Budget) -> Complaint:
    satisfier = Satisfier(len(gap.net.places), gap.safe, gap.condition)
    satisfier.add(Fact("monotone", *inequality) for inequality in gap.inequalities)
    satisfier.add(Fact("residue", *congruence) for congruence in gap.congruences)
    if finished(satisfier.solve(budget)) is not None:
        return "the facts do not rule out what they should"
    return None


def _siphons(net: Net, budget: Budget) -> Complaint:
    if not is_asymmetric_choice(net):
        return "the net is not an ordinary asymmetric-choice net"
    if survey_siphons(net, budget).unprotected is not None:
        return "a siphon holds no marked trap"
    return None


_SEARCHES: dict[str, Callable[[Gap, Budget, Engine], Complaint]] = {
    "stubborn search": _stubborn_search,
    "components": _components,
    "loops": _loops,
}
