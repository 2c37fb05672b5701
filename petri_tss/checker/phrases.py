"""Lists, sums and facts as a sentence has them, in the drawing's names."""

from collections.abc import Iterable, Sequence

from petri_tss.checker.facts import Fact
from petri_tss.checker.system import Nodes
from petri_tss.properties.conditions import negated
from petri_tss.wording import counted, listed, term_name

MOST_TERMS = 8
MOST_FACTS = 4
MOST_VALUES = 6


def series(phrases: Sequence[str], most: int = MOST_TERMS, word: str = "and") -> str:
    """A list as a sentence has it.

    >>> series(["a", "b", "c"]), series(["a", "b", "c"], most=2)
    ('a, b and c', 'a, b and 1 more')
    """
    if len(phrases) < 2 or len(phrases) > most:
        return listed(phrases, most)
    return f"{', '.join(phrases[:-1])} {word} {phrases[-1]}"


def node_names(nodes: Nodes, indices: Iterable[int], word: str = "and") -> str:
    return series([nodes.names[index] for index in indices], word=word)


def term(nodes: Nodes, index: int) -> str:
    """A name as it stands in an equation. A monitor's has brackets of its own."""
    return term_name(nodes.names[index]) if index < nodes.own else nodes.names[index]


def weighted_sum(terms: Sequence[tuple[int, int]], nodes: Nodes) -> str:
    """A weighted sum, cut short in the middle if it is long."""
    parts = [
        f"{'+' if w > 0 else '-'} {'' if abs(w) == 1 else f'{abs(w)}*'}{term(nodes, p)}" for p, w in terms
    ]
    if len(parts) > MOST_TERMS:
        parts[MOST_TERMS - 3 : -1] = [f"+ ... {len(parts) - MOST_TERMS + 2:,} more ..."]
    return " ".join(parts).removeprefix("+ ")


def fact_text(fact: Fact, places: Nodes) -> str:
    if fact.modulus == 2:
        return f"{weighted_sum(fact.terms, places)} is {'odd' if fact.bound else 'even'}"
    if fact.modulus:
        return f"{weighted_sum(fact.terms, places)} is {fact.bound} modulo {fact.modulus}"
    if fact.kind == "trap":
        members = listed([places.names[p] for p, _ in fact.terms], MOST_TERMS)
        return f"{{{members}}} keeps a token (what takes from it gives back)"
    terms, bound, sign = fact.terms, fact.bound, ">="
    if fact.is_upper or (fact.kind == "invariant" and (bound, terms[-1][1]) < (0, 0)):
        terms, bound, sign = negated(terms), -bound, "<="
    if fact.kind == "invariant":
        sign = "="
    left = weighted_sum([(p, weight) for p, weight in terms if weight > 0], places) or "0"
    right = weighted_sum([(p, -weight) for p, weight in terms if weight < 0], places)
    if right and bound:
        right += f" {'+' if bound > 0 else '-'} {abs(bound)}"
    return f"{left} {sign} {right or bound}"


def facts_text(facts: Sequence[Fact], places: Nodes) -> str:
    """The first few facts, as a clause. Those about a monitor alone are left out."""
    halves_as_one = (max(fact, fact.mirrored()) if fact.kind == "invariant" else fact for fact in facts)
    distinct = list(dict.fromkeys(halves_as_one))
    distinct = [fact for fact in distinct if fact.terms and fact.terms[0][0] < places.own] or distinct
    empty = sorted(fact.terms[0][0] for fact in distinct if fact.kind == "siphon")
    others = [fact for fact in distinct if fact.kind != "siphon"]
    clauses = [fact_text(fact, places) for fact in others[:MOST_FACTS]]
    if empty:
        verb = "is" if len(empty) == 1 else "are"
        clauses.append(f"{node_names(places, empty)} {verb} empty (no firing can add a token)")
    if len(others) > MOST_FACTS:
        clauses.append(counted(len(others) - MOST_FACTS, "more such fact holds", "more such facts hold"))
    return series(clauses)
