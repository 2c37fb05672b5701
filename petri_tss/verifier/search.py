"""A plain search of every reachable marking, and the claims that it decides."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import chain, compress

from petri_tss.budget import Budget
from petri_tss.net import firing
from petri_tss.net.model import Net
from petri_tss.properties.conditions import AtLeast, Condition, is_true, total
from petri_tss.properties.formulas import Event
from petri_tss.verifier.evidence import require
from petri_tss.verifier.gaps import Gap
from petri_tss.verifier.rules import Rules, Tokens

Packed = bytes | tuple[int, ...]
"""A marking; as bytes wherever its counts fit, to save time and memory."""


@dataclass(frozen=True)
class StateSpace:
    """`steps` has, for each marking, the number of the marking that each enabled transition leads to.

    If the search stopped early, the last markings have no steps. The rest can still refute a claim.
    """

    markings: Sequence[Packed]
    steps: Sequence[Mapping[int, int]]

    def closes(self, gap: Gap, budget: Budget) -> bool:
        """Whether this shows the claim, whichever method made it. Raises `Rejected` if it refutes it."""
        if gap.kind in ("components", "siphons"):
            require(not self._has_dead_end(gap.events, budget), "a search finds a point of no return")
        elif gap.kind == "loops":
            require(not self._has_cycle_while(gap.waiting), "a search finds an endless run")
        else:
            reached = _meeting(gap.condition, set(self.markings), budget)
            require(not reached, "a search reaches what the result calls unreachable")
        found = len(self.markings)
        if gap.kind in ("search", "loops") and found:
            require(found == gap.markings, "the net has another number of markings than the result says")
        return 0 < found == len(self.steps)

    def leading_to(self, condition: Condition) -> set[int]:
        """The markings from which one that meets the condition can be reached."""
        predecessors, found = self._predecessors(), set[int]()
        for number, marking in enumerate(self.markings):
            if number not in found and is_true(condition, marking):
                _visit(predecessors, number, found)
        return found

    def _predecessors(self) -> list[list[int]]:
        predecessors: list[list[int]] = [[] for _ in self.markings]
        for number, steps in enumerate(self.steps):
            for target in steps.values():
                predecessors[target].append(number)
        return predecessors

    def _has_dead_end(self, events: Sequence[Event], budget: Budget) -> bool:
        """Whether an event is dead at some marking. Each marking leads to a root, so those decide."""
        successors = [steps.values() for steps in self.steps]
        predecessors = self._predecessors()
        # The second pass leaves one root in each terminal component.
        roots = _roots(predecessors, range(len(self.markings)))
        for root in _roots(predecessors, reversed(roots)):
            budget.check()
            if root < len(self.steps):
                fired = {t for number in _visit(successors, root, set()) for t in self.steps[number]}
                if any(fired.isdisjoint(event) for event in events):
                    return True
        return False

    def _has_cycle_while(self, place: int) -> bool:
        marked = {n: steps.values() for n, steps in enumerate(self.steps) if self.markings[n][place]}
        try:
            TopologicalSorter(marked).prepare()
        except CycleError:
            return True
        return False


def explore(net: Net, rules: Rules, most_markings: int, budget: Budget) -> StateSpace:
    """The reachable markings, breadth first. It stops once it has found more than `most_markings`."""
    # A transition is tried only where one place that it needs is marked: the place that fewest others need.
    users = Counter(p for rule in rules.all for p in rule.least)
    needing_nothing = [t for t, rule in enumerate(rules.all) if not rule.least]
    needing: list[list[int]] = [[] for _ in net.places]
    for t, rule in enumerate(rules.all):
        if rule.least:
            needing[min(rule.least, key=users.__getitem__)].append(t)

    markings = [_updated(net.marking, {})]
    numbers = {markings[0]: 0}
    steps: list[dict[int, int]] = []
    for marking in markings:
        if len(markings) > most_markings:
            break
        budget.check()
        steps.append({})
        for t in chain(needing_nothing, *compress(needing, marking)):
            changed = firing.updates(net, marking, t)
            if changed is None:
                continue
            after = _updated(marking, changed)
            if after not in numbers:
                numbers[after] = len(markings)
                markings.append(after)
            steps[-1][t] = numbers[after]
    return StateSpace(markings, steps)


def _updated(marking: Packed, changed: Tokens) -> Packed:
    fits = isinstance(marking, bytes) and max(changed.values(), default=0) < 256
    tokens = bytearray(marking) if fits else list(marking)
    for p, count in changed.items():
        tokens[p] = count
    return bytes(tokens) if fits or max(tokens, default=0) < 256 else tuple(tokens)


def _meeting(condition: Condition, markings: set[Packed], budget: Budget) -> set[Packed]:
    """Those of the markings that meet the condition."""
    budget.check()
    if isinstance(condition, AtLeast):
        terms, bound = condition
        if len(terms) == 1:
            place, weight = terms[0]
            return {marking for marking in markings if weight * marking[place] >= bound}
        return {marking for marking in markings if total(terms, marking) >= bound}
    if condition.every:
        for part in condition.parts:
            markings = _meeting(part, markings, budget)
        return markings
    return set().union(*(_meeting(part, markings, budget) for part in condition.parts))


def _roots(predecessors: Sequence[Iterable[int]], candidates: Iterable[int]) -> list[int]:
    """Some of the candidates, such that every candidate leads to one of them."""
    seen: set[int] = set()
    roots = []
    for candidate in candidates:
        if candidate not in seen:
            roots.append(candidate)
            _visit(predecessors, candidate, seen)
    return roots


def _visit(neighbours: Sequence[Iterable[int]], start: int, seen: set[int]) -> set[int]:
    """Adds to `seen` all that `start` leads to."""
    seen.add(start)
    waiting = [start]
    while waiting:
        for neighbour in neighbours[waiting.pop()]:
            if neighbour not in seen:
                seen.add(neighbour)
                waiting.append(neighbour)
    return seen
