"""Groups the invariants of an unfolded net that differ only in colours."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile

from petri_tss.budget import Budget
from petri_tss.invariants.results import Invariant, InvariantSet
from petri_tss.net.model import Net

_MOST_TERMS = 4_000_000


@dataclass(frozen=True)
class Form:
    """`count` invariants with one token sum, and as many colours of each coloured node at each weight."""

    example: Invariant
    count: int


@dataclass(frozen=True)
class Forms:
    """In order of first appearance. Unless `whole`, they are only those of the listed invariants."""

    forms: tuple[Form, ...]
    whole: bool

    @property
    def grouped(self) -> int:
        return sum(form.count for form in self.forms)


def group_by_form(net: Net, found: InvariantSet, budget: Budget | None = None) -> Forms | None:
    """None if the net has no colours, or no two of the invariants share a form.

    Each invariant is visited, so a set is grouped only as far as listed if it has more than a few million
    terms, or if the budget ends.
    """
    if net.folding is None:
        return None
    if found.side == "p":
        origins = dict(zip(net.places, net.folding.place_origins, strict=True))
    else:
        origins = dict(zip(net.transitions, net.folding.transition_origins, strict=True))
    listed = found.invariants
    typical = sum(len(each.weights) for each in listed) // len(listed) if listed else 1
    forms = None
    if found.count is not None and found.count > len(listed) and found.count * typical <= _MOST_TERMS:
        forms = _forms(_while_allowed(found, budget or Budget()), origins, _MOST_TERMS)
        if sum(form.count for form in forms or ()) < found.count:
            forms = None
    forms = forms or _forms(listed, origins, None) or ()
    grouped = sum(form.count for form in forms)
    return Forms(forms, grouped == found.count) if len(forms) < grouped else None


def _while_allowed(invariants: Iterable[Invariant], budget: Budget) -> Iterator[Invariant]:
    return takewhile(lambda _: budget.remaining() > 0, invariants)


def _forms(
    invariants: Iterable[Invariant], origins: dict[str, int], room: int | None
) -> tuple[Form, ...] | None:
    """None if the invariants have more terms than `room`."""
    examples: dict[object, Invariant] = {}
    counts: Counter[object] = Counter()
    terms = 0
    for invariant in invariants:
        weights = invariant.weights
        terms += len(weights)
        if room is not None and terms > room:
            return None
        key = invariant.tokens, *sorted(zip(map(origins.__getitem__, weights), weights.values(), strict=True))
        examples.setdefault(key, invariant)
        counts[key] += 1
    return tuple(Form(example, counts[key]) for key, example in examples.items())
