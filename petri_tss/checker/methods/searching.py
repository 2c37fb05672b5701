"""Walks and state searches for markings that meet conditions."""

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda, Watch, requests
from petri_tss.checker.methods.pace import Pace
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, require_room
from petri_tss.checker.tasks import Proof, ReachTask


def walk(agenda: Agenda, budget: Budget) -> Work[None]:
    """Random and guided runs.

    Decides: reachable. It never proves that something is not.
    Assumes: nothing.
    Sound because: a witness is a run that was fired.
    Origin: simulation, as in Thierry-Mieg, Structural Reductions Revisited (2020).
    """
    pace = Pace(agenda, budget)
    while True:
        watch = agenda.walking
        watch.catch_up = pace.catch_up
        watch.record((yield from pace.run(watch.runner)), "random walk")
        yield BUSY


def search_all(agenda: Agenda, budget: Budget) -> Work[None]:
    """Breadth first through every marking, for all tasks at once.

    Decides: reachable; and on a bounded net, unreachable and bounds.
    Assumes: nothing.
    Sound because: each marking is stored in full, so a search that ends has seen them all.
    Origin: the reachability graph.
    """
    tasks = agenda.open(ReachTask)
    search = agenda.engine.search(requests(tasks))
    watch = Watch(agenda, tasks, search)
    pace = Pace(agenda, budget)
    while not search.finished:
        require_room(search, budget)
        watch.record((yield from pace.run(search)), "search")
        yield BUSY  # even when finished: an invariant makes a better reason, if one is quickly found
    proof = Proof("search", {"kind": "search", "markings": search.states}, count=search.states)
    for task in agenda.open(ReachTask):
        agenda.close(task, proof)


def search_each(agenda: Agenda, budget: Budget) -> Work[None]:
    """A search for each task, nearest marking first, that leaves out needless orders of firing.

    Decides: reachable; unreachable and bounds, if the reduced state space is finite.
    Assumes: nothing, but in a net with resets it leaves no marking out.
    Sound because: a stubborn set has a transition that any run to the condition must fire, and the first of
    its members in such a run can be moved to the front. So some run to the condition survives.
    Origin: Valmari's stubborn sets, directed at a condition as by Schmidt (1999).
    """

    def attempt(task: ReachTask) -> Work[None]:
        search = agenda.engine.search(requests([task]), directed=True)
        watch = Watch(agenda, [task], search)
        pace = Pace(agenda, budget)
        while True:
            require_room(search, budget)
            watch.record((yield from pace.run(search)), "reduced search")
            if search.finished:
                agenda.close(task, Proof("reduced search", {"kind": "stubborn search"}, count=search.states))
            yield BUSY

    return in_turns(agenda, ReachTask, attempt, budget)
