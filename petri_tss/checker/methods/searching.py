"""Walks and state searches for goals. They assume nothing about the net."""

from petri_tss.budget import Budget
from petri_tss.checker.engine.choice import slices
from petri_tss.checker.methods.slices import Work, in_turns, require_room
from petri_tss.checker.tasks import Bench, Goal, Proof, Watch, requests
from petri_tss.wording import counted


def walk(bench: Bench, budget: Budget) -> Work[None]:
    """Random and guided runs. They find witnesses, and never prove."""
    for work in slices():
        watch = bench.walking
        watch.record(watch.runner.run(work, budget), "random walk")
        yield None


def search_all(bench: Bench, budget: Budget) -> Work[None]:
    """Breadth first through every marking, for all goals at once."""
    goals = bench.open(Goal)
    search = bench.engine.search(requests(goals))
    watch = Watch(bench, goals, search)
    work = slices()
    while not search.finished:
        require_room(search, budget)
        watch.record(search.run(next(work), budget), "search")
        yield None  # even when finished: an invariant makes a better reason, if one is quickly found
    reason = f"A search of {every_marking(search.states)} shows it."
    for goal in bench.open(Goal):
        bench.close(goal, Proof("search", reason, {"kind": "search", "markings": search.states}))


def search_each(bench: Bench, budget: Budget) -> Work[None]:
    """A search for each goal, nearest marking first, that leaves out needless orders of firing."""

    def attempt(goal: Goal) -> Work[None]:
        search = bench.engine.search(requests([goal]), directed=True)
        watch = Watch(bench, [goal], search)
        for work in slices():
            require_room(search, budget)
            watch.record(search.run(work, budget), "stubborn sets")
            if search.finished:
                reason = f"A search with stubborn sets shows it, in {counted(search.states, 'marking')}."
                bench.close(goal, Proof("stubborn sets", reason, {"kind": "stubborn search"}))
            yield None

    return in_turns(bench, Goal, attempt)


def every_marking(count: int) -> str:
    return "the only reachable marking" if count == 1 else f"all {count:,} reachable markings"
