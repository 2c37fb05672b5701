"""Facts and markings in the net's own names."""

from collections.abc import Iterable, Sequence

from petri_tss.checker.facts import Fact
from petri_tss.checker.system import Nodes
from petri_tss.properties.conditions import negated
from petri_tss.wording import counted, listed

EVERYWHERE = "At every reachable marking"
_MOST_TERMS = 8
_MOST_FACTS = 4


def series(phrases: Sequence[str], most: int = _MOST_TERMS, word: str = "and") -> str:
    """A list as a sentence has it.

    >>> series(["a", "b", "c"]), series(["a", "b", "c"], most=2)
    ('a, b and c', 'a, b and 1 more')
    """
    if len(phrases) < 2 or len(phrases) > most:
        return listed(phrases, most)
    return f"{', '.join(phrases[:-1])} {word} {phrases[-1]}"


def names(nodes: Nodes, indices: Iterable[int], word: str = "and") -> str:
    return series([nodes.names[index] for index in indices], word=word)


def sum_text(terms: Iterable[tuple[int, int]], nodes: Nodes) -> str:
    """A sum of positive terms, cut short in the middle if it is long."""
    parts = [nodes.names[p] if weight == 1 else f"{weight}*{nodes.names[p]}" for p, weight in terms]
    if len(parts) > _MOST_TERMS:
        parts[_MOST_TERMS - 3 : -1] = [f"... {len(parts) - _MOST_TERMS + 2:,} more ..."]
    return " + ".join(parts)


def marking_text(marking: Sequence[int], places: Nodes) -> str:
    held = [
        places.names[p] + (f" = {count}" if count > 1 else "") for p, count in enumerate(marking) if count
    ]
    return f"tokens on {series(held)}" if held else "no token"


def fact_text(fact: Fact, places: Nodes) -> str:
    if fact.modulus:
        remainder = (
            ("even", "odd")[fact.bound] if fact.modulus == 2 else f"{fact.bound} modulo {fact.modulus}"
        )
        return f"{sum_text(fact.terms, places)} is {remainder}"
    if fact.kind == "trap":
        return f"the trap {{{listed([places.names[p] for p, _ in fact.terms], _MOST_TERMS)}}} is marked"
    terms, bound, sign = fact.terms, fact.bound, ">="
    if fact.is_upper or (fact.kind == "invariant" and (bound, terms[-1][1]) < (0, 0)):
        terms, bound, sign = negated(terms), -bound, "<="
    left = sum_text([term for term in terms if term[1] > 0], places)
    right = sum_text([(p, -weight) for p, weight in terms if weight < 0], places)
    constant = f" {'+' if bound > 0 else '-'} {abs(bound)}" if bound else ""
    return f"{left} {'=' if fact.kind == 'invariant' else sign} {right + constant if right else bound}"


def facts_text(facts: Sequence[Fact], places: Nodes) -> str:
    """The first few facts, as a clause. Those about a monitor alone are left out."""
    distinct = list(
        {max(fact, fact.mirrored()) if fact.kind == "invariant" else fact: None for fact in facts}
    )
    own = len(places.ids) - places.added
    distinct = [fact for fact in distinct if fact.terms and fact.terms[0][0] < own] or distinct
    empty = sorted(fact.terms[0][0] for fact in distinct if fact.kind == "siphon")
    others = [fact for fact in distinct if fact.kind != "siphon"]
    clauses = [fact_text(fact, places) for fact in others[:_MOST_FACTS]]
    if empty:
        clauses.append(f"{names(places, empty)} {'is' if len(empty) == 1 else 'are'} empty")
    if len(others) > _MOST_FACTS:
        rest = len(others) - _MOST_FACTS
        clauses.append(f"{counted(rest, 'more such fact')} {'holds' if rest == 1 else 'hold'}")
    return series(clauses)
