"""The proofs that have no short certificate. Their search or solver runs again, and the audit says so."""

from collections.abc import Sequence

from petri_tss.checker.conditions import Condition
from petri_tss.checker.engine import choice
from petri_tss.checker.engine.choice import Engine, widening
from petri_tss.checker.facts import Fact
from petri_tss.checker.methods.siphon_trap import is_asymmetric_choice, unprotected_siphon
from petri_tss.checker.methods.slices import completed
from petri_tss.checker.methods.smt import Satisfier
from petri_tss.checker.system import Event
from petri_tss.checker.verification.induction import Facts
from petri_tss.checker.verification.reading import Audit, require
from petri_tss.net.model import Net


def search(audit: Audit, condition: Condition, markings: int | None) -> None:
    """A full search of so many markings, or else one with stubborn sets, meets the condition nowhere."""

    def repeat(engine: Engine) -> None:
        runner = engine.search([(condition, False)], directed=markings is None)
        while not runner.finished:
            require(
                not runner.run(choice.SLICE, audit.budget),
                "a search reaches what the result calls unreachable",
            )
            require(
                markings is None or runner.states <= markings,
                "the net has more markings than the result says",
            )
        require(markings in (None, runner.states), "the net has fewer markings than the result says")

    widening(audit.system, repeat)
    audit.repeated.append("the search")


def components(audit: Audit, events: Sequence[Event]) -> None:
    def repeat(engine: Engine) -> None:
        runner = engine.components(events)
        while not runner.finished:
            require(not runner.run(choice.SLICE, audit.budget), "a search finds a point of no return")

    widening(audit.system, repeat)
    audit.repeated.append("the search")


def loops(audit: Audit, gate: int, markings: int) -> None:
    def repeat(engine: Engine) -> None:
        runner = engine.loops((), gate)
        while not runner.finished:
            require(not runner.run(choice.SLICE, audit.budget), "a search finds an endless run")
            require(runner.states <= markings, "the net has more markings than the result says")
        require(runner.states == markings, "the net has fewer markings than the result says")

    widening(audit.system, repeat)
    audit.repeated.append("the search")


def solve(audit: Audit, condition: Condition, facts: Facts, encoding: object) -> None:
    require(encoding in ("boolean", "integer"), "the encoding for the solver is unknown")
    safe = [p for p, most in facts.ceilings.items() if most <= 1 and encoding == "boolean"]
    satisfier = Satisfier(len(audit.system.marking), safe, condition)
    satisfier.add(Fact("monotone", *inequality) for inequality in facts.inequalities)
    satisfier.add(Fact("residue", *congruence) for congruence in facts.congruences)
    require(completed(satisfier.solve(audit.budget)) is None, "the facts do not rule out what they should")
    audit.repeated.append("the solver's step")


def siphons(audit: Audit, net: Net) -> None:
    require(is_asymmetric_choice(net), "the net is not an ordinary asymmetric-choice net")
    require(isinstance(unprotected_siphon(net, audit.budget), int), "a siphon holds no marked trap")
    audit.repeated.append("the search for siphons")
