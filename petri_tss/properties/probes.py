"""A condition on markings as a few probes, one of which is enabled just where the condition is met."""

from collections.abc import Iterable, Iterator
from itertools import islice, product

from petri_tss.net.model import Net
from petri_tss.properties import formulas
from petri_tss.properties.conditions import (
    AtLeast,
    Condition,
    Junction,
    all_of,
    any_of,
    at_least,
    joined,
    negation,
)
from petri_tss.properties.formulas import Enabled, Formula
from petri_tss.properties.monitors import Probe, probe_of_transition

_MOST_PROBES = 200
_MOST_TERMS = 100
_Box = tuple[tuple[int, int, int], ...]
"""Triples of a place, a sign and a number, each saying that sign * tokens >= number."""


class _NoProbes(Exception):
    """It would take too many, or infinitely many, as `p <= q` does."""


def probes_of(formula: Formula, net: Net, *, exact: bool = True) -> list[Probe]:
    """The probes, or none if a few will not do. Saved evidence numbers them, so their order is fixed.

    If not `exact`, they test something stronger where they must, such as `p == 0 and q > 0` for `p < q`.
    """

    def expanded(atom: Enabled) -> Condition:
        enabled = any_of(_guard(probe_of_transition(net, t)) for t in atom.event)
        return enabled if atom.truth else negation(enabled)

    try:
        condition = formulas.linear(formula, expanded)
        return list(dict.fromkeys(map(_probe, _boxes(condition if exact else _one_signed(condition)))))
    except _NoProbes:
        return []


def _guard(probe: Probe) -> Condition:
    lower = [AtLeast(((p, 1),), tokens) for p, tokens in probe.reads]
    return all_of(lower + [AtLeast(((p, -1),), 1 - tokens) for p, tokens in probe.inhibitors])


def _one_signed(condition: Condition) -> Condition:
    """Implies the condition, since in a sum of both signs it asks for one side to be empty."""
    if isinstance(condition, Junction):
        return joined(condition.every, map(_one_signed, condition.parts))
    terms, bound = condition
    negative = [(p, weight) for p, weight in terms if weight < 0]
    if bound <= 0:
        return at_least(negative, bound)
    return all_of([at_least(negative, 0), at_least(set(terms) - set(negative), bound)])


def _boxes(condition: Condition) -> list[_Box]:
    if isinstance(condition, AtLeast):
        if len({weight > 0 for _, weight in condition.terms}) > 1 or len(condition.terms) > _MOST_TERMS:
            raise _NoProbes
        return _few(_shares(condition))
    parts = list(map(_boxes, condition.parts))
    if condition.every:
        return _few(tuple(bound for box in boxes for bound in box) for boxes in product(*parts))
    return _few(box for boxes in parts for box in boxes)


def _shares(inequality: AtLeast) -> Iterator[_Box]:
    """The ways to share a bound between the places of a sum whose weights have one sign."""
    ((p, weight), *others), bound = inequality
    sign, enough = (1 if weight > 0 else -1), -(-bound // abs(weight))
    if not others or (sign > 0 and bound <= 0):
        yield ((p, sign, enough),)
        return
    for share in range(enough + 1) if sign > 0 else range(enough, 1):
        for box in _shares(AtLeast(tuple(others), bound - abs(weight) * share)):
            yield ((p, sign, share), *box)


def _few(boxes: Iterable[_Box]) -> list[_Box]:
    kept = list(islice(boxes, _MOST_PROBES + 1))
    if len(kept) > _MOST_PROBES:
        raise _NoProbes
    return kept


def _probe(box: _Box) -> Probe:
    tightest = {(p, sign): number for p, sign, number in sorted(box)}.items()
    reads = tuple((p, number) for (p, sign), number in tightest if sign > 0 and number > 0)
    return Probe(reads, tuple((p, max(0, 1 - number)) for (p, sign), number in tightest if sign < 0))
