"""The symbolic view of transitions that an inductive argument needs, observed from the firing rule.

That rule treats each place on its own: the counts that allow a firing form an interval, and the firing
either shifts the count or sets it. So a few firings in a net of that one place show all that there is.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.net import firing
from petri_tss.net.model import Net
from petri_tss.pacing import paced
from petri_tss.properties.conditions import FALSE, AtLeast, Condition, all_of, any_of, negation
from petri_tss.properties.formulas import Formula, linear

Tokens = Mapping[int, int]


class Rule(NamedTuple):
    """It fires with `least` to `most` tokens on those places. It adds `changes`, and leaves `resets`."""

    least: dict[int, int]
    most: dict[int, int]
    changes: dict[int, int]
    resets: dict[int, int]

    @property
    def is_impossible(self) -> bool:
        return -1 in self.most.values()

    def greatest_changes(self) -> Tokens:
        return self.changes | {p: left - self.least.get(p, 0) for p, left in self.resets.items()}

    def guard(self) -> list[Condition]:
        if self.is_impossible:
            return [FALSE]
        lower: list[Condition] = [AtLeast(((p, 1),), least) for p, least in self.least.items()]
        return lower + [AtLeast(((p, -1),), -most) for p, most in self.most.items()]


class Rules:
    """The rules of a net, by transition. Each is observed when it is first asked for.

    So a check costs what it touches. `budget` is that of the check in progress.
    """

    def __init__(self, net: Net) -> None:
        self._net = net
        self.budget = Budget()
        self._known: dict[int, Rule] = {}
        self._acting: dict[int, list[tuple[int, int]]] = {}
        self._observe = cache(_observe)

    def __getitem__(self, t: int) -> Rule:
        if t not in self._known:
            self.budget.check()
            self._known[t] = self._rule(t)
        return self._known[t]

    @cached_property
    def all(self) -> list[Rule]:
        return [self[t] for t in range(len(self._net.transitions))]

    def acting_on(self, p: int) -> list[tuple[int, int]]:
        """The transitions that change or reset a place, and the most that each can add."""
        if p not in self._acting:
            changes = ((t, self[t].greatest_changes().get(p)) for t in dict.fromkeys(self._touching[p]))
            self._acting[p] = [(t, change) for t, change in changes if change is not None]
        return self._acting[p]

    @cached_property
    def _touching(self) -> list[list[int]]:
        """For each place, the transitions with an input, output or reset arc to it."""
        net = self._net
        table: list[list[int]] = [[] for _ in net.places]
        for t, (inputs, outputs) in enumerate(paced(zip(net.inputs, net.outputs, strict=True), self.budget)):
            for p, _ in inputs + outputs:
                table[p].append(t)
            for p in net.resets.get(t, ()):
                table[p].append(t)
        return table

    def resetting(self, p: int) -> list[int]:
        return [t for t, _ in self.acting_on(p) if p in self[t].resets] if p in self._net.reset_places else []

    def condition(self, formula: Formula) -> Condition:
        """The formula, with the guards of the rules in place of each `Enabled`."""
        return linear(formula, lambda atom: (self.enabled if atom.truth else self.stuck)(atom.event))

    def enabled(self, event: Iterable[int]) -> Condition:
        return any_of(all_of(self[t].guard()) for t in paced(event, self.budget))

    def stuck(self, event: Iterable[int]) -> Condition:
        guards = dict.fromkeys(tuple(self[t].guard()) for t in paced(event, self.budget))
        opposite = cache(negation)
        return all_of(any_of(map(opposite, guard)) for guard in paced(guards, self.budget))

    def _rule(self, t: int) -> Rule:
        net = self._net
        kinds = net.inputs[t], net.outputs[t], net.reads.get(t, ()), net.inhibitors.get(t, ())
        taken, given, read, inhibiting = map(dict, kinds)
        emptied = set(net.resets.get(t, ()))
        rule = Rule({}, {}, {}, {})
        for p in sorted(emptied.union(taken, given, read, inhibiting)):
            weights = taken.get(p), given.get(p), read.get(p), inhibiting.get(p)
            for field, number in self._observe(weights, p in emptied, net.capacities.get(p)):
                getattr(rule, field)[p] = number
        return rule


def _observe(weights: tuple[int | None, ...], emptied: bool, capacity: int | None) -> list[tuple[str, int]]:
    """The fields of a rule for one place, given its input, output, read and inhibitor weights."""
    inputs, outputs, reads, inhibitors = (() if weight is None else ((0, weight),) for weight in weights)
    net = Net("", ("p",), ("t",), (0,), (inputs,), (outputs,), reads={0: reads}, inhibitors={0: inhibitors})
    capacities = {} if capacity is None else {0: capacity}
    net = replace(net, resets={0: (0,) if emptied else ()}, capacities=capacities)

    taken, given, read, inhibiting, room = (number or 0 for number in (*weights, capacity))
    beyond = taken + read + inhibiting + room + 2
    thresholds = (0, taken, read, inhibiting, room - given + taken, beyond)
    counts = {max(0, threshold + offset) for threshold in thresholds for offset in (-1, 0, 1)}
    after = {count: marking[0] for count in counts if (marking := firing.successor(net, (count,), 0))}
    if not after:
        return [("most", -1)]
    least, most = min(after), max(after)
    fields = []
    if least > 0:
        fields.append(("least", least))
    if most < beyond:
        fields.append(("most", most))
    if least < most and after[least] == after[most]:
        fields.append(("resets", after[least]))
    elif after[least] != least:
        fields.append(("changes", after[least] - least))
    return fields
