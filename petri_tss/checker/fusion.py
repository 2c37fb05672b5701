"""Makes a system smaller by fusing transitions that may as well fire one straight after the other.

Each fused rule stands for a run, so whatever the result can fire, the system can. The two patterns are
Berthelot's post- and pre-agglomeration (1986).
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count, product

from petri_tss.checker.system import Nodes, Rule, Run, System

_MOST_ARCS = 16


def in_sequence(first: Rule, second: Rule) -> Rule:
    """One rule for both firings. Neither has a limit or a reset."""
    needs, changes = dict(first.needs), dict(first.changes)
    for p, least in second.needs:
        needs[p] = max(needs.get(p, 0), least - changes.get(p, 0))
    for p, change in second.changes:
        changes[p] = changes.get(p, 0) + change
    kept = (tuple(sorted(pair for pair in pairs.items() if pair[1])) for pairs in (needs, changes))
    return Rule(next(kept), (), next(kept))


def fused(system: System) -> tuple[System, list[Run]]:
    """The smaller system, on the same places, and the run that each of its rules stands for."""
    net = _Fusion(system)
    size = None
    while size != len(net.rules):
        size = len(net.rules)
        for p, tokens in enumerate(system.paced(system.marking)):
            if not tokens and net.can_bypass(p):
                net.bypass(p)
    runs = [run for _, run in net.rules.values()]
    ids = tuple(system.transitions.ids[run[0]] for run in runs)
    rules = tuple(rule for rule, _ in net.rules.values())
    origins = tuple(run[0] for run in runs)
    return System(system.marking, rules, system.places, Nodes(ids, ids), origins, system.budget), runs


class _Fusion:
    def __init__(self, system: System) -> None:
        self.rules: dict[int, tuple[Rule, Run]] = {}
        self._givers: dict[int, set[int]] = defaultdict(set)
        self._takers: dict[int, set[int]] = defaultdict(set)
        self._numbers = count()
        for t, rule in enumerate(system.paced(system.rules)):
            self._add(rule, (t,))

    def can_bypass(self, p: int) -> bool:
        """Whether single tokens pass through the place, and either can go on at once or need not come yet."""
        givers, takers = self._givers[p], self._takers[p]
        if not 0 < len(givers) * len(takers) <= len(givers) + len(takers) or givers & takers:
            return False
        if any(len(rule.changes) > _MOST_ARCS for rule in self._each(givers | takers)):
            return False  # or a wide fork would be rebuilt for each of its branches
        if not all((p, 1) in rule.changes for rule in self._each(givers)):
            return False
        if not all((p, 1) in rule.needs and (p, -1) in rule.changes for rule in self._each(takers)):
            return False
        return all(len(rule.needs) == 1 for rule in self._each(takers)) or all(
            all(change < 0 or q == p for q, change in rule.changes)
            and all(len(self._takers[q]) == 1 for q, _ in rule.needs)
            for rule in self._each(givers)
        )

    def bypass(self, p: int) -> None:
        givers, takers = ([self._remove(t) for t in sorted(side[p])] for side in (self._givers, self._takers))
        for (first, before), (second, after) in product(givers, takers):
            self._add(in_sequence(first, second), (*before, *after))

    def _each(self, numbers: Iterable[int]) -> list[Rule]:
        return [self.rules[t][0] for t in numbers]

    def _add(self, rule: Rule, run: Run) -> None:
        self.rules[t := next(self._numbers)] = rule, run
        for p, _ in rule.needs:
            self._takers[p].add(t)
        for p, change in rule.changes:
            if change > 0:
                self._givers[p].add(t)

    def _remove(self, t: int) -> tuple[Rule, Run]:
        rule, run = self.rules.pop(t)
        for p, _ in rule.needs + rule.changes:
            self._takers[p].discard(t)
            self._givers[p].discard(t)
        return rule, run
