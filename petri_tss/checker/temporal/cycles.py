"""Fair accepting cycles in a product of a net and an automaton.

A cycle is accepting if no eventuality is postponed on all of its edges. It is fair if it fires each strongly
fair event that it ever enables, and each weakly fair one that it always enables. A component that neglects an
event has no fair cycle through a node that enables it, so those nodes go, and the rest is split again. That
is the refinement of Emerson and Lei (1987).
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from operator import and_, or_
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.properties.temporal import Fairness


class Edge(NamedTuple):
    """`step` is a transition, or None at a deadlock. `postponed` has a bit for each eventuality put off."""

    source: int
    target: int
    step: int | None
    postponed: int


def accepting_components(edges: Sequence[Edge], budget: Budget) -> list[list[Edge]]:
    """The edges inside each strongly connected component that has an accepting cycle."""
    root = _roots(_outgoing(edges), budget)
    inside = defaultdict(list)
    for edge in edges:
        if root[edge.source] == root[edge.target]:
            inside[root[edge.source]].append(edge)
    return [part for part in inside.values() if not reduce(and_, [edge.postponed for edge in part])]


def surviving(
    edges: Sequence[Edge], narrowed: Callable[[list[Edge]], list[Edge]], budget: Budget
) -> list[Edge] | None:
    """An accepting component that `narrowed` leaves whole. Those that were reached first go first."""
    waiting = {home(part): part for part in accepting_components(edges, budget)}
    while waiting:
        part = waiting.pop(min(waiting))
        kept = narrowed(part)
        if len(kept) == len(part):
            return part
        waiting |= {home(part): part for part in accepting_components(kept, budget)}
    return None


def home(part: Iterable[Edge]) -> int:
    return min(edge.source for edge in part)


class Duties:
    """What fairness asks of a cycle, given the transitions that each node enables. Events go by number."""

    def __init__(self, fairness: Sequence[Fairness], enabled: Callable[[int], Iterable[int]]) -> None:
        self._enabled = enabled
        self._strong = {number for number, each in enumerate(fairness) if each.strong}
        self._events_of: dict[int | None, list[int]] = defaultdict(list)
        for number, each in enumerate(fairness):
            for t in each.event:
                self._events_of[t].append(number)

    def neglected(self, nodes: Iterable[int], steps: Iterable[int | None]) -> set[int]:
        if not self._events_of:
            return set()
        enabled = [self._enabled_at(node) for node in set(nodes)]
        due = (set.union(*enabled) & self._strong) | set.intersection(*enabled)
        return due - self._events(steps)

    def fair_edges(self, part: list[Edge]) -> tuple[list[Edge], set[int]]:
        """The edges of a component that a fair cycle may still use, and the events that cost it the rest."""
        nodes = {edge.source for edge in part}
        neglected = self.neglected(nodes, [edge.step for edge in part])
        unfair = {node for node in nodes if neglected and neglected & self._enabled_at(node)}
        return [edge for edge in part if edge.source not in unfair], neglected

    def loop(self, part: list[Edge], budget: Budget) -> list[int]:
        """In a fair component, goes to the nearest edge that meets a duty until none is left, then home."""
        outgoing, start = _outgoing(part), home(part)
        owed = reduce(or_, [edge.postponed for edge in part])
        nodes: list[int] = [start]
        steps: list[int | None] = []
        while True:
            budget.check()
            neglected = self.neglected(nodes, steps)
            if owed or neglected:
                path = _path(outgoing, nodes[-1], partial(self._relieves, owed, neglected))
            elif nodes[-1] != start or not steps:
                path = _path(outgoing, nodes[-1], lambda edge: edge.target == start)
            else:
                return [step for step in steps if step is not None]
            owed = reduce(and_, [edge.postponed for edge in path], owed)
            nodes += [edge.target for edge in path]
            steps += [edge.step for edge in path]

    def _relieves(self, owed: int, neglected: set[int], edge: Edge) -> bool:
        if owed & ~edge.postponed or neglected & self._events([edge.step]):
            return True
        return not neglected - self._strong <= self._enabled_at(edge.target)

    def _enabled_at(self, node: int) -> set[int]:
        return self._events(self._enabled(node))

    def _events(self, steps: Iterable[int | None]) -> set[int]:
        return {event for step in steps for event in self._events_of.get(step, ())}


def _outgoing(edges: Iterable[Edge]) -> dict[int, list[Edge]]:
    outgoing = defaultdict(list)
    for edge in edges:
        outgoing[edge.source].append(edge)
    return outgoing


def _path(outgoing: dict[int, list[Edge]], start: int, wanted: Callable[[Edge], bool]) -> list[Edge]:
    """A shortest path that ends in a wanted edge. There must be one."""
    reached_by: dict[int, Edge] = {}
    queue = deque(outgoing[start])
    while not wanted(edge := queue.popleft()):
        if edge.target != start and reached_by.setdefault(edge.target, edge) is edge:
            queue += outgoing[edge.target]
    path = [edge]
    while path[-1].source != start:
        path.append(reached_by[path[-1].source])
    return path[::-1]


def _roots(outgoing: dict[int, list[Edge]], budget: Budget) -> dict[int, int]:
    """For each node, the one that stands for its component, by Tarjan's search."""
    root: dict[int, int] = {}
    low: dict[int, int] = {}
    unsettled: list[int] = []
    frames: list[tuple[int, int, Iterator[Edge]]] = []

    def enter(node: int) -> None:
        budget.check()
        low[node] = len(low)
        unsettled.append(node)
        frames.append((node, low[node], iter(outgoing.get(node, ()))))

    for start in outgoing:
        if start not in low:
            enter(start)
        while frames:
            node, order, edges = frames[-1]
            for edge in edges:
                if edge.target not in low:
                    enter(edge.target)
                    break
                if edge.target not in root:
                    low[node] = min(low[node], low[edge.target])
            else:
                frames.pop()
                if low[node] < order:
                    low[frames[-1][0]] = min(low[frames[-1][0]], low[node])
                    continue
                while node not in root:
                    root[unsettled.pop()] = node
    return root
