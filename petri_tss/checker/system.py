"""A net in the one form that every method reads: each kind of arc becomes a guard or an update."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from petri_tss.net.model import Marking, Net
from petri_tss.properties.conditions import AtLeast, Condition, Junction, all_of, any_of
from petri_tss.properties.formulas import Enabled, Formula, linear
from petri_tss.properties.monitors import Monitored
from petri_tss.tss.matrix import SparseMatrix, SparseVector

Run = Sequence[int]
Event = tuple[int, ...]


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
        return all(marking[p] >= least for p, least in self.needs) and all(
            marking[p] <= most for p, most in self.limits
        )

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
        return tuple(sorted(pair for pair in (*self.changes, *greatest) if pair[1]))

    def guard(self) -> list[AtLeast]:
        lower = [AtLeast(((p, 1),), least) for p, least in self.needs]
        return lower + [AtLeast(((p, -1),), -most) for p, most in self.limits]


class Nodes(NamedTuple):
    """The ids that evidence uses, and the names that people read. A monitor has `added` the last few."""

    ids: tuple[str, ...]
    names: tuple[str, ...]
    added: int = 0

    def by_id(self, values: Iterable[tuple[int, int]]) -> dict[str, int]:
        return {self.ids[index]: value for index, value in values if value}


@dataclass(frozen=True, eq=False)
class System:
    """A net, perhaps joined with a monitor.

    The net's own nodes keep their indices. `origins` maps each rule to the transition that it stands for, or
    to None for a probe: a rule that changes nothing, and so turns a condition into an event.
    """

    marking: Marking
    rules: tuple[Rule, ...]
    places: Nodes
    transitions: Nodes
    origins: tuple[int | None, ...]

    @classmethod
    def of(cls, net: Net) -> "System":
        count = len(net.transitions)
        places, transitions = Nodes(net.places, net.place_names), Nodes(net.transitions, net.transition_names)
        special = {*net.reads, *net.inhibitors, *net.resets}
        rules = [
            _rule(net, t) if net.capacities or t in special else Rule(net.inputs[t], (), changes)
            for t, changes in enumerate(net.effects.rows)
        ]
        return cls(net.marking, tuple(rules), places, transitions, tuple(range(count)))

    def joined(self, model: Monitored) -> "System":
        """The system of a monitored net, given this one of its base, whose rules it shares if it can."""
        net, base = model.net, model.base
        own = len(base.transitions)
        rules = [
            self.rules[t] if t < own and arcs is base.inputs[t] else _rule(net, t)
            for t, arcs in enumerate(net.inputs)
        ]
        places = Nodes(net.places, self.places.names + model.monitor_names, len(model.monitor_names))
        transitions = Nodes(
            net.transitions, self.transitions.names + net.transitions[own:], len(model.copied)
        )
        return System(net.marking, tuple(rules), places, transitions, model.origins)

    def linear(self, formula: Formula) -> Condition:
        """The formula, with the guards of the rules in place of each `Enabled`."""

        def expand(atom: Enabled) -> Condition:
            if atom.truth:
                return self.enabled(atom.event)
            return self.deadlock if len(atom.event) == len(self.rules) else self.stuck(atom.event)

        return linear(formula, expand)

    def starting_at(self, marking: Sequence[int]) -> "System":
        moved = replace(self, marking=tuple(marking))
        vars(moved).update(vars(self) | vars(moved))  # nothing that is cached depends on the marking
        return moved

    def after(self, run: Run) -> list[int]:
        """The marking that a firable run ends in."""
        marking = list(self.marking)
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

    def enabled(self, event: Iterable[int]) -> Condition:
        guards = [self.guards[t] for t in event]
        return guards[0] if len(guards) == 1 else any_of(guards)

    @cached_property
    def guards(self) -> list[Condition]:
        arcs = {arc for rule in self.rules for arc in rule.needs}
        shared = {arc: AtLeast(((arc[0], 1),), arc[1]) for arc in arcs}
        guards = (rule.guard() if rule.limits else [shared[arc] for arc in rule.needs] for rule in self.rules)
        return [parts[0] if len(parts) == 1 else Junction(True, tuple(parts)) for parts in guards]

    @cached_property
    def deadlock(self) -> Condition:
        return self.stuck(range(len(self.rules)))

    def stuck(self, rules: Iterable[int]) -> Condition:
        """None of the rules is enabled."""
        guards = dict.fromkeys(self.rules[t][:2] for t in rules)
        arcs = {arc for needs, _ in guards for arc in needs}
        lacks = {arc: AtLeast(((arc[0], -1),), 1 - arc[1]) for arc in arcs}
        clauses = []
        for needs, limits in guards:
            reasons = (*map(lacks.__getitem__, needs), *(AtLeast(((p, 1),), most + 1) for p, most in limits))
            clauses.append(reasons[0] if len(reasons) == 1 else Junction(False, reasons))
        return all_of(clauses)

    @cached_property
    def effects(self) -> SparseMatrix:
        return SparseMatrix(tuple(rule.effect() for rule in self.rules), len(self.marking))

    @cached_property
    def incidence(self) -> SparseMatrix:
        return self.effects.transposed()

    def balance(self, dead: Container[int] = ()) -> SparseMatrix:
        """The equations that a P-invariant solves. It gives no weight to a place that is reset."""
        effects = dict.fromkeys(row for t, row in enumerate(self.effects.rows) if row and t not in dead)
        return SparseMatrix((*effects, *(((p, 1),) for p in sorted(self.reset_places))), len(self.marking))

    @cached_property
    def needed_by(self) -> tuple[SparseVector, ...]:
        """For each place, the rules that need it and how much."""
        return SparseMatrix(tuple(rule.needs for rule in self.rules), len(self.marking)).transposed().rows

    @cached_property
    def reset_places(self) -> frozenset[int]:
        return frozenset(p for rule in self.rules for p, _ in rule.resets)

    @cached_property
    def size(self) -> int:
        return 1 + len(self.marking) + sum(1 + sum(map(len, rule)) for rule in self.rules)


def _rule(net: Net, t: int) -> Rule:
    needs, gives = dict(net.inputs[t]), dict(net.outputs[t])
    emptied = net.resets.get(t, ())
    changes = {p: gives.get(p, 0) - needs.get(p, 0) for p in sorted({*needs, *gives})}
    limits = {p: weight - 1 for p, weight in net.inhibitors.get(t, ())}
    for p in gives.keys() & net.capacities.keys():
        room = net.capacities[p] - gives[p]
        if room < 0 or p not in emptied:
            most = room + needs.get(p, 0) if room >= 0 else -1
            limits[p] = min(most, limits.get(p, most))
    for p, weight in net.reads.get(t, ()):
        needs[p] = max(weight, needs.get(p, 0))
    return Rule(
        tuple(sorted(needs.items())),
        tuple(sorted(limits.items())),
        tuple((p, change) for p, change in changes.items() if change and p not in emptied),
        tuple((p, gives.get(p, 0)) for p in emptied),
    )
