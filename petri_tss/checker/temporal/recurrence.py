"""Whether a condition stays reachable, where no probes can test it."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count, islice

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.engine.choice import SLICE
from petri_tss.checker.engine.store import Store, enabled, steps
from petri_tss.checker.methods.reachability import REACH_METHODS
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, require_room
from petri_tss.checker.scheduler import run_methods
from petri_tss.checker.system import System
from petri_tss.checker.tasks import Proof
from petri_tss.checker.temporal.tasks import RecurrenceTask
from petri_tss.properties.conditions import Condition, is_true


class WaysBack:
    """The markings in breadth-first order, and which of them are known to lead to the condition."""

    def __init__(self, system: System, condition: Condition) -> None:
        self.store = Store(system)
        self._condition = condition
        self._expanded = 0
        self._sources: dict[int, list[int]] = defaultdict(list)
        self._hopeful: set[int] = set()

    @property
    def finished(self) -> bool:
        return self._expanded == self.store.states

    def run(self, budget: Budget) -> None:
        for _ in steps(self.store.system, SLICE, budget):
            if self.finished:
                return
            state, marking = self._expanded, self.store.markings[self._expanded]
            self._expanded += 1
            targets = [self.store.step(state, t)[0] for t in enabled(self.store.system, marking)]
            for target in targets:
                self._sources[target].append(state)
            if is_true(self._condition, marking) or not self._hopeful.isdisjoint(targets):
                self._add_sources([state], self._hopeful)

    def suspects(self) -> list[int]:
        """The searched markings with no known way to the condition. Those that surely have none go first."""
        undecided = self._add_sources(range(self._expanded, self.store.states), set(self._hopeful))
        suspects = [state for state in range(self._expanded) if state not in self._hopeful]
        return sorted(suspects, key=undecided.__contains__)

    def _add_sources(self, states: Iterable[int], seen: set[int]) -> set[int]:
        waiting = list(states)
        while waiting:
            if (state := waiting.pop()) not in seen:
                seen.add(state)
                waiting += self._sources[state]
        return seen


def recurrence(agenda: Agenda, budget: Budget) -> Work[None]:
    """Searches the markings, and has the reachability methods try the first with no way to the condition.

    Decides: fails; and holds on a bounded net.
    Assumes: nothing.
    Sound because: a refutation has its own proof that the condition is unreachable after the run, and a
    search that ends has seen every marking.
    Origin: the reachability graph.
    """

    def attempt(task: RecurrenceTask) -> Work[None]:
        search = WaysBack(agenda.system, task.condition)
        for effort in (1 << power for power in count()):
            for _ in range(effort):
                require_room(search.store, budget)
                search.run(budget)
                yield BUSY
                if search.finished:
                    break
            suspects, markings = search.suspects(), search.store.states
            if search.finished and not suspects:
                return agenda.close(
                    task, Proof("search", {"kind": "search", "markings": markings}, count=markings)
                )
            for state in suspects[:1]:
                there = Agenda(agenda.system.starting_at(search.store.markings[state]))
                way = there.reach_task(task.condition)
                for _ in islice(run_methods([there], REACH_METHODS, budget), effort * len(REACH_METHODS)):
                    if way.proof:
                        task.loss = search.store.path(state), way.proof
                        return agenda.close(task)
                    yield BUSY

    return in_turns(agenda, RecurrenceTask, attempt, budget)
