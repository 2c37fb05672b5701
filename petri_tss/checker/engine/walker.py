"""Random and guided runs from the initial marking."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice

from petri_tss.budget import Budget
from petri_tss.checker.engine.store import Finding, Goals, enabled, steps
from petri_tss.checker.system import System
from petri_tss.properties.conditions import Condition
from petri_tss.tss.matrix import SparseVector

_Choice = Callable[[list[int]], int | None]
_SHORTEST_EPISODE = 32
_TRIES_AT_ADVICE = 8


class Walker:
    """Stores nothing but the current run. The kernel has more ways to choose a step than this twin."""

    def __init__(self, system: System, goals: Sequence[tuple[Condition, bool]]) -> None:
        self._system = system
        self._goals = Goals(goals)
        self._random = random.Random(0)
        self._fired: Counter[int] = Counter()
        self._met: dict[int, tuple[list[int], int]] = {}
        self._episodes = self._roam()

    def retire(self, goal: int) -> None:
        self._goals.open.pop(goal, None)

    def run(self, work: int, budget: Budget) -> list[Finding]:
        return self._slice(self._episodes, work, budget)

    def follow(self, counts: SparseVector, goal: int, work: int, budget: Budget) -> list[Finding]:
        """Tries to fire each transition as often as `counts` says."""

        def attempt() -> Iterator[list[int]]:
            left = Counter(dict(counts))

            def choose(choices: list[int]) -> int | None:
                t = self._random.choice([t for t in choices if left[t] > 0] or [-1])
                left[t] -= 1
                return t if t >= 0 else None

            return self._episode(choose)

        tries = (run for _ in range(_TRIES_AT_ADVICE) if goal in self._goals.open for run in attempt())
        return self._slice(tries, work, budget)

    def wander(self, length: int, budget: Budget) -> list[int]:
        """A random run of at most so many steps."""
        run: list[int] = []
        for run in islice(self._episode(self._random.choice), length + 1):  # noqa: B007
            budget.check()
        return run

    def _slice(self, progress: Iterator[list[int]], work: int, budget: Budget) -> list[Finding]:
        for _ in zip(steps(self._system, work, budget), progress, strict=False):
            pass
        met, self._met = self._met, {}
        return [(run[:length], [(goal, length)]) for goal, (run, length) in met.items()]

    def _roam(self) -> Iterator[list[int]]:
        for turn in count(1):
            for choose in (self._rarest, self._random.choice):
                yield from islice(self._episode(choose), _SHORTEST_EPISODE * (turn & -turn))

    def _rarest(self, choices: list[int]) -> int:
        return min(self._random.sample(choices, len(choices)), key=self._fired.__getitem__)

    def _episode(self, choose: _Choice) -> Iterator[list[int]]:
        """Yields the one growing run at each marking on it."""
        marking = list(self._system.marking)
        run: list[int] = []
        while True:
            self._met |= dict.fromkeys(self._goals.collect(marking), (run, len(run)))
            yield run
            choices = enabled(self._system, marking)
            if not choices or (t := choose(choices)) is None:
                return
            self._system.rules[t].fire(marking)
            self._fired[t] += 1
            run.append(t)
