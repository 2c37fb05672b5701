"""Liveness from the least markings that the invariants allow.

Decides: live, on unbounded nets too. It never refutes.
Assumes: no inhibitor arc and no capacity. Resets are fine.
Sound because: every reachable marking covers one of the least markings, and more tokens never disable a
transition. So if each event can fire from each of them, it can from every reachable marking.
Origin: the monotonicity of the firing rule, applied to P-invariants and traps.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.facts import Fact, Knowledge
from petri_tss.checker.methods.least import Ceilings, least_markings
from petri_tss.checker.methods.searching import search_all, walk
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, within
from petri_tss.checker.methods.state_equation import facts_proof
from petri_tss.checker.system import System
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
    if system.size > _LARGEST_SYSTEM or any(rule.limits for rule in system.rules):
        return
    invariants = _invariants(agenda.knowledge, most, seconds, budget)

    def attempt(task: LiveTask) -> Work[None]:
        floors = [fact for fact in invariants if fact.bound > 0]
        allowed = min(most, _MOST_WITNESSES // max(1, len(task.events)))
        starts: dict[SparseVector, dict[str, Any]] = {}
        while True:
            used = dict.fromkeys(floors)
            condition = all_of(AtLeast(fact.terms, fact.bound) for fact in floors)
            ceilings = Ceilings(agenda.knowledge.facts)
            markings = within(budget, seconds, partial(least_markings, condition, ceilings, used, allowed))
            if markings is None:
                return
            for marking in (marking for marking in markings if marking not in starts):
                tokens = dense(marking, len(system.marking))
                if data := (yield from _firings(system.starting_at(tokens), task.events, budget)):
                    starts[marking] = {"marking": system.places.by_id(marking), **data}
                elif trap := agenda.knowledge.emptied_trap(p for p, count in enumerate(tokens) if not count):
                    floors.append(trap)
                    yield BUSY
                    break
                else:
                    return
            else:
                facts = agenda.knowledge.with_support(used)
                evidence = {"kind": "least markings", "starts": [starts[marking] for marking in markings]}
                return agenda.close(task, facts_proof("least markings", agenda.knowledge, facts, evidence))

    yield from in_turns(agenda, LiveTask, attempt)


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
