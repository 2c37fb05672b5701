"""A net in the one form that every method reads: each kind of arc becomes a guard or an update.

This translation is the checker's own. The verifier never uses it, so a mistake here cannot pass unseen.
"""

import copy
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.metering import spend_steps
from petri_tss.net.model import Marking, Net
from petri_tss.pacing import Item, paced
from petri_tss.properties.conditions import AtLeast, Condition, Junction, all_of, any_of
from petri_tss.properties.formulas import Enabled, Formula, linear
from petri_tss.properties.monitors import Monitored
from petri_tss.tss.matrix import SparseMatrix, SparseVector

Run = Sequence[int]
NEVER = -1


class Rule(NamedTuple):
    """A transition. Each field holds (place, number) pairs.

    `needs` and `limits` are the least and the most tokens that let it fire; a limit of -1 means never.
    `changes` are added, and `resets` give what a place holds afterwards. No place is in both.
    """

    needs: SparseVector
    limits: SparseVector = ()
    changes: SparseVector = ()
    resets: SparseVector = ()

    def allows(self, marking: Sequence[int]) -> bool:
        if any(marking[p] < least for p, least in self.needs):
            return False
        return all(marking[p] <= most for p, most in self.limits)

    def fire(self, marking: list[int]) -> None:
        for p, change in self.changes:
            marking[p] += change
        for p, left in self.resets:
            marking[p] = left

    def effect(self) -> SparseVector:
        """The change of each place; for a reset place, the greatest that it can be."""
        if not self.resets:
            return self.changes
        needs = dict(self.needs)
        greatest = [(p, left - needs.get(p, 0)) for p, left in self.resets]
        return tuple(sorted((p, change) for p, change in (*self.changes, *greatest) if change))

    def guard(self) -> list[AtLeast]:
        lower = [AtLeast(((p, 1),), least) for p, least in self.needs]
        upper = [AtLeast(((p, -1),), -most) for p, most in self.limits]
        return lower + upper


class Nodes(NamedTuple):
    """The ids that evidence uses, and the names that people read. A monitor has `added` the last few."""

    ids: tuple[str, ...]
    names: tuple[str, ...]
    added: int = 0

    @property
    def own(self) -> int:
        """How many are the net's own."""
        return len(self.ids) - self.added

    def by_id(self, values: Iterable[tuple[int, int]]) -> dict[str, int]:
        return {self.ids[index]: value for index, value in values if value}


@dataclass(eq=False)
class System:
    """A net, perhaps joined with a monitor. It never changes.

    The net's own nodes keep their indices. `origins` maps each rule to the transition that it stands for, or
    to None for a probe. A long pass over the system raises `LimitReached` once the `budget` is spent.
    """

    marking: Marking
    rules: tuple[Rule, ...]
    places: Nodes
    transitions: Nodes
    origins: tuple[int | None, ...]
    budget: Budget

    @classmethod
    def of(cls, net: Net, budget: Budget | None = None) -> "System":
        budget = budget or Budget()
        special = {*net.reads, *net.inhibitors, *net.resets}
        rules = []
        for t, changes in enumerate(paced(net.effects.rows, budget)):
            if net.capacities or t in special:
                rules.append(_rule(net, t))
            else:  # the usual case, which shares the net's own tuples
                rules.append(Rule(net.inputs[t], (), changes))
        places = Nodes(net.places, net.place_names)
        transitions = Nodes(net.transitions, net.transition_names)
        return cls(net.marking, tuple(rules), places, transitions, tuple(range(len(rules))), budget)

    def joined(self, model: Monitored) -> "System":
        """The system of a monitored net, given this one of its base, whose rules it shares if it can."""
        net, own = model.net, len(self.rules)
        rules = []
        for t, inputs in enumerate(self.paced(net.inputs)):
            untouched = t < own and inputs is model.base.inputs[t]
            rules.append(self.rules[t] if untouched else _rule(net, t))
        places = Nodes(net.places, self.places.names + model.monitor_names, len(model.monitor_names))
        transitions = Nodes(net.transitions, self.transitions.names + net.transitions[own:], len(rules) - own)
        return System(net.marking, tuple(rules), places, transitions, model.origins, self.budget)

    def paced(self, items: Iterable[Item]) -> Iterator[Item]:
        return paced(items, self.budget)

    def starting_at(self, marking: Sequence[int]) -> "System":
        moved = copy.copy(self)  # with all that is cached, none of which depends on the marking
        moved.marking = tuple(marking)
        return moved

    def after(self, run: Run) -> list[int]:
        """The marking that a firable run ends in."""
        marking = list(self.marking)
        spend_steps(self.budget, 3 * len(run))
        for t in run:
            self.rules[t].fire(marking)
        return marking

    def attempt(self, run: Run) -> list[int] | None:
        """The marking that a run ends in, or None if it cannot be fired."""
        marking = list(self.marking)
        for t in run:
            if not self.rules[t].allows(marking):
                return None
            self.rules[t].fire(marking)
        return marking

    def linear(self, formula: Formula) -> Condition:
        """The formula, with the guards of the rules in place of each `Enabled`."""

        def expand(atom: Enabled) -> Condition:
            if atom.truth:
                return self.enabled(atom.event)
            if len(atom.event) == len(self.rules):
                return self.deadlock
            return self.stuck(atom.event)

        return linear(formula, expand)

    def enabled(self, event: Iterable[int]) -> Condition:
        """One of the rules is enabled."""
        guards = [self.guard(t) for t in self.paced(event)]
        return guards[0] if len(guards) == 1 else any_of(guards)

    def stuck(self, event: Iterable[int]) -> Condition:
        """None of the rules is enabled."""
        guards = dict.fromkeys((self.rules[t].needs, self.rules[t].limits) for t in self.paced(event))
        arcs = {arc for needs, _ in self.paced(guards) for arc in needs}
        too_few = {(p, least): AtLeast(((p, -1),), 1 - least) for p, least in self.paced(arcs)}
        clauses = []
        for needs, limits in self.paced(guards):
            obstacles = [too_few[arc] for arc in needs]
            obstacles += [AtLeast(((p, 1),), most + 1) for p, most in limits]
            clauses.append(_junction(obstacles, every=False))
        return all_of(self.paced(clauses))

    def guard(self, t: int) -> Condition:
        """When the rule is enabled."""
        rule = self.rules[t]
        parts = rule.guard() if rule.limits else list(map(self._enough, rule.needs))
        return _junction(parts, every=True)

    @cached_property
    def _enough(self) -> Callable[[tuple[int, int]], AtLeast]:
        """Equal arcs share one inequality, which saves much on a large net."""
        return cache(lambda arc: AtLeast(((arc[0], 1),), arc[1]))

    @cached_property
    def deadlock(self) -> Condition:
        return self.stuck(range(len(self.rules)))

    @cached_property
    def effects(self) -> SparseMatrix:
        return SparseMatrix(tuple(rule.effect() for rule in self.paced(self.rules)), len(self.marking))

    @cached_property
    def incidence(self) -> SparseMatrix:
        return SparseMatrix(self._by_place(self.effects.rows), len(self.rules))

    @cached_property
    def changed_by(self) -> Sequence[Sequence[int]]:
        """For each place, the rules that change or reset it."""
        table: list[list[int]] = [[] for _ in self.marking]
        for t, rule in enumerate(self.paced(self.rules)):
            for p, _ in rule.changes + rule.resets:
                table[p].append(t)
        return table

    def balance(self, dead: Container[int] = ()) -> SparseMatrix:
        """The equations that a P-invariant solves. It gives no weight to a place that is reset."""
        unchanged = dict.fromkeys(row for t, row in enumerate(self.effects.rows) if row and t not in dead)
        return SparseMatrix(tuple(unchanged), len(self.marking)).with_zeros(sorted(self.reset_places))

    @cached_property
    def needed_by(self) -> tuple[SparseVector, ...]:
        """For each place, the rules that need it and how much."""
        return self._by_place(rule.needs for rule in self.rules)

    def _by_place(self, rows: Iterable[SparseVector]) -> tuple[SparseVector, ...]:
        table: list[list[tuple[int, int]]] = [[] for _ in self.marking]
        for t, row in enumerate(self.paced(rows)):
            for p, number in row:
                table[p].append((t, number))
        return tuple(map(tuple, self.paced(table)))

    @cached_property
    def reset_places(self) -> frozenset[int]:
        return frozenset(p for rule in self.rules for p, _ in rule.resets)

    @cached_property
    def size(self) -> int:
        """Nodes and arcs together: the measure of what a pass over the system costs."""
        arcs = sum(map(len, chain.from_iterable(self.rules)))
        return 1 + len(self.marking) + len(self.rules) + arcs


def _junction(parts: list[AtLeast], *, every: bool) -> Condition:
    return parts[0] if len(parts) == 1 else Junction(every, tuple(parts))


def _rule(net: Net, t: int) -> Rule:
    """The rule of a transition with arcs of any kind."""
    takes, gives, emptied = dict(net.inputs[t]), dict(net.outputs[t]), net.resets.get(t, ())

    needs = takes.copy()
    for p, weight in net.reads.get(t, ()):
        needs[p] = max(weight, takes.get(p, 0))

    limits = {p: weight - 1 for p, weight in net.inhibitors.get(t, ())}
    for p in gives.keys() & net.capacities.keys():
        room = net.capacities[p] - gives[p]
        if room < 0:
            limits[p] = NEVER
        elif p not in emptied:
            most = room + takes.get(p, 0)
            limits[p] = min(most, limits.get(p, most))

    changes = {p: gives.get(p, 0) - takes.get(p, 0) for p in takes | gives if p not in emptied}
    return Rule(
        needs=tuple(sorted(needs.items())),
        limits=tuple(sorted(limits.items())),
        changes=tuple(sorted((p, change) for p, change in changes.items() if change)),
        resets=tuple((p, gives.get(p, 0)) for p in emptied),
    )
