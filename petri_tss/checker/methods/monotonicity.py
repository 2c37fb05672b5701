"""Liveness from the least markings that the invariants allow.

Every reachable marking covers one of them. If each event can fire from each of them, it can from every
reachable marking, since more tokens never disable a transition. That needs a net with no inhibitor arc and no
capacity. Resets are fine.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.facts import Fact, Knowledge
from petri_tss.checker.methods.least import Ceilings, least_markings
from petri_tss.checker.methods.searching import search_all, walk
from petri_tss.checker.methods.slices import Work, in_turns, within
from petri_tss.checker.methods.state_equation import facts_proof
from petri_tss.checker.phrases import EVERYWHERE, facts_text
from petri_tss.checker.system import Event, System
from petri_tss.checker.tasks import Bench, Goal, LiveTask, Proof, firings_data
from petri_tss.properties.conditions import AtLeast, all_of
from petri_tss.tss.matrix import SparseVector, dense
from petri_tss.wording import counted

_LARGEST_SYSTEM = 5000
_MOST_WITNESSES = 100_000
_MOST_SLICES_A_MARKING = 8


def monotonicity(bench: Bench, budget: Budget, *, most: int, seconds: float) -> Work[None]:
    """Gives up if there are more than `most` least markings, or if a list takes longer than `seconds`."""
    system = bench.system
    if system.size > _LARGEST_SYSTEM or any(rule.limits for rule in system.rules):
        return
    invariants = _invariants(bench.knowledge, most, seconds, budget)

    def attempt(task: LiveTask) -> Work[None]:
        floors = [fact for fact in invariants if fact.bound > 0]
        allowed = min(most, _MOST_WITNESSES // max(1, len(task.events)))
        starts: dict[SparseVector, dict[str, Any]] = {}
        while True:
            used = dict.fromkeys(floors)
            condition = all_of(AtLeast(fact.terms, fact.bound) for fact in floors)
            ceilings = Ceilings(bench.knowledge.facts)
            markings = within(budget, seconds, partial(least_markings, condition, ceilings, used, allowed))
            if markings is None:
                return
            for marking in (marking for marking in markings if marking not in starts):
                tokens = dense(marking, len(system.marking))
                if data := (yield from _firings(system.starting_at(tokens), task.events, budget)):
                    starts[marking] = {"marking": system.places.by_id(marking), **data}
                elif trap := bench.knowledge.emptied_trap(p for p, count in enumerate(tokens) if not count):
                    floors.append(trap)
                    yield None
                    break
                else:
                    return
            else:
                facts = bench.knowledge.with_support(used)
                return bench.close(
                    task, _proof(bench.knowledge, facts, [starts[marking] for marking in markings])
                )

    yield from in_turns(bench, LiveTask, attempt)


def _invariants(knowledge: Knowledge, most: int, seconds: float, budget: Budget) -> list[Fact]:
    from petri_tss.tss.rays import minimal_solutions

    share = budget.share(seconds=seconds, threads=1)
    vectors = minimal_solutions(knowledge.system.balance(), share).first(most, share)
    return list(filter(None, map(knowledge.never_falling, vectors)))


def _firings(system: System, events: Sequence[Event], budget: Budget) -> Work[dict[str, Any] | None]:
    """Evidence that each event can fire from the system's marking, if that is quickly found."""
    bench = Bench(system)
    goals = [bench.goal(system.enabled(event)) for event in events]
    for turn, _ in enumerate(zip(search_all(bench, budget), walk(bench, budget), strict=False)):
        if turn == _MOST_SLICES_A_MARKING or not bench.has_open(Goal):
            break
        yield None
    return firings_data(system, goals) if all(goal.witness for goal in goals) else None


def _proof(knowledge: Knowledge, facts: Sequence[Fact], starts: Sequence[dict[str, Any]]) -> Proof:
    evidence = facts_proof("", knowledge, facts, {"kind": "least markings", "starts": starts}).evidence
    longest = max((len(run) for start in starts for run in start["runs"]), default=0) + 1
    if facts:
        opening = (
            f"{EVERYWHERE}, {facts_text(facts, knowledge.system.places)}, which leaves "
            f"{counted(len(starts), 'least marking')}. From {'it' if len(starts) == 1 else 'each'},"
        )
    else:
        opening = "Even from the empty marking,"
    reason = (
        f"{opening} {counted(longest, 'step')} or fewer will do, and more tokens never disable a transition."
    )
    return Proof("least markings", reason, evidence)
