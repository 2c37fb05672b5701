"""The least markings that meet a condition, which the two monotone methods start from."""

from collections.abc import Iterable, Sequence

from petri_tss.budget import Budget
from petri_tss.checker.facts import Fact
from petri_tss.metering import spend_steps
from petri_tss.properties.conditions import AtLeast, Condition, inequalities
from petri_tss.tss.matrix import SparseVector

Tokens = dict[int, int]
"""A marking without its empty places."""
_MOST_TOKENS_RAISED = 32


class Ceilings:
    """The facts that bound a sum from above, indexed so that a marking is tested against few of them."""

    def __init__(self, facts: Iterable[Fact], budget: Budget) -> None:
        self._budget = budget
        self._by_place: dict[int, list[tuple[Fact, Tokens]]] = {}
        for fact in facts:
            self.add(fact)

    def add(self, fact: Fact) -> None:
        spend_steps(self._budget, 10 + 6 * len(fact.terms))
        if fact.is_upper:
            weights = dict(fact.terms)
            for p in weights:
                self._by_place.setdefault(p, []).append((fact, weights))

    def broken_by(self, tokens: Tokens, raised: Iterable[int]) -> Fact | None:
        """A fact about the `raised` places that rules out the marking, and so all above it."""
        for p in raised:
            facts = self._by_place.get(p, ())
            spend_steps(self._budget, len(facts) * (4 + len(tokens)))
            for fact, weights in facts:
                if sum([weights.get(q, 0) * count for q, count in tokens.items()]) < fact.bound:
                    return fact
        return None


def covers(tokens: Tokens, other: Iterable[tuple[int, int]]) -> bool:
    return all(tokens.get(p, 0) >= count for p, count in other)


def least_markings(
    condition: Condition, ceilings: Ceilings, used: dict[Fact, None], most: int, budget: Budget
) -> list[SparseVector] | None:
    """Markings such that each one that meets the condition and the ceilings covers one; None if too many.

    The ceilings that pruned the list go into `used`. The congruences that it has already must be met too.
    """
    congruences = [fact for fact in used if fact.modulus]
    found = []
    waiting: list[SparseVector] = [()]
    seen = set(waiting)
    size = sum(10 + len(part.terms) for part in inequalities(condition))
    while waiting:
        budget.check()
        marking = waiting.pop()
        raises = _raises(condition, dict(marking))
        if raises is None and (broken := broken_congruence(congruences, dict(marking))):
            raises = [(p, 1) for p, _ in broken.terms]
        if raises is None:
            found.append(marking)
        elif len(raises) > most:
            return None
        spend_steps(budget, size + len(raises or ()) * (10 + 3 * len(marking)))
        for p, extra in raises or ():
            tokens = dict(marking)
            tokens[p] = tokens.get(p, 0) + extra
            if fact := ceilings.broken_by(tokens, [p]):
                used[fact] = None
            elif (larger := tuple(sorted(tokens.items()))) not in seen:
                seen.add(larger)
                waiting.append(larger)
        if len(found) > most or len(seen) > 20 * most:
            return None
    found.sort(key=lambda marking: (sum(count for _, count in marking), marking))
    least: list[SparseVector] = []
    for marking in found:
        budget.check()
        spend_steps(budget, 8 * len(least))
        if not any(covers(dict(marking), other) for other in least):
            least.append(marking)
    return least


def broken_congruence(congruences: Iterable[Fact], tokens: Tokens) -> Fact | None:
    """The first that the marking breaks, so that a reachable one above it has more on one of its places."""
    for fact in congruences:
        counts = [(weight, tokens.get(p, 0)) for p, weight in fact.terms]
        remainder = sum(weight * count for weight, count in counts) % fact.modulus
        if remainder != fact.bound and all(count < _MOST_TOKENS_RAISED for _, count in counts):
            return fact
    return None


def _raises(condition: Condition, tokens: Tokens) -> Sequence[tuple[int, int]] | None:
    """Places and amounts, of which one must be added to meet the condition; None if none need be."""
    if isinstance(condition, AtLeast):
        gap = condition.bound - sum([weight * tokens.get(p, 0) for p, weight in condition.terms])
        rising = [(p, weight) for p, weight in condition.terms if weight > 0]
        if gap <= 0:
            return None
        return [(p, -(-gap // weight) if len(rising) == 1 else 1) for p, weight in rising]
    options = [_raises(part, tokens) for part in condition.parts]
    if condition.every:
        return min((option for option in options if option is not None), key=len, default=None)
    return None if None in options else [pair for option in options for pair in option or ()]
