"""The search for markings that meet goals."""

from collections.abc import Sequence
from heapq import heappop, heappush

from petri_tss.budget import Budget
from petri_tss.checker.engine.store import Finding, Goals, Store, distance, enabled, steps
from petri_tss.checker.engine.stubborn import Stubborn
from petri_tss.checker.system import System
from petri_tss.properties.conditions import AtLeast, Condition, total


class Search(Store):
    """Breadth first through every marking; or, `directed` at one goal, nearest first along stubborn sets.

    Once it has `finished`, the goals that it has not met are unreachable.
    """

    def __init__(self, system: System, goals: Sequence[tuple[Condition, bool]], directed: bool) -> None:
        super().__init__(system)
        self._goals = Goals(goals)
        self._stubborn = Stubborn(system) if directed else None
        self._frontier = [(0, 0)]

    @property
    def finished(self) -> bool:
        return not self._frontier

    def retire(self, goal: int) -> None:
        self._goals.open.pop(goal, None)

    def run(self, work: int, budget: Budget) -> list[Finding]:
        met: dict[int, int] = {}
        for _ in steps(self.system, work, budget):
            if self.finished or (self._stubborn and not self._goals.open):
                break
            _, state = heappop(self._frontier)
            met |= dict.fromkeys(self._goals.collect(self.markings[state]), state)
            for t in self._choices(self.markings[state]):
                successor, fresh = self.step(state, t)
                if fresh:
                    heappush(self._frontier, (self._rank(self.markings[successor]), successor))
        paths = {goal: self.path(state) for goal, state in met.items()}
        return [(path, [(goal, len(path))]) for goal, path in paths.items()]

    def _choices(self, marking: Sequence[int]) -> list[int]:
        if self._stubborn is None:
            return enabled(self.system, marking)
        if not self._goals.open:
            return []
        return self._stubborn.closure(
            self._stubborn.helpers(self._goals.open[0], marking), marking, strong=False
        )

    def _rank(self, marking: Sequence[int]) -> int:
        if self._stubborn is None:
            return 0
        goal = self._goals.open[0]
        if self._goals.rising and isinstance(goal, AtLeast):
            return -total(goal.terms, marking)
        return distance(goal, marking)
