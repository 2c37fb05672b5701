"""Checks that facts hold at every reachable marking: they hold at first, and no firing breaks one."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from petri_tss.checker.system import Rule
from petri_tss.properties.conditions import AtLeast
from petri_tss.tss.matrix import SparseVector
from petri_tss.verifier.reading import Audit, Data, entries, entry, require

Tokens = Mapping[int, int]


class Congruence(NamedTuple):
    terms: SparseVector
    remainder: int
    modulus: int


class _Form:
    """An inequality, laid out to be evaluated on a few places at a time."""

    def __init__(self, inequality: AtLeast) -> None:
        self.weights = dict(inequality.terms)
        self.bound = inequality.bound
        self._counts = {sign: sum(sign * weight > 0 for weight in self.weights.values()) for sign in (1, -1)}

    def extreme(self, least: Tokens, most: Tokens, sign: int) -> int | None:
        """The greatest (sign 1) or least (sign -1) value between two markings; None if there is none."""
        high = [self.weights[p] * count for p, count in most.items() if sign * self.weights.get(p, 0) > 0]
        low = [self.weights[p] * count for p, count in least.items() if sign * self.weights.get(p, 0) < 0]
        return sum(high) + sum(low) if len(high) == self._counts[sign] else None


class Facts:
    """The facts of a piece of evidence. Making one checks them all, each with the help of the others."""

    def __init__(self, audit: Audit, evidence: Data) -> None:
        self._audit = audit
        self.listed = [self._read(data) for data in entries(evidence, "facts")]
        self.inequalities = [fact for fact in self.listed if isinstance(fact, AtLeast)]
        self.congruences = [fact for fact in self.listed if isinstance(fact, Congruence)]
        self.ceilings: dict[int, int] = {}
        self._forms_at: dict[int, list[_Form]] = {}
        self._dead: dict[int, bool] = {}
        self._resetters: dict[int, list[int]] = {}
        for t, rule in enumerate(audit.system.rules):
            for p, _ in rule.resets:
                self._resetters.setdefault(p, []).append(t)
        forms = {fact: _Form(fact) for fact in self.inequalities}
        for (terms, bound), form in forms.items():
            is_upper = all(weight < 0 for _, weight in terms)
            for p, weight in terms:
                self._forms_at.setdefault(p, []).append(form)
                if is_upper:
                    self.ceilings[p] = min(bound // weight, self.ceilings.get(p, bound // weight))
        for number, fact in enumerate(self.listed):
            audit.budget.check()
            value = sum(weight * audit.system.marking[p] for p, weight in fact.terms)
            if isinstance(fact, Congruence):
                true, breakers = value % fact.modulus == fact.remainder, self._breakers_of_congruence(fact)
            else:
                true, breakers = value >= fact.bound, self._breakers(fact.terms, forms[fact])
            require(true, f"fact {number} is false at the start")
            for t in breakers:
                require(self.is_dead(t), f"{audit.system.transitions.ids[t]} can break fact {number}")

    def excludes(self, least: Tokens, most: Tokens | None = None) -> bool:
        """Whether one fact is false at every marking between the two."""
        forms = {id(form): form for p in (*least, *(most or ())) for form in self._forms_at.get(p, ())}
        for form in forms.values():
            greatest = form.extreme(least, most or {}, 1)
            if greatest is not None and greatest < form.bound:
                return True
        return False

    def is_dead(self, t: int) -> bool:
        if t not in self._dead:
            rule = self._audit.system.rules[t]
            self._dead[t] = self.excludes(dict(rule.needs), dict(rule.limits))
        return self._dead[t]

    def _read(self, data: Data) -> AtLeast | Congruence:
        if "modulus" not in data:
            return self._audit.inequality(data)
        require(entry(data, "modulus", int) > 1, "a modulus is less than 2")
        return Congruence(
            self._audit.weights(data.get("weights")), entry(data, "remainder", int), data["modulus"]
        )

    def _changes(self, terms: SparseVector) -> dict[int, int]:
        changes: dict[int, int] = {}
        for p, weight in terms:
            for t, change in self._audit.system.incidence.rows[p]:
                changes[t] = changes.get(t, 0) + weight * change
        return changes

    def _breakers_of_congruence(self, fact: Congruence) -> Iterable[int]:
        yield from (t for t, change in self._changes(fact.terms).items() if change % fact.modulus)
        yield from (
            t for p, weight in fact.terms if weight % fact.modulus for t in self._resetters.get(p, ())
        )

    def _breakers(self, terms: SparseVector, form: _Form) -> Iterable[int]:
        """The rules that may lower the sum, unless what they leave is enough by itself."""
        lowering = {t for t, change in self._changes(terms).items() if change < 0}
        lowering.update(t for p, weight in terms if weight > 0 for t in self._resetters.get(p, ()))
        for t in sorted(lowering):
            least = form.extreme(*_afterwards(self._audit.system.rules[t]), -1)
            if least is None or least < form.bound:
                yield t


def _afterwards(rule: Rule) -> tuple[Tokens, Tokens]:
    """The least and the most tokens just after the rule has fired."""
    needs, changes = dict(rule.needs), dict(rule.changes)
    least = needs | {p: needs.get(p, 0) + change for p, change in rule.changes}
    most = {p: limit + changes.get(p, 0) for p, limit in rule.limits}
    return least | dict(rule.resets), most | dict(rule.resets)
