"""Facts that hold at every reachable marking because they hold at first and no firing breaks them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from petri_tss.checker.system import Nodes, Rule, System
from petri_tss.metering import spend_steps
from petri_tss.net.siphons import Closure
from petri_tss.properties.conditions import FALSE, TRUE, AtLeast, Condition, Junction, joined, negated, total
from petri_tss.tss.matrix import SparseVector


@dataclass(frozen=True, order=True)
class Fact:
    """A weighted sum is at least `bound`; or, with a `modulus`, it leaves the remainder `bound`.

    An "invariant" is an equality as well, and `mirrored` gives its other half.
    """

    kind: Literal["invariant", "monotone", "trap", "siphon", "ceiling", "residue"]
    terms: SparseVector
    bound: int
    modulus: int = 0

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:  # a long sum is looked up once for each of its places
        return hash((self.terms, self.bound))

    def mirrored(self) -> "Fact":
        return Fact(self.kind, negated(self.terms), -self.bound)

    @property
    def is_upper(self) -> bool:
        return not self.modulus and all(weight < 0 for _, weight in self.terms)

    def data(self, places: Nodes) -> dict[str, Any]:
        if self.modulus:
            congruence = {
                "weights": places.by_id(self.terms),
                "remainder": self.bound,
                "modulus": self.modulus,
            }
            return {"kind": self.kind, **congruence}
        return {"kind": self.kind, **inequality_data(AtLeast(self.terms, self.bound), places)}


def inequality_data(inequality: AtLeast, places: Nodes) -> dict[str, Any]:
    terms, bound = inequality
    if all(weight < 0 for _, weight in terms):
        return {"weights": places.by_id(negated(terms)), "at_most": -bound}
    return {"weights": places.by_id(terms), "at_least": bound}


class Knowledge:
    """The facts found so far about one system.

    `dead` maps each rule that can never fire to the fact that its guard contradicts. `ceilings` holds the
    best known bound of a place, and its fact. `beyond_flow` lists those that the state equation lacks.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.facts: dict[Fact, None] = {}
        self.beyond_flow: list[Fact] = []
        self.ceilings: dict[int, tuple[int, Fact]] = {}
        self.dead: dict[int, Fact] = {}
        self._find_starved_places()
        self._find_guarded_places()

    def add(self, fact: Fact) -> Fact:
        if fact in self.facts:
            return fact
        self.facts[fact] = None
        if fact.kind in ("trap", "ceiling"):
            self.beyond_flow.append(fact)
        if fact.kind == "invariant":
            self.add(fact.mirrored())
        if fact.is_upper:
            for p, weight in fact.terms:
                if p not in self.ceilings or fact.bound // weight < self.ceilings[p][0]:
                    self.ceilings[p] = fact.bound // weight, fact
        return fact

    def never_falling(self, terms: SparseVector) -> Fact | None:
        """The fact that the sum never falls below its first value, if exact arithmetic confirms it."""
        changes = self._changes(terms)
        resets = [weight for p, weight in terms if p in self.system.reset_places]
        if max(resets, default=0) > 0 or any(
            change < 0 and t not in self.dead for t, change in changes.items()
        ):
            return None
        kind: Literal["invariant", "monotone"] = (
            "monotone" if resets or any(changes.values()) else "invariant"
        )
        return self.add(Fact(kind, terms, total(terms, self.system.marking)))

    def emptied_trap(self, empty: Iterable[int]) -> Fact | None:
        """A small trap among the places that is marked at first, and so cannot be empty."""
        trap = self._traps.largest(empty)
        spend_steps(self.system.budget, 2 * self.system.size)
        start = next((p for p in sorted(trap) if self.system.marking[p]), None)
        if start is None:
            return None
        members = [start]
        chosen = {start}
        for p in members:
            for t, change in self.system.incidence.rows[p] + self._resetters.get(p, ()):
                if change < 0 and t not in self.dead and chosen.isdisjoint(left := self._leaves[t]):
                    members.append(min(left & trap))
                    chosen.add(members[-1])
        return self.add(Fact("trap", tuple((p, 1) for p in sorted(chosen)), 1))

    def kill(self, t: int, fact: Fact) -> bool:
        """Records the rule as dead if no marking meets both its guard and the fact."""
        rule = self.system.rules[t]
        needs, limits = dict(rule.needs), dict(rule.limits)
        if any(weight > 0 and p not in limits for p, weight in fact.terms):
            return False
        if sum(w * (limits[p] if w > 0 else needs.get(p, 0)) for p, w in fact.terms) >= fact.bound:
            return False
        self.dead[t] = fact
        return True

    def simplified(self, condition: Condition, used: list[Fact]) -> Condition:
        """The condition, less what the ceilings settle. The facts behind those go into `used`."""
        if isinstance(condition, Junction):
            mark, parts = len(used), []
            for part in condition.parts:
                before = len(used)
                parts.append(self.simplified(part, used))
                if parts[-1] == (FALSE if condition.every else TRUE):
                    del used[mark:before]
                    return parts[-1]
            return joined(condition.every, parts)
        for sign, answer in ((1, FALSE), (-1, TRUE)):
            greatest, facts = 0, []
            for p, weight in condition.terms:
                if sign * weight > 0:
                    if p not in self.ceilings:
                        break
                    greatest += sign * weight * self.ceilings[p][0]
                    facts.append(self.ceilings[p][1])
            else:
                if greatest < (condition.bound if sign > 0 else 1 - condition.bound):
                    used += facts
                    return answer
        return condition

    def with_support(self, facts: Iterable[Fact]) -> list[Fact]:
        """The facts, then those that keep dead the rules which would break them."""
        found = dict.fromkeys(facts)
        waiting = list(found) if self.dead else []
        for fact in waiting:
            threats = [t for t, change in self._changes(fact.terms).items() if change < 0 or fact.modulus]
            threats += [t for p, _ in fact.terms for t, _ in self._resetters.get(p, ())]
            if fact.kind == "trap":
                threats += [t for p, _ in fact.terms for t, _ in self.system.incidence.rows[p]]
            for t in threats:
                if t in self.dead and self.dead[t] not in found:
                    found[self.dead[t]] = None
                    waiting.append(self.dead[t])
        return list(found)

    def _changes(self, terms: SparseVector) -> dict[int, int]:
        changes: dict[int, int] = {}
        rows = self.system.incidence.rows
        spend_steps(self.system.budget, sum([5 + len(rows[p]) for p, _ in terms]))
        for p, weight in terms:
            for t, change in rows[p]:
                changes[t] = changes.get(t, 0) + weight * change
        return changes

    @cached_property
    def _resetters(self) -> dict[int, SparseVector]:
        found: dict[int, list[tuple[int, int]]] = {}
        for t, rule in enumerate(self.system.rules):
            for p, _ in rule.resets:
                found.setdefault(p, []).append((t, -1))
        return {p: tuple(rules) for p, rules in found.items()}

    @cached_property
    def _leaves(self) -> Sequence[frozenset[int]]:
        return [_surely_marked_after(rule) for rule in self.system.paced(self.system.rules)]

    @cached_property
    def _traps(self) -> Closure:
        alive = [t for t in range(len(self.system.rules)) if t not in self.dead]
        takes = [_lowered(self.system.rules[t]) for t in self.system.paced(alive)]
        return Closure(len(self.system.marking), takes, [self._leaves[t] for t in alive])

    def _find_starved_places(self) -> None:
        """Finds the places that never gain a token, supposing that one which can gain some gains enough."""
        system, marking = self.system, self.system.marking
        lacking = [
            sum([marking[p] < least for p, least in rule.needs]) for rule in system.paced(system.rules)
        ]
        firable = [t for t, count in enumerate(lacking) if not count]
        fed = set()
        for number, t in enumerate(firable, 1):
            if number % 1000 == 0:  # the list grows meanwhile, so it cannot be paced
                system.budget.check()
            for p, change in system.effects.rows[t]:
                if change > 0 and p not in fed:
                    fed.add(p)
                    for other, least in system.needed_by[p]:
                        if marking[p] < least:
                            lacking[other] -= 1
                            if not lacking[other]:
                                firable.append(other)
        for p, tokens in enumerate(system.paced(marking)):
            if p not in fed:
                fact = self.add(Fact("ceiling" if tokens else "siphon", ((p, -1),), -tokens))
                self.dead.update((t, fact) for t, least in system.needed_by[p] if least > tokens)

    def _find_guarded_places(self) -> None:
        """Finds the places that only ever gain tokens under a capacity, an inhibitor arc or a reset."""
        rules = self.system.rules
        for p in self.system.paced(sorted({p for rule in rules for p, _ in rule.limits + rule.resets})):
            givers = [
                rules[t] for t, change in self.system.incidence.rows[p] if change > 0 and t not in self.dead
            ]
            levels = [_most_after(rule, p) for rule in givers]
            if None not in levels:
                self.add(Fact("ceiling", ((p, -1),), -max([self.system.marking[p], *filter(None, levels)])))


def _lowered(rule: Rule) -> frozenset[int]:
    return frozenset([p for p, change in rule.changes if change < 0] + [p for p, _ in rule.resets])


def _surely_marked_after(rule: Rule) -> frozenset[int]:
    least = dict(rule.needs)
    for p, change in rule.changes:
        least[p] = least.get(p, 0) + change
    return frozenset(p for p, tokens in (least | dict(rule.resets)).items() if tokens > 0)


def _most_after(rule: Rule, place: int) -> int | None:
    limit = dict(rule.limits).get(place)
    return dict(rule.resets).get(place, None if limit is None else limit + dict(rule.changes).get(place, 0))
