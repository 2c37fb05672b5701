"""The proofs that have no short certificate. Their search or solver runs again, and the audit says so."""

from collections.abc import Sequence

from petri_tss.budget import Budget
from petri_tss.checker.engine import choice
from petri_tss.checker.engine.choice import Engine, widening
from petri_tss.checker.facts import Fact
from petri_tss.checker.methods.siphon_trap import is_asymmetric_choice, unprotected_siphon
from petri_tss.checker.methods.slices import completed
from petri_tss.checker.methods.smt import Satisfier
from petri_tss.checker.system import Event
from petri_tss.net.model import Net
from petri_tss.properties.conditions import Condition
from petri_tss.verifier.induction import Facts
from petri_tss.verifier.reading import Audit, FullSearch, require

_REACHED = "a search reaches what the result calls unreachable"


def put_off_search(audit: Audit, condition: Condition, markings: int) -> None:
    audit.repeats.searches.append(FullSearch(audit.system, condition, markings))
    audit.repeats.steps.append("the search")


def search_all(claims: Sequence[FullSearch], budget: Budget) -> dict[FullSearch, str]:
    """One search for claims about one system. Returns the false ones, each with what is wrong."""
    faults: dict[FullSearch, str] = {}

    def repeat(engine: Engine) -> None:
        runner = engine.search([(claim.condition, False) for claim in claims])
        while not runner.finished and runner.states <= max(claim.markings for claim in claims):
            for _, stops in runner.run(choice.SLICE, budget):
                faults.update((claims[goal], _REACHED) for goal, _ in stops)
        for claim in claims:
            if claim.markings != runner.states:
                faults.setdefault(claim, "the net has another number of markings than the result says")

    widening(claims[0].system, repeat)
    return faults


def stubborn_search(audit: Audit, condition: Condition) -> None:
    def repeat(engine: Engine) -> None:
        runner = engine.search([(condition, False)], directed=True)
        while not runner.finished:
            require(not runner.run(choice.SLICE, audit.budget), _REACHED)

    widening(audit.system, repeat)
    audit.repeats.steps.append("the search")


def components(audit: Audit, events: Sequence[Event]) -> None:
    def repeat(engine: Engine) -> None:
        runner = engine.components(events)
        while not runner.finished:
            require(not runner.run(choice.SLICE, audit.budget), "a search finds a point of no return")

    widening(audit.system, repeat)
    audit.repeats.steps.append("the search")


def loops(audit: Audit, gate: int, markings: int) -> None:
    def repeat(engine: Engine) -> None:
        runner = engine.loops((), gate)
        while not runner.finished:
            require(not runner.run(choice.SLICE, audit.budget), "a search finds an endless run")
            require(runner.states <= markings, "the net has more markings than the result says")
        require(runner.states == markings, "the net has fewer markings than the result says")

    widening(audit.system, repeat)
    audit.repeats.steps.append("the search")


def solve(audit: Audit, condition: Condition, facts: Facts, encoding: object) -> None:
    require(encoding in ("boolean", "integer"), "the encoding for the solver is unknown")
    safe = [p for p, most in facts.ceilings.items() if most <= 1 and encoding == "boolean"]
    satisfier = Satisfier(len(audit.system.marking), safe, condition)
    satisfier.add(Fact("monotone", *inequality) for inequality in facts.inequalities)
    satisfier.add(Fact("residue", *congruence) for congruence in facts.congruences)
    require(completed(satisfier.solve(audit.budget)) is None, "the facts do not rule out what they should")
    audit.repeats.steps.append("the solver's step")


def siphons(audit: Audit, net: Net) -> None:
    require(is_asymmetric_choice(net), "the net is not an ordinary asymmetric-choice net")
    require(isinstance(unprotected_siphon(net, audit.budget), int), "a siphon holds no marked trap")
    audit.repeats.steps.append("the search for siphons")
