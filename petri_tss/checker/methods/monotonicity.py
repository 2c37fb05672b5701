"""Liveness from the least markings that the invariants allow.

Decides: live, on unbounded nets too. It never refutes.
Assumes: nothing. A run from a least marking may pass an inhibitor arc or a capacity only on a place where the
invariants allow no further token.
Sound because: every reachable marking covers one of the least markings, and the further tokens disable no
step of such a run. So if each event can fire from each of them, it can from every reachable marking.
Origin: the monotonicity of the firing rule, applied to P-invariants, traps and modular invariants.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.facts import Fact, Knowledge
from petri_tss.checker.methods.least import Ceilings, broken_congruence, least_markings
from petri_tss.checker.methods.searching import search_all, walk
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, within
from petri_tss.checker.methods.state_equation import facts_proof, prover_of
from petri_tss.checker.system import NEVER, Rule, System
from petri_tss.checker.tasks import LiveTask, ReachTask, firings_data
from petri_tss.properties.conditions import AtLeast, all_of
from petri_tss.properties.formulas import Event
from petri_tss.tss.matrix import SparseVector, dense

_LARGEST_SYSTEM = 5000
_MOST_WITNESSES = 100_000
_MOST_SLICES_A_MARKING = 8


def monotonicity(agenda: Agenda, budget: Budget, *, most: int, seconds: float) -> Work[None]:
    """Gives up if there are more than `most` least markings, or if a list takes longer than `seconds`."""
    system = agenda.system
    if system.size > _LARGEST_SYSTEM:
        return
    invariants = _invariants(agenda.knowledge, most, seconds, budget)

    def attempt(task: LiveTask) -> Work[None]:
        floors = [fact for fact in invariants if fact.bound > 0]
        allowed = min(most, _MOST_WITNESSES // max(1, len(task.events)))
        starts: dict[SparseVector, dict[str, Any]] = {}
        caps: dict[Fact, None] = {}
        while True:
            used = dict.fromkeys(floors)
            condition = all_of(AtLeast(fact.terms, fact.bound) for fact in floors if not fact.modulus)
            ceilings = Ceilings(agenda.knowledge.facts, budget)
            markings = within(budget, seconds, partial(least_markings, condition, ceilings, used, allowed))
            if markings is None:
                return
            for marking in (marking for marking in markings if marking not in starts):
                if data := (
                    yield from _firings(_above(system, marking, ceilings, caps), task.events, budget)
                ):
                    starts[marking] = {"marking": system.places.by_id(marking), **data}
                elif (fact := _objection(agenda, marking, budget)) and fact not in floors:
                    floors.append(fact)
                    yield BUSY
                    break
                else:
                    return
            else:
                facts = agenda.knowledge.with_support(used | caps)
                evidence = {"kind": "least markings", "starts": [starts[marking] for marking in markings]}
                return agenda.close(task, facts_proof("monotonicity", agenda.knowledge, facts, evidence))

    yield from in_turns(agenda, LiveTask, attempt, budget)


def _above(system: System, marking: SparseVector, ceilings: Ceilings, caps: dict[Fact, None]) -> System:
    """The system from this marking, less the rules that further tokens could disable.

    The facts that allow no further token on a place go into `caps`.
    """
    start = system.starting_at(dense(marking, len(system.marking)))
    tokens, loose = dict(marking), set()
    for p in sorted({p for rule in system.rules for p, _ in rule.limits}):
        if fact := ceilings.broken_by(tokens | {p: tokens.get(p, 0) + 1}, [p]):
            caps[fact] = None
        else:
            loose.add(p)
    if not loose:
        return start
    never = Rule((), ((min(loose), NEVER),))
    rules = (rule if loose.isdisjoint(dict(rule.limits)) else never for rule in system.rules)
    return replace(start, rules=tuple(rules))


def _objection(agenda: Agenda, marking: SparseVector, budget: Budget) -> Fact | None:
    """A congruence or a trap which shows that a reachable marking has more than this one."""
    tokens = dict(marking)
    empty = (p for p in range(len(agenda.system.marking)) if p not in tokens)
    congruence = broken_congruence(prover_of(agenda, budget).congruences(), tokens)
    return congruence or agenda.knowledge.emptied_trap(empty)


def _invariants(knowledge: Knowledge, most: int, seconds: float, budget: Budget) -> list[Fact]:
    from petri_tss.tss.rays import minimal_solutions

    share = budget.share(seconds=seconds, threads=1)
    vectors = minimal_solutions(knowledge.system.balance(), share).first(most, share)
    return list(filter(None, map(knowledge.never_falling, vectors)))


def _firings(system: System, events: Sequence[Event], budget: Budget) -> Work[dict[str, Any] | None]:
    """Evidence that each event can fire from the system's marking, if that is quickly found."""
    agenda = Agenda(system)
    tasks = [agenda.reach_task(system.enabled(event)) for event in events]
    for turn, _ in enumerate(zip(search_all(agenda, budget), walk(agenda, budget), strict=False)):
        if turn == _MOST_SLICES_A_MARKING or not agenda.has_open(ReachTask):
            break
        yield BUSY
    return firings_data(system, tasks) if all(task.witness for task in tasks) else None
