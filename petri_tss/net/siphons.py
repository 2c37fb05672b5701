"""Siphons, which stay empty once they are empty, and traps, which stay marked once they are marked.

Every transition that gives to a siphon needs a token from it, by an input or a read arc. Every transition
that takes from a trap, by an input or a reset arc, leaves a token in it. So both facts hold whatever special
arcs and capacities the net has. Places are given by index.
"""

import random
import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice

from petri_tss import sat
from petri_tss.budget import Budget
from petri_tss.metering import spend_steps
from petri_tss.net.model import Net
from petri_tss.pacing import blocks, paced

Places = frozenset[int]
_MOST_FOR_SAT_ALONE = 1000
_MOST_RULES_OF_A_SMALL_SET, _MOST_FAILURES = 200, 200


class Closure:
    """The sets of places that, for each transition, meet its `remedies` if they meet its `triggers`.

    Siphons and traps are both of this kind. Keep one to ask many questions of the same net.
    """

    def __init__(
        self, size: int, triggers: Iterable[Places], remedies: Iterable[Places], budget: Budget | None = None
    ) -> None:
        budget = budget or Budget()
        rules: dict[Places, set[int]] = {}
        for trigger, remedy in paced(zip(triggers, remedies, strict=True), budget):
            if not trigger <= remedy:
                rules.setdefault(remedy, set()).update(trigger - remedy)
        self._remedies = list(rules)
        self._triggers = list(rules.values())
        self._remedied_by: list[list[int]] = [[] for _ in range(size)]
        self._triggered_by: list[list[int]] = [[] for _ in range(size)]
        for rule, (remedy, triggering) in paced(enumerate(rules.items()), budget):
            for place in remedy:
                self._remedied_by[place].append(rule)
            for place in triggering:
                self._triggered_by[place].append(rule)

    def largest(self, places: Iterable[int], budget: Budget | None = None) -> Places:
        """The union of all closed sets within `places`, in linear time."""
        kept = set(places)
        each = iter if budget is None else partial(paced, budget=budget)
        support = self._support(each(kept))
        doomed = [p for p in each(kept) if not all(rule in support for rule in self._triggered_by[p])]
        kept.difference_update(doomed)
        while doomed:
            for rule in self._remedied_by[doomed.pop()]:
                support[rule] -= 1
                if not support[rule]:
                    doomed += (lost := kept & self._triggers[rule])
                    kept -= lost
        return frozenset(kept)

    def minimal_within(self, closed: Places, budget: Budget) -> Places:
        """One minimal non-empty closed set inside a non-empty closed set."""
        kept = set(closed)
        support = self._support(kept)
        essential: set[int] = set()
        # In a scattered order, a removal that would take everything soon meets an essential place.
        for place in random.Random(0).sample(sorted(kept), len(kept)):
            budget.check()
            spend_steps(budget, 30)
            if place in kept and not self._remove(place, kept, support, essential):
                essential.add(place)
        return frozenset(kept)

    def minimal(self, budget: Budget) -> Iterator[Places]:
        """Every minimal non-empty closed set, lazily: find a closed set, shrink it, forbid its supersets."""
        candidates = self.largest(range(len(self._remedied_by)), budget)
        if not candidates:
            return
        known: dict[Places, None] = {}
        for closed in self._small(candidates, budget) if len(candidates) > _MOST_FOR_SAT_ALONE else ():
            if (found := self.minimal_within(closed, budget)) not in known:
                known[found] = None
                yield found
        import z3

        solver = z3.SolverFor("QF_FD", ctx=z3.Context())
        solver.set(phase="always_false")
        for block in blocks(chain(self._clauses(candidates), map(_forbidden, known))):
            budget.check()
            solver.from_string("".join(block))
        while True:
            answer = sat.attempt(solver, budget)
            if answer == "unsat":
                return
            if answer == "sat":
                chosen = re.findall(r"p(\d+) \(\) Bool\s+true", solver.model().sexpr())
                found = self.minimal_within(frozenset(map(int, chosen)), budget)
                spend_steps(budget, 20 * len(candidates))
                yield found
                solver.from_string(_forbidden(found))

    def _small(self, candidates: Places, budget: Budget) -> Iterator[Places]:
        """Closed sets grown greedily from single places. On a large net a solver takes seconds for each."""
        failures = 0
        for start in sorted(candidates):
            budget.check()
            grown, members = [start], {start}
            rules = (rule for place in grown for rule in self._triggered_by[place])
            for rule in islice(rules, _MOST_RULES_OF_A_SMALL_SET):
                if members.isdisjoint(self._remedies[rule]):
                    grown.append(min(self._remedies[rule] & candidates))
                    members.add(grown[-1])
            if next(rules, None) is None:
                yield frozenset(members)
            elif (failures := failures + 1) > _MOST_FAILURES:
                return

    def _clauses(self, candidates: Places) -> Iterator[str]:
        yield from (f"(declare-const p{place} Bool)" for place in sorted(candidates))
        yield f"(assert (or {_variables(candidates)}))"
        for triggers, remedies in zip(self._triggers, self._remedies, strict=True):
            remedy = _variables(remedies & candidates)
            yield from (f"(assert (or (not p{place}) {remedy}))" for place in sorted(triggers & candidates))

    def _support(self, places: Iterable[int]) -> dict[int, int]:
        """How many of the places remedy each rule, for the rules that have any."""
        support: dict[int, int] = {}
        for place in places:
            for rule in self._remedied_by[place]:
                support[rule] = support.get(rule, 0) + 1
        return support

    def _remove(self, place: int, kept: set[int], support: dict[int, int], essential: set[int]) -> bool:
        """Shrinks `kept` to its largest closed subset without `place`, unless that is empty."""
        kept.remove(place)
        doomed = deque([place])
        gone = []
        possible = True
        while doomed and possible:
            gone.append(doomed.popleft())
            for rule in self._remedied_by[gone[-1]]:
                support[rule] -= 1
                if not support[rule]:
                    doomed += (lost := kept & self._triggers[rule])
                    kept -= lost
                    possible = possible and essential.isdisjoint(lost)
        if possible and kept:
            return True
        kept.update(gone, doomed)
        for restored in gone:
            for rule in self._remedied_by[restored]:
                support[rule] += 1
        return False


def _forbidden(places: Places) -> str:
    """Rules out these places together, and so every superset."""
    return f"(assert (not (and {_variables(places)})))"


def _variables(places: Iterable[int]) -> str:
    return " ".join(f"p{place}" for place in sorted(places))


def siphons(net: Net, budget: Budget | None = None) -> Closure:
    """The siphons of a net, as an object to ask many questions of."""
    gives = (frozenset(dict(arcs)) for arcs in net.outputs)
    needs = (frozenset(dict((*arcs, *net.reads.get(t, ())))) for t, arcs in enumerate(net.inputs))
    return Closure(len(net.places), gives, needs, budget)


def traps(net: Net, budget: Budget | None = None) -> Closure:
    """The traps of a net, as an object to ask many questions of."""
    takes, leaves = [], []
    for t, (inputs, outputs) in paced(
        enumerate(zip(net.inputs, net.outputs, strict=True)), budget or Budget()
    ):
        taken, emptied = dict(inputs), net.resets.get(t, ())
        spared = [p for p, weight in net.reads.get(t, ()) if weight > taken.get(p, 0) and p not in emptied]
        takes.append(frozenset((*taken, *emptied)))
        leaves.append(frozenset((*dict(outputs), *spared)))
    return Closure(len(net.places), takes, leaves, budget)


def largest_siphon(net: Net, places: Iterable[int], budget: Budget | None = None) -> Places:
    """The largest siphon within `places`; empty if there is none."""
    return siphons(net, budget).largest(places, budget)


def largest_trap(net: Net, places: Iterable[int]) -> Places:
    """The largest trap within `places`; empty if there is none."""
    return traps(net).largest(places)


def minimal_siphons(net: Net, budget: Budget | None = None) -> Iterator[Places]:
    """The siphons that hold no smaller one, lazily: they can be exponentially many. Raises `LimitReached`."""
    return siphons(net, budget).minimal(budget or Budget())


def minimal_traps(net: Net, budget: Budget | None = None) -> Iterator[Places]:
    """The traps that hold no smaller one, lazily: they can be exponentially many. Raises `LimitReached`."""
    return traps(net, budget).minimal(budget or Budget())
