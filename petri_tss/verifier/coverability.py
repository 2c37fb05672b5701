"""Checks arguments about upward-closed sets of markings, each given by its least members."""

from collections.abc import Sequence

from petri_tss.properties.conditions import AtLeast, Condition
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.evidence import Data, Rejected, entry, read_marking, require
from petri_tss.verifier.induction import Facts
from petri_tss.verifier.rules import Rule, Tokens

_MOST_TOKENS_MENDED = 32  # so that the cases come to an end


def check_coverability(audit: Audit, condition: Condition, facts: Facts, evidence: Data) -> None:
    """The set holds each marking that meets the condition, lacks the initial one, and cannot be entered."""
    markings = [read_marking(audit.net, tokens) for tokens in entry(evidence, "markings", list)]
    initial = dict(enumerate(audit.net.marking))
    require(not _is_above(initial, markings, facts), "the initial marking is above a listed one")
    check_all_above(audit, condition, markings, facts)
    for marking in markings:
        audit.budget.check()
        # Before a transition that adds to none of its places, the marking was covered already.
        for t in {t for p in marking for t, change in audit.rules.acting_on(p) if change > 0}:
            before = _least_before(audit.rules[t], marking)
            if before is not None and not _is_above(before, markings, facts):
                raise Rejected(f"{audit.name(t)} can enter the listed markings")


def check_all_above(audit: Audit, condition: Condition, markings: Sequence[Tokens], facts: Facts) -> None:
    """Each marking that meets the condition and the facts covers one of the markings."""
    waiting: list[frozenset[tuple[int, int]]] = [frozenset()]
    seen = set(waiting)
    while waiting:
        audit.budget.check()
        tokens = dict(waiting.pop())
        if _is_above(tokens, markings, facts):
            continue
        additions = _additions(condition, tokens)
        if additions is None:
            additions = _mending(facts, tokens)
        if additions is None:
            raise Rejected("the least markings leave a case out")
        larger = {frozenset((tokens | {p: tokens.get(p, 0) + extra}).items()) for p, extra in additions}
        waiting += larger - seen
        seen |= larger


def _is_above(tokens: Tokens, markings: Sequence[Tokens], facts: Facts) -> bool:
    """Whether the tokens cover one of the markings, or are too many for the facts. More keep that true."""
    if facts.excludes(tokens, {}):
        return True
    return any(all(tokens.get(p, 0) >= count for p, count in marking.items()) for marking in markings)


def _mending(facts: Facts, tokens: Tokens) -> list[tuple[int, int]] | None:
    """If the tokens break a congruence, a larger marking that meets it has more on one of its places."""
    for terms, remainder, modulus in facts.congruences:
        broken = sum(weight * tokens.get(p, 0) for p, weight in terms) % modulus != remainder
        if broken and all(tokens.get(p, 0) < _MOST_TOKENS_MENDED for p, _ in terms):
            return [(p, 1) for p, _ in terms]
    return None


def _least_before(rule: Rule, marking: Tokens) -> Tokens | None:
    """The least marking at which the rule fires and leaves at least `marking`; None if there is none."""
    before = dict(rule.least)
    for p, count in marking.items():
        if p not in rule.resets:
            before[p] = max(before.get(p, 0), count - rule.changes.get(p, 0))
        elif rule.resets[p] < count:
            return None
    if any(before.get(p, 0) > most for p, most in rule.most.items()):
        return None
    return before


def _additions(condition: Condition, tokens: Tokens) -> list[tuple[int, int]] | None:
    """None if the condition is met. Otherwise, a larger marking that meets it has one of these."""
    if isinstance(condition, AtLeast):
        lack = condition.bound - sum(weight * tokens.get(p, 0) for p, weight in condition.terms)
        if lack <= 0:
            return None
        helpful = {p: weight for p, weight in condition.terms if weight > 0}
        if len(helpful) == 1:
            return [(p, (lack - 1) // weight + 1) for p, weight in helpful.items()]
        return [(p, 1) for p in helpful]
    unmet = [found for part in condition.parts if (found := _additions(part, tokens)) is not None]
    if condition.every:
        return min(unmet, key=len, default=None)
    if len(unmet) < len(condition.parts):
        return None
    return [addition for found in unmet for addition in found]
