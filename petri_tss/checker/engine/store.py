"""The visited markings of a search, and the goals that it watches."""

from collections.abc import Iterator, Sequence

from petri_tss.budget import Budget
from petri_tss.checker.system import System
from petri_tss.metering import spend
from petri_tss.properties.conditions import AtLeast, Condition, is_true, total

Finding = tuple[list[int], list[tuple[int, int]]]
"""A run, and for each goal met on it: the goal's number and the steps to it."""
SECONDS_A_UNIT = 1e-8  # of work, as the kernel counts it too
_WORK_PER_ARC = 20


def steps(system: System, work: int, budget: Budget) -> Iterator[None]:
    """One turn for each marking that a slice of work pays for."""
    each = _WORK_PER_ARC * (50 + system.size)
    for _ in range(1 + work // each):
        spend(budget, SECONDS_A_UNIT * each)
        budget.check()
        yield


def enabled(system: System, marking: Sequence[int]) -> list[int]:
    return [t for t, rule in enumerate(system.rules) if rule.allows(marking)]


class Store:
    """Numbers markings in the order found, and keeps the way to each."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.markings = [system.marking]
        self.links = [(-1, -1)]
        self._numbers = {system.marking: 0}

    @property
    def states(self) -> int:
        return len(self.markings)

    @property
    def bytes(self) -> int:
        return self.states * (250 + 8 * len(self.system.marking))

    def step(self, state: int, t: int) -> tuple[int, bool]:
        """The state that t leads to, and whether it is new."""
        tokens = list(self.markings[state])
        self.system.rules[t].fire(tokens)
        marking = tuple(tokens)
        number = self._numbers.setdefault(marking, self.states)
        if fresh := number == self.states:
            self.markings.append(marking)
            self.links.append((state, t))
        return number, fresh

    def path(self, state: int) -> list[int]:
        run = []
        while state:
            state, t = self.links[state]
            run.append(t)
        return run[::-1]


class Goals:
    """The open goals by number. A rising goal is one inequality, whose bound passes each value reached."""

    def __init__(self, goals: Sequence[tuple[Condition, bool]]) -> None:
        self.open = {number: condition for number, (condition, _) in enumerate(goals)}
        self.rising = {number for number, (_, rising) in enumerate(goals) if rising}

    def collect(self, marking: Sequence[int]) -> list[int]:
        """The goals that the marking meets; they are retired or raised."""
        met = [number for number, condition in self.open.items() if is_true(condition, marking)]
        for number in met:
            condition = self.open[number]
            if number in self.rising and isinstance(condition, AtLeast):
                self.open[number] = AtLeast(condition.terms, total(condition.terms, marking) + 1)
            else:
                del self.open[number]
        return met


def distance(condition: Condition, marking: Sequence[int]) -> int:
    """Roughly how many tokens must move before the condition is true."""
    if isinstance(condition, AtLeast):
        return max(0, condition.bound - total(condition.terms, marking))
    distances = [distance(part, marking) for part in condition.parts]
    return sum(distances) if condition.every else min(distances, default=1)
