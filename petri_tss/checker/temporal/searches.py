"""The two ways to explore a product of a net and an automaton. These are the twins of the kernel's."""

import random
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.checker.engine.store import Store, enabled, steps
from petri_tss.checker.engine.stubborn import Stubborn
from petri_tss.checker.system import Run, System
from petri_tss.checker.temporal.automaton import Automaton, Move
from petri_tss.checker.temporal.cycles import Duties, Edge, home, surviving
from petri_tss.properties.conditions import Condition, is_true
from petri_tss.properties.temporal import Fairness

Lasso = tuple[Run, Run]
"""A trace and a loop. The loop is empty if the trace ends in a deadlock."""
_MOST_STEPS = 4
_MOST_SEEDS = 6


class Problem(NamedTuple):
    """An atom is true where its condition is, or if the next transition has its bit in `fires`."""

    system: System
    conditions: Sequence[Condition]
    fires: Sequence[int]
    automaton: Automaton
    fairness: Sequence[Fairness]


class Exploration(ABC):
    """Explores, and looks for a cycle each time that the product has doubled, and at the end.

    A node is a marking's number and a state. `work` says roughly how much has been done.
    """

    def __init__(self, problem: Problem) -> None:
        self.finished = False
        self.work = 0
        self._problem = problem
        self._store = Store(problem.system)
        self._nodes = [(0, 0)]
        self._numbers = {(0, 0): 0}
        self._reached_by: dict[int, Edge] = {}
        self._edges: list[Edge] = []
        self._duties = Duties(problem.fairness, self._enabled)
        self._examined = 0

    @property
    def states(self) -> int:
        return self._store.states

    @property
    def bytes(self) -> int:
        return self._store.bytes + 300 * len(self._nodes) + 100 * len(self._edges)

    def run(self, work: int, budget: Budget) -> Lasso | None:
        """A run that is fair and accepted, if this slice finds one."""
        for _ in steps(self._problem.system, work, budget):
            self.work += 20 * (50 + self._problem.system.size)
            goes_on = self._advance()
            if not goes_on or len(self._nodes) + len(self._edges) > 2 * self._examined + 8:
                self._examined = len(self._nodes) + len(self._edges)
                if part := surviving(self._edges, lambda part: self._duties.fair_edges(part)[0], budget):
                    return _run(self._path(home(part))), self._duties.loop(part, budget)
            if not goes_on:
                self.finished = True
                break
        return None

    @abstractmethod
    def _advance(self) -> bool:
        """Explores a little, and says whether there is more."""

    def _enabled(self, node: int) -> list[int]:
        return enabled(self._problem.system, self._store.markings[self._nodes[node][0]])

    def _choices(self, node: int, transitions: Run) -> Iterator[tuple[int | None, Move]]:
        number, state = self._nodes[node]
        marking = self._store.markings[number]
        truths = sum(is_true(each, marking) << atom for atom, each in enumerate(self._problem.conditions))
        letters: dict[int | None, int] = {t: truths | self._problem.fires[t] for t in transitions}
        for move in self._problem.automaton[state]:
            for step, letter in (letters or {None: truths}).items():
                if letter & (move.yes | move.no) == move.yes:
                    yield step, move

    def _link(self, source: int, step: int | None, move: Move) -> bool:
        """Adds an edge, and says whether its target is new. If so, that is the last node."""
        marking = self._nodes[source][0]
        node = marking if step is None else self._store.step(marking, step)[0], move.target
        edge = Edge(source, self._numbers.setdefault(node, len(self._nodes)), step, move.postponed)
        if fresh := edge.target == len(self._nodes):
            self._nodes.append(node)
            self._reached_by[edge.target] = edge
        if move.recurring:
            self._edges.append(edge)
        return fresh

    def _path(self, node: int) -> list[Edge]:
        path = []
        while node:
            path.append(self._reached_by[node])
            node = path[-1].source
        return path[::-1]


class Search(Exploration):
    """Breadth first through every node. If it finishes with no run, there is none.

    Given the `visible` transitions, a timeless state takes only a stubborn set that has none of them enabled.
    The set depends on the marking alone. It must lead to later markings, so that each cycle has a full one.
    """

    def __init__(self, problem: Problem, visible: Sequence[int] | None) -> None:
        super().__init__(problem)
        self._expanded = 0
        self._visible = set(visible or ())
        self._stubborn = None if visible is None else Stubborn(problem.system)

    def _advance(self) -> bool:
        node = self._expanded
        for step, move in self._choices(node, self._ample(node)):
            self._link(node, step, move)
        self._expanded += 1
        return self._expanded < len(self._nodes)

    def _ample(self, node: int) -> list[int]:
        (number, state), everything = self._nodes[node], self._enabled(node)
        if not self._stubborn or not self._problem.automaton[state][0].timeless:
            return everything
        marking = self._store.markings[number]
        seeds = [t for t in everything if t not in self._visible][:_MOST_SEEDS]
        closures = (self._stubborn.closure([t], marking, strong=True) for t in seeds)
        ample = min(filter(self._visible.isdisjoint, closures), key=len, default=everything)
        return ample if all(self._store.step(number, t)[0] > number for t in ample) else everything


class Walk(Exploration):
    """Depth first along a few steps of each node, for `length` edges after the run `opening`.

    The seed picks a policy. The kernel has more of them than this twin.
    """

    def __init__(self, problem: Problem, seed: int, length: int, opening: Run) -> None:
        super().__init__(problem)
        self._random = random.Random(seed)
        self._policy = seed % 3
        self._opening = opening
        self._left = length + 2 * len(opening)
        self._roaming = len(opening) + self._random.randrange(1 + length // 4)
        self._ranks = self._random.sample(range(len(problem.fires)), len(problem.fires))
        self._frames: list[tuple[int, Iterator[tuple[int | None, Move]]]] = []
        self._enter(0)

    def covering(self, budget: Budget) -> Lasso | None:
        """A stretch that ends the current run, loses no token, and looks fair and accepting. Only a guess."""
        if not self._frames:
            return None
        end = self._frames[-1][0]
        path = self._path(end)
        gain: Counter[int] = Counter()
        owed = -1
        for start, edge in reversed(list(enumerate(path))):
            budget.check()
            if edge.step is None:
                break
            gain.update(dict(self._problem.system.rules[edge.step].changes))
            owed &= edge.postponed
            if self._nodes[edge.source][1] == self._nodes[end][1] and not owed and not -gain:
                loop = _run(path[start:])
                if not self._duties.neglected([each.source for each in path[start:]], loop):
                    return _run(path[:start]), loop
        return None

    def _advance(self) -> bool:
        while self._frames and (choice := next(self._frames[-1][1], None)) is None:
            self._frames.pop()
        if not self._frames:
            return False
        assert choice
        step, move = choice
        if step is not None and self._policy == 1:  # the one that has waited longest goes next
            self._ranks[step] = max(self._ranks) + 1
        if self._link(self._frames[-1][0], step, move):
            self._enter(len(self._nodes) - 1)
        self._left -= 1
        return self._left > 0

    def _enter(self, node: int) -> None:
        depth, choices = len(self._frames), list(self._choices(node, self._enabled(node)))
        if depth < len(self._opening):
            choices = [choice for choice in choices if choice[0] == self._opening[depth]]
        elif depth < self._roaming or self._policy == 2:
            self._random.shuffle(choices)
        else:
            choices.sort(key=lambda choice: 0 if choice[0] is None else self._ranks[choice[0]])
        self._frames.append((node, iter(choices[: _MOST_STEPS * len(self._problem.automaton)])))


def _run(path: Sequence[Edge]) -> list[int]:
    return [edge.step for edge in path if edge.step is not None]
