"""A set of invariants as a few lines of sums and choices, such as `(p1 | p2) + (p3 | p4) + p5`."""

from collections.abc import Iterable, Sequence
from math import gcd

from petri_tss.budget import Budget
from petri_tss.tss.rays.results import Form, RaySet
from petri_tss.wording import weighted_sum

_MOST_TERMS = 5000


def short_forms(rays: RaySet, budget: Budget) -> list[Form]:
    """The forms that stand for the whole set, or none if they would not be much shorter than its list."""
    forms = rays.forms(_MOST_TERMS, budget)
    if not forms or 2 * sum(map(_terms, forms)) > sum(_listed_size(form)[1] for form in forms):
        return []
    return sorted(forms, key=_least_node)


def factored_lines(forms: Iterable[Form], names: Sequence[str]) -> tuple[str, ...]:
    return tuple(_text(form, names, gcd(*_weights(form))) for form in forms)


def _weights(form: Form) -> Iterable[int]:
    yield from (weight for _, weight in form.fixed)
    for choice in form.choices:
        for alternative in choice:
            yield from _weights(alternative)


def _terms(form: Form) -> int:
    return sum(1 for _ in _weights(form))


def _listed_size(form: Form) -> tuple[int, int]:
    """How many vectors the form stands for, and how many terms they have in all."""
    count, terms = 1, len(form.fixed)
    for choice in form.choices:
        choice_count, choice_terms = map(sum, zip(*map(_listed_size, choice), strict=True))
        count, terms = count * choice_count, terms * choice_count + choice_terms * count
    return count, terms


def _least_node(form: Form) -> int:
    inner = (_least_node(alternative) for choice in form.choices for alternative in choice)
    return min([*(index for index, _ in form.fixed[:1]), *inner])


def _text(form: Form, names: Sequence[str], divisor: int) -> str:
    parts = [(index, weighted_sum([(names[index], weight // divisor)])) for index, weight in form.fixed]
    for choice in form.choices:
        alternatives = sorted((_least_node(inner), _text(inner, names, divisor)) for inner in choice)
        parts.append((alternatives[0][0], f"({' | '.join(text for _, text in alternatives)})"))
    first, *rest = (text for _, text in sorted(parts))
    return first + "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in rest)
