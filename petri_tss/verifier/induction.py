"""Checks that facts hold at every reachable marking: they hold at first, and no firing breaks one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from petri_tss.properties.conditions import AtLeast, total
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.evidence import Data, Rejected, entries, entry, read_inequality, read_weights, require
from petri_tss.verifier.gaps import Congruence
from petri_tss.verifier.rules import Rule, Tokens


class _Form:
    """An inequality, laid out to be evaluated on a few places at a time."""

    def __init__(self, inequality: AtLeast) -> None:
        self.weights = dict(inequality.terms)
        self.bound = inequality.bound
        self._counts = {sign: sum(sign * weight > 0 for weight in self.weights.values()) for sign in (1, -1)}

    def extreme(self, least: Tokens, most: Tokens, sign: int) -> int | None:
        """The greatest (sign 1) or least (sign -1) value between two markings; None if there is none."""
        high = [self.weights[p] * count for p, count in most.items() if sign * self.weights.get(p, 0) > 0]
        if len(high) < self._counts[sign]:
            return None
        low = [self.weights[p] * count for p, count in least.items() if sign * self.weights.get(p, 0) < 0]
        return sum(high) + sum(low)


class Facts:
    """The facts of a piece of evidence. Making one checks them all.

    The induction is on all of them together, so a transition that one fact keeps dead may break another.
    `ceilings` has the most tokens that they allow on a place.
    """

    def __init__(self, audit: Audit, evidence: Data) -> None:
        self._audit = audit
        self.listed = [self._read(data) for data in entries(evidence, "facts")]
        self.inequalities = tuple(fact for fact in self.listed if isinstance(fact, AtLeast))
        self.congruences = tuple(fact for fact in self.listed if isinstance(fact, Congruence))
        self.ceilings: dict[int, int] = {}
        self._forms_at: dict[int, list[_Form]] = defaultdict(list)
        for inequality in self.inequalities:
            self._index(inequality)
        threats: dict[int, int] = {}
        for number, fact in enumerate(self.listed):
            audit.budget.check()
            value = total(fact.terms, audit.net.marking)
            if isinstance(fact, Congruence):
                require(value % fact.modulus == fact.remainder, f"fact {number} is false at the start")
                threats |= dict.fromkeys(self._threats_to_congruence(fact), number)
            else:
                require(value >= fact.bound, f"fact {number} is false at the start")
                threats |= dict.fromkeys(self._threats_to_inequality(fact), number)
        for t, number in threats.items():
            audit.budget.check()
            rule = audit.rules[t]
            if not (rule.is_impossible or self.excludes(rule.least, rule.most)):
                raise Rejected(f"{audit.name(t)} can break fact {number}")

    def excludes(self, least: Tokens, most: Tokens) -> bool:
        """Whether one fact is false at every marking between the two."""
        for form in {form for p in (*least, *most) for form in self._forms_at.get(p, ())}:
            greatest = form.extreme(least, most, 1)
            if greatest is not None and greatest < form.bound:
                return True
        return False

    def _read(self, data: Data) -> AtLeast | Congruence:
        if "modulus" not in data:
            return read_inequality(self._audit.net, data)
        require(entry(data, "modulus", int) > 1, "a modulus is less than 2")
        weights = read_weights(data.get("weights"), self._audit.net.place_index)
        return Congruence(tuple(sorted(weights.items())), entry(data, "remainder", int), data["modulus"])

    def _index(self, fact: AtLeast) -> None:
        form = _Form(fact)
        is_upper = all(weight < 0 for _, weight in fact.terms)
        for p, weight in fact.terms:
            self._forms_at[p].append(form)
            if is_upper:
                ceiling = fact.bound // weight
                self.ceilings[p] = min(ceiling, self.ceilings.get(p, ceiling))

    def _changes(self, terms: Iterable[tuple[int, int]]) -> Tokens:
        """What each transition adds to a sum, if each reset removes as little as it can."""
        changes: dict[int, int] = {}
        for p, weight in terms:
            for t, change in self._audit.rules.acting_on(p):
                changes[t] = changes.get(t, 0) + weight * change
        return changes

    def _threats_to_congruence(self, fact: Congruence) -> Iterator[int]:
        yield from (t for t, change in self._changes(fact.terms).items() if change % fact.modulus)
        for p, weight in fact.terms:
            if weight % fact.modulus:
                yield from self._audit.rules.resetting(p)

    def _threats_to_inequality(self, fact: AtLeast) -> Iterator[int]:
        """The transitions that may lower the sum, unless what they leave is enough by itself."""
        rules, form = self._audit.rules, _Form(fact)
        lowering = {t for t, change in self._changes(fact.terms).items() if change < 0}
        lowering.update(t for p, weight in fact.terms if weight > 0 for t in rules.resetting(p))
        for t in lowering:
            least = form.extreme(*_afterwards(rules[t]), -1)
            if least is None or least < fact.bound:
                yield t


def _afterwards(rule: Rule) -> tuple[Tokens, Tokens]:
    """The least and the most tokens just after the rule has fired."""
    least = rule.least | {p: rule.least.get(p, 0) + change for p, change in rule.changes.items()}
    most = {p: count + rule.changes.get(p, 0) for p, count in rule.most.items()}
    return least | rule.resets, most | rule.resets
