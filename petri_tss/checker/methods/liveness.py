"""Liveness by state search, and its refutation: a run, then a proof that an event is dead where it ends."""

from collections.abc import Sequence
from itertools import count, islice

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.engine.store import enabled
from petri_tss.checker.methods.pace import Pace
from petri_tss.checker.methods.reachability import REACH_METHODS
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, require_room
from petri_tss.checker.methods.state_equation import proof_from_ceilings
from petri_tss.checker.scheduler import run_methods
from petri_tss.checker.system import Run, System
from petri_tss.checker.tasks import Death, LiveTask, Proof
from petri_tss.metering import spend_steps
from petri_tss.properties.formulas import Event

_MOST_SUSPECTS = 40
_SMALL_SYSTEM = 1000
_LONGEST_WANDER = 200_000


def terminal_components(agenda: Agenda, budget: Budget) -> Work[None]:
    """Searches the markings, with stubborn sets, for a part that cannot be left and lacks an event.

    Decides: live and not live, if the reduced state space is finite.
    Assumes: nothing, but in a net with resets it leaves no marking out.
    Sound because: every run can go on into a terminal component, so an event is live just if each has it.
    Stubborn sets that ignore no transition for ever keep that. A refutation has its own proof of death.
    Origin: Tarjan's components (1972), on Valmari's stubborn sets.
    """

    def attempt(task: LiveTask) -> Work[None]:
        search = agenda.engine.components(task.events)
        pace = Pace(agenda, budget)
        while not (found := (yield from pace.run(search))) and not search.finished:
            require_room(search, budget)
            yield BUSY
        if found is None:
            return agenda.close(task, Proof("reduced search", {"kind": "components"}, count=search.states))
        del search
        number, run = found
        if not enabled(agenda.system, agenda.system.after(run)):
            agenda.offer_deadlock(run, "reduced search")
        if not task.in_doubt:
            agenda.close(task)
        elif death := (yield from death_after(agenda.system, run, [task.events[number]], None, budget)):
            task.death = death
            agenda.close(task)

    return in_turns(agenda, LiveTask, attempt, budget)


def dead_ends(agenda: Agenda, budget: Budget) -> Work[None]:
    """Takes a random run, and suspects the events that did not fire in its second half.

    Decides: not live. It never proves.
    Assumes: nothing.
    Sound because: a suspicion counts only with a proof that the event cannot fire after the run.
    Origin: the definition of liveness, with simulation to guess the marking.
    """

    def attempt(task: LiveTask) -> Work[None]:
        walker = agenda.engine.walker([])
        for turn in count(1) if task.in_doubt else ():
            effort = turn & -turn  # 1, 2, 1, 4, 1, 2, 1, 8: runs of each length get equal time
            run = walker.wander(min(_LONGEST_WANDER, effort * (100 + 4 * len(agenda.system.rules))), budget)
            spend_steps(budget, len(run) + 3 * len(task.events))
            early, late = set(run[: len(run) // 2]), set(run[len(run) // 2 :])
            suspects = sorted(
                (event for event in task.events if late.isdisjoint(event)), key=early.isdisjoint
            )
            if death := (yield from death_after(agenda.system, run, suspects, 5 * effort, budget)):
                task.death = death
                return agenda.close(task)
            yield BUSY

    return in_turns(agenda, LiveTask, attempt, budget)


def death_after(
    system: System, run: Run, suspects: Sequence[Event], turns: int | None, budget: Budget
) -> Work[Death | None]:
    """Tries, for so many slices, to prove that one of the suspects can never fire after the run."""
    if not suspects:
        return None
    there = Agenda(system.starting_at(system.after(run)))
    spend_steps(budget, 6 * len(system.rules))
    if not enabled(system, there.system.marking):
        return Death(run, suspects[0], None)
    for event in suspects:
        starved = all(t in there.knowledge.dead for t in event)
        if starved and (proof := proof_from_ceilings(there.knowledge, system.enabled(event))):
            return Death(run, event, proof)
    tasks = {event: there.reach_task(system.enabled(event)) for event in suspects[:_MOST_SUSPECTS]}
    for turn, _ in enumerate(islice(run_methods([there], REACH_METHODS, budget), turns)):
        for event, task in tasks.items():
            if task.proof:
                return Death(run, event, task.proof)
        if system.size > _SMALL_SYSTEM or turn > 2 * len(REACH_METHODS):
            yield BUSY
    return None
