"""Checks proofs that no reachable marking meets a condition."""

import math
from collections.abc import Callable, Sequence

from petri_tss.properties.conditions import AtLeast, Condition, Junction
from petri_tss.tss.matrix import SparseVector
from petri_tss.verifier import repeating
from petri_tss.verifier.induction import Facts, Tokens
from petri_tss.verifier.reading import Audit, Data, Rejected, entries, entry, require, typed


def check_unreachable(audit: Audit, condition: Condition, evidence: Data) -> None:
    match evidence.get("kind"):
        case "invariants":
            _check_steps(audit, condition, Facts(audit, evidence), evidence)
        case "coverability":
            _check_coverability(audit, condition, Facts(audit, evidence), evidence)
        case "solver":
            repeating.solve(audit, condition, Facts(audit, evidence), evidence.get("encoding"))
        case "search":
            repeating.put_off_search(audit, condition, entry(evidence, "markings", int))
        case "stubborn search":
            repeating.stubborn_search(audit, condition)
        case _:
            raise Rejected("the evidence is not a proof that something is unreachable")


class _Assumptions:
    """Least values of sums, from which it draws only the consequences that need no case split."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._least: dict[SparseVector, int] = {}

    def consequences(self, conditions: list[Condition]) -> list[Condition] | None:
        """What remains of the conditions once forced inequalities are assumed; None if they contradict."""
        grown = True
        while grown:
            grown, waiting, conditions = False, conditions[::-1], []
            while waiting:
                part = self._simplified(waiting.pop())
                if part is False:
                    return None
                if isinstance(part, AtLeast):
                    self._least[part.terms], grown = part.bound, True
                elif isinstance(part, Junction):
                    (waiting if part.every else conditions).extend(part.parts if part.every else [part])
        return None if self._breaks_congruence() else conditions

    def _range(self, p: int) -> tuple[int, int | None]:
        below = self._least.get(((p, -1),))
        bounds = [
            most
            for most in (self._facts.ceilings.get(p), None if below is None else -below)
            if most is not None
        ]
        return max(0, self._least.get(((p, 1),), 0)), min(bounds, default=None)

    def _implies(self, inequality: AtLeast) -> bool:
        if self._least.get(inequality.terms, -math.inf) >= inequality.bound:
            return True
        least = 0
        for p, weight in inequality.terms:
            if (count := self._range(p)[weight < 0]) is None:
                return False
            least += weight * count
        return least >= inequality.bound

    def _simplified(self, condition: Condition) -> Condition | bool:
        if isinstance(condition, AtLeast):
            return False if self._implies(condition.opposite()) else self._implies(condition) or condition
        parts: dict[Condition, None] = {}
        for part in map(self._simplified, condition.parts):
            if isinstance(part, bool):
                if part != condition.every:
                    return part
            elif isinstance(part, Junction) and part.every == condition.every:
                parts.update(dict.fromkeys(part.parts))
            else:
                parts[part] = None
        return (
            Junction(condition.every, tuple(parts)) if len(parts) > 1 else next(iter(parts), condition.every)
        )

    def _breaks_congruence(self) -> bool:
        for terms, remainder, modulus in self._facts.congruences:
            ranges = [(weight, *self._range(p)) for p, weight in terms]
            fixed = all(low == high for _, low, high in ranges)
            if fixed and sum(weight * low for weight, low, _ in ranges) % modulus != remainder:
                return True
        return False


def _check_steps(audit: Audit, condition: Condition, facts: Facts, evidence: Data) -> None:
    """Each step rules out its assumptions; in the end, the condition itself is ruled out."""
    known = [condition]
    for number, step in enumerate(entries(evidence, "steps") if "steps" in evidence else ()):
        audit.budget.check()
        assumed = [audit.inequality(data) for data in entries(step, "assume")]
        if "add" in step:
            times = [entry(data, "times", int) for data in step["assume"]]
            addends = [
                *zip(assumed, times, strict=True),
                *(_addend(facts, pair) for pair in entry(step, "add", list)),
            ]
            require(_is_absurd(addends), f"step {number} does not add up to a contradiction")
        else:
            rest = _Assumptions(facts).consequences([*assumed, *known])
            require(rest is None, f"step {number} does not follow from those before it")
        known.append(Junction(False, tuple(inequality.opposite() for inequality in assumed)))
    require(_Assumptions(facts).consequences(known) is None, "the facts do not rule out what they should")


def _addend(facts: Facts, pair: object) -> tuple[AtLeast, int]:
    numbers = [
        typed(number, int, "a multiple of a fact") for number in typed(pair, list, "a multiple of a fact")
    ]
    if len(numbers) == 2 and 0 <= numbers[0] < len(facts.listed):
        fact = facts.listed[numbers[0]]
        if isinstance(fact, AtLeast):
            return fact, numbers[1]
    raise Rejected("a step adds an inequality that is not listed")


def _is_absurd(addends: Sequence[tuple[AtLeast, int]]) -> bool:
    weights: dict[int, int] = {}
    for (terms, _), times in addends:
        for p, weight in terms:
            weights[p] = weights.get(p, 0) + times * weight
    bound = sum(times * inequality.bound for inequality, times in addends)
    return all(times > 0 for _, times in addends) and max(weights.values(), default=0) <= 0 < bound


def above_one_of(markings: Sequence[SparseVector], facts: Facts) -> Callable[[Tokens], bool]:
    """The test that a marking covers one of these, or else is too large for the facts."""

    def test(tokens: Tokens) -> bool:
        covers = any(all(tokens.get(p, 0) >= count for p, count in marking) for marking in markings)
        return covers or facts.excludes(tokens)

    return test


def check_all_above(audit: Audit, condition: Condition, accounted: Callable[[Tokens], bool]) -> None:
    """Each marking that meets the condition is `accounted` for, which must stay true as tokens are added."""
    waiting: list[SparseVector] = [()]
    seen = set(waiting)
    while waiting:
        audit.budget.check()
        tokens = dict(waiting.pop())
        if accounted(tokens):
            continue
        additions = _additions(condition, tokens)
        require(additions is not None, "the least markings leave a case out")
        larger = {
            tuple(sorted((tokens | {p: tokens.get(p, 0) + extra}).items())) for p, extra in additions or ()
        }
        waiting += larger - seen
        seen |= larger


def _additions(condition: Condition, tokens: Tokens) -> list[tuple[int, int]] | None:
    """None if the condition is met. Otherwise, a larger marking that meets it has one of these."""
    if isinstance(condition, AtLeast):
        lack = condition.bound - sum(weight * tokens.get(p, 0) for p, weight in condition.terms)
        helpful = {p: weight for p, weight in condition.terms if weight > 0}
        step = 1 if len(helpful) != 1 else (lack - 1) // sum(helpful.values()) + 1
        return [(p, step) for p in helpful] if lack > 0 else None
    unmet = [found for part in condition.parts if (found := _additions(part, tokens)) is not None]
    if condition.every:
        return min(unmet, key=len, default=None)
    return [addition for found in unmet for addition in found] if len(unmet) == len(condition.parts) else None


def _check_coverability(audit: Audit, condition: Condition, facts: Facts, evidence: Data) -> None:
    """Those above the listed markings include the condition's, exclude the first, and cannot be entered."""
    markings = [audit.marking(tokens) for tokens in entry(evidence, "markings", list)]
    accounted = above_one_of(markings, facts)
    require(not accounted(dict(enumerate(audit.system.marking))), "the initial marking is above a listed one")
    check_all_above(audit, condition, accounted)
    for marking in markings:
        audit.budget.check()
        # Before a rule that adds to none of its places, the marking was covered already.
        for t in {t for p, _ in marking for t, change in audit.system.incidence.rows[p] if change > 0}:
            rule = audit.system.rules[t]
            changes, resets = dict(rule.changes), dict(rule.resets)
            if all(count <= resets.get(p, count) for p, count in marking):
                before = {p: max(0, count - changes.get(p, 0)) for p, count in marking if p not in resets}
                before |= {p: max(least, before.get(p, 0)) for p, least in rule.needs}
                require(accounted(before), f"{audit.system.transitions.ids[t]} can enter the listed markings")
