"""Checks proofs that no reachable marking meets a condition."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from petri_tss.properties.conditions import AtLeast, Condition, Junction
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.coverability import check_coverability
from petri_tss.verifier.evidence import Data, Rejected, entries, entry, read_inequality, require, typed
from petri_tss.verifier.gaps import Gap
from petri_tss.verifier.induction import Facts


def check_unreachable(audit: Audit, condition: Condition, evidence: Data) -> None:
    match evidence.get("kind"):
        case "invariants":
            _check_steps(audit, condition, Facts(audit, evidence), evidence)
        case "coverability":
            check_coverability(audit, condition, Facts(audit, evidence), evidence)
        case "search":
            audit.gaps.append(Gap("search", audit.net, condition, entry(evidence, "markings", int)))
        case "stubborn search":
            audit.gaps.append(Gap("stubborn search", audit.net, condition))
        case "solver":
            facts, encoding = Facts(audit, evidence), evidence.get("encoding")
            require(encoding in ("boolean", "integer"), "the encoding for the solver is unknown")
            safe = tuple(p for p, most in facts.ceilings.items() if most <= 1 and encoding == "boolean")
            gap = Gap("solver", audit.net, condition, safe=safe)
            audit.gaps.append(replace(gap, inequalities=facts.inequalities, congruences=facts.congruences))
        case _:
            raise Rejected("the evidence is not a proof that something is unreachable")


def _check_steps(audit: Audit, condition: Condition, facts: Facts, evidence: Data) -> None:
    """Supposes that a reachable marking meets the condition, and arrives at a contradiction.

    Each step shows that its assumptions cannot all hold there: by adding them up with facts, or from the
    condition and the steps before it. So one of their opposites holds.
    """
    known = [condition]
    for number, step in enumerate(entries(evidence, "steps") if "steps" in evidence else ()):
        audit.budget.check()
        assumed = [read_inequality(audit.net, data) for data in entries(step, "assume")]
        if "add" in step:
            times = [entry(data, "times", int) for data in step["assume"]]
            addends = list(zip(assumed, times, strict=True))
            addends += [_addend(facts, pair) for pair in entry(step, "add", list)]
            require(_is_absurd(addends), f"step {number} does not add up to a contradiction")
        else:
            follows = _Assumptions(facts).contradict([*assumed, *known])
            require(follows, f"step {number} does not follow from those before it")
        known.append(Junction(False, tuple(inequality.opposite() for inequality in assumed)))
    require(_Assumptions(facts).contradict(known), "the facts do not rule out what they should")


def _addend(facts: Facts, pair: object) -> tuple[AtLeast, int]:
    match pair:
        case [int(number), times] if 0 <= number < len(facts.listed):
            fact = facts.listed[number]
            if isinstance(fact, AtLeast):
                return fact, typed(times, int, "a multiple of a fact")
    raise Rejected("a step adds an inequality that is not listed")


def _is_absurd(addends: Sequence[tuple[AtLeast, int]]) -> bool:
    """Whether positive multiples of the inequalities say that a sum with no positive weight is positive."""
    weights: Counter[int] = Counter()
    for (terms, _), times in addends:
        for p, weight in terms:
            weights[p] += times * weight
    bound = sum(times * inequality.bound for inequality, times in addends)
    return all(times > 0 for _, times in addends) and max(weights.values(), default=0) <= 0 < bound


class _Assumptions:
    """Least values of sums, from which it draws only the consequences that need no case split."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._least: dict[tuple[tuple[int, int], ...], int] = {}

    def contradict(self, conditions: list[Condition]) -> bool:
        """Assumes each inequality that the conditions force, until one of them is false or none is left."""
        grown = True
        while grown:
            grown = False
            waiting, conditions = conditions[::-1], []
            while waiting:
                part = self._simplified(waiting.pop())
                if part is False:
                    return True
                if isinstance(part, AtLeast):
                    self._least[part.terms] = part.bound
                    grown = True
                elif isinstance(part, Junction) and part.every:
                    waiting += part.parts
                elif isinstance(part, Junction):
                    conditions.append(part)
        return self._break_congruence()

    def _simplified(self, condition: Condition) -> Condition | bool:
        if isinstance(condition, AtLeast):
            if self._imply(condition.opposite()):
                return False
            return self._imply(condition) or condition
        parts: dict[Condition, None] = {}
        for part in map(self._simplified, condition.parts):
            if part is (not condition.every):
                return part
            if isinstance(part, Junction) and part.every == condition.every:
                parts.update(dict.fromkeys(part.parts))
            elif not isinstance(part, bool):
                parts[part] = None
        if len(parts) > 1:
            return Junction(condition.every, tuple(parts))
        return next(iter(parts), condition.every)

    def _imply(self, inequality: AtLeast) -> bool:
        if self._least.get(inequality.terms, -math.inf) >= inequality.bound:
            return True
        least = 0
        for p, weight in inequality.terms:
            count = self._fewest(p) if weight > 0 else self._most(p)
            if count is None:
                return False
            least += weight * count
        return least >= inequality.bound

    def _fewest(self, place: int) -> int:
        return max(0, self._least.get(((place, 1),), 0))

    def _most(self, place: int) -> int | None:
        ceiling, negated = self._facts.ceilings.get(place), self._least.get(((place, -1),))
        if negated is None:
            return ceiling
        return -negated if ceiling is None else min(ceiling, -negated)

    def _break_congruence(self) -> bool:
        for terms, remainder, modulus in self._facts.congruences:
            fixed = all(self._fewest(p) == self._most(p) for p, _ in terms)
            if fixed and sum(weight * self._fewest(p) for p, weight in terms) % modulus != remainder:
                return True
        return False
