"""The verifier's own search for a fair run that satisfies a formula, in a finite graph of markings.

A node is a marking with the set of formulas that the run still owes. A run that satisfies them ends among
edges that are strongly connected, and that together put nothing off for ever.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from petri_tss.budget import Budget
from petri_tss.properties.temporal import Path, Proposition

Owed = frozenset[Path]
Letter = tuple[bool | None, ...]
"""The truth of each atom at one position; None where it may be either."""
Steps = Callable[[Any], Iterable[tuple[Letter, int | None, Hashable]]]
"""For a marking, each way on: its letter, its transition if any, and the marking that it leads to."""


class Edge(NamedTuple):
    source: int
    target: int
    step: int | None
    put_off: Owed


class Graph:
    """All nodes that the start leads to, leaving out those that owe something not in `hopeful`."""

    def __init__(
        self, start: Hashable, path: Path, steps: Steps, budget: Budget, hopeful: Callable[[Owed], bool]
    ) -> None:
        self.nodes: list[tuple[Any, Owed]] = [(start, frozenset([path]))]
        self.edges: list[Edge] = []
        numbers = {self.nodes[0]: 0}
        known: dict[tuple[Owed, Letter], list[tuple[Owed, Owed]]] = {}
        for source, (marking, owed) in enumerate(self.nodes):
            for letter, step, after in steps(marking) if hopeful(owed) else ():
                budget.check()
                if (owed, letter) not in known:
                    ways = dict.fromkeys(_ways(list(owed), dict(enumerate(letter)), budget))
                    known[owed, letter] = [way for way in ways if hopeful(way[0])]
                for later, put_off in known[owed, letter]:
                    if numbers.setdefault((after, later), len(self.nodes)) == len(self.nodes):
                        self.nodes.append((after, later))
                    self.edges.append(Edge(source, numbers[after, later], step, put_off))

    def hopeful(self, budget: Budget) -> set[Owed]:
        """What is owed at the nodes from which some run pays it all."""
        ends = [part[0].source for part in endings(self.edges, budget)]
        sources = _neighbours((edge.target, edge.source) for edge in self.edges)
        return {self.nodes[node][1] for node in _finishing(sources, ends, set(), budget)}


def endings(edges: Sequence[Edge], budget: Budget) -> list[list[Edge]]:
    """The largest strongly connected sets of edges that put nothing off for ever, by Kosaraju's search."""
    targets = _neighbours((edge.source, edge.target) for edge in edges)
    sources = _neighbours((edge.target, edge.source) for edge in edges)
    seen: set[int] = set()
    leader = {}
    for first in reversed(_finishing(targets, list(targets), set(), budget)):
        leader.update(dict.fromkeys(_finishing(sources, [first], seen, budget), first))
    parts = defaultdict(list)
    for edge in edges:
        if leader[edge.source] == leader[edge.target]:
            parts[leader[edge.source]].append(edge)
    return [part for part in parts.values() if not frozenset.intersection(*{edge.put_off for edge in part})]


def _ways(
    todo: list[Path],
    truths: Mapping[int, bool | None],
    budget: Budget,
    done: Owed = frozenset(),
    later: Owed = frozenset(),
    put_off: Owed = frozenset(),
) -> Iterator[tuple[Owed, Owed]]:
    """Each way to make the formulas true now: what it leaves to the next position, and what it puts off."""
    while todo:
        budget.check()
        *todo, path = todo
        if path in done:
            continue
        done |= {path}
        if isinstance(path, Proposition):
            if truths[path.atom] not in (None, path.truth):
                return
            truths = {**truths, path.atom: path.truth}
        elif path.name == "and":
            todo += path.parts
        elif path.name == "X":
            later |= {path.parts[0]}
        elif path.name == "or":
            for part in path.parts:
                yield from _ways([*todo, part], truths, budget, done, later, put_off)
            return
        else:
            left, right = path.parts
            ends, lasts = ([right], left) if path.name in ("U", "W") else ([right, left], right)
            yield from _ways([*todo, *ends], truths, budget, done, later, put_off)
            todo.append(lasts)
            later |= {path}
            put_off |= {path} if path.name in ("U", "M") else set()
    yield later, put_off


def _neighbours(pairs: Iterable[tuple[int, int]]) -> dict[int, list[int]]:
    neighbours = defaultdict(list)
    for node, other in pairs:
        neighbours[node].append(other)
    return neighbours


def _finishing(
    neighbours: Mapping[int, list[int]], starts: list[int], seen: set[int], budget: Budget
) -> list[int]:
    """The unseen nodes that the starts lead to, in the order that a depth-first search is done with them."""
    order = []
    stack = [(-1, iter(starts))]
    while stack:
        budget.check()
        node = next((other for other in stack[-1][1] if other not in seen), None)
        if node is None:
            order.append(stack.pop()[0])
        else:
            seen.add(node)
            stack.append((node, iter(neighbours.get(node, ()))))
    return order[:-1]
