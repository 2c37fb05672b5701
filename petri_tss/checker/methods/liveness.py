"""Liveness by state search, and its refutation: a run, then a proof that an event is dead where it ends.

Neither assumes anything about the net.
"""

from collections.abc import Sequence
from itertools import count, islice

from petri_tss.budget import Budget
from petri_tss.checker.engine.choice import slices
from petri_tss.checker.engine.store import enabled
from petri_tss.checker.methods.reachability import GOAL_METHODS
from petri_tss.checker.methods.slices import Work, in_turns, require_room
from petri_tss.checker.methods.state_equation import proof_from_ceilings
from petri_tss.checker.scheduler import run_methods
from petri_tss.checker.system import Event, Run, System
from petri_tss.checker.tasks import Bench, Death, LiveTask, Proof
from petri_tss.wording import counted

_MOST_SUSPECTS = 40
_SMALL_SYSTEM = 1000
_LONGEST_WANDER = 200_000


def terminal_components(bench: Bench, budget: Budget) -> Work[None]:
    """Searches the markings, with stubborn sets, for a part that cannot be left and lacks an event."""

    def attempt(task: LiveTask) -> Work[None]:
        search = bench.engine.components(task.events)
        work = slices()
        while not (found := search.run(next(work), budget)) and not search.finished:
            require_room(search, budget)
            yield None
        if found is None:
            markings = counted(search.states, "marking")
            reason = f"A search with stubborn sets, of {markings}, finds no point of no return."
            return bench.close(task, Proof("stubborn sets", reason, {"kind": "components"}))
        del search
        number, run = found
        if not enabled(bench.system, bench.system.after(run)):
            bench.offer_deadlock(run, "stubborn sets")
        if task.in_doubt:
            task.death = yield from death_after(bench.system, run, [task.events[number]], None, budget)
        if task.death or not task.in_doubt:
            bench.close(task)

    return in_turns(bench, LiveTask, attempt)


def dead_ends(bench: Bench, budget: Budget) -> Work[None]:
    """Takes a random run, and suspects the events that did not fire in its second half."""

    def attempt(task: LiveTask) -> Work[None]:
        walker = bench.engine.walker([])
        for turn in count(1) if task.in_doubt else ():
            effort = turn & -turn
            run = walker.wander(min(_LONGEST_WANDER, effort * (100 + 4 * len(bench.system.rules))), budget)
            early, late = set(run[: len(run) // 2]), set(run[len(run) // 2 :])
            suspects = sorted(
                (event for event in task.events if late.isdisjoint(event)), key=early.isdisjoint
            )
            task.death = yield from death_after(bench.system, run, suspects, 5 * effort, budget)
            if task.death:
                return bench.close(task)
            yield None

    return in_turns(bench, LiveTask, attempt)


def death_after(
    system: System, run: Run, suspects: Sequence[Event], turns: int | None, budget: Budget
) -> Work[Death | None]:
    """Tries, for so many slices, to prove that one of the suspects can never fire after the run."""
    if not suspects:
        return None
    there = Bench(system.starting_at(system.after(run)))
    if not enabled(system, there.system.marking):
        return Death(run, suspects[0], None)
    for event in suspects:
        starved = all(t in there.knowledge.dead for t in event)
        if starved and (proof := proof_from_ceilings(there.knowledge, system.enabled(event))):
            return Death(run, event, proof)
    goals = {event: there.goal(system.enabled(event)) for event in suspects[:_MOST_SUSPECTS]}
    for turn, _ in enumerate(islice(run_methods([there], GOAL_METHODS, budget), turns)):
        for event, goal in goals.items():
            if goal.proof:
                return Death(run, event, goal.proof)
        if system.size > _SMALL_SYSTEM or turn > 2 * len(GOAL_METHODS):
            yield None
    return None
