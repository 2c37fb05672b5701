"""Which places can grow and which transitions can repeat, from any initial marking."""

from collections.abc import Iterable

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.net.reactions import SIGNS
from petri_tss.tss.matrix import SparseMatrix, SparseVector, negated
from petri_tss.tss.rays.solving import covered_unknowns


def bounded_places(effects: SparseMatrix, budget: Budget) -> frozenset[int]:
    """The places that count in some weighted sum of tokens which none of the `effects` raises.

    Special arcs and capacities only forbid firings or remove tokens, so they cannot raise it either.
    """
    return _covered_with_slack(effects, 1, budget)


def repeatable_transitions(net: Net, budget: Budget) -> frozenset[int]:
    """The transitions in some x >= 0 with C x >= 0. No other one fires infinitely often in any run.

    A reversible reaction has a column for each direction, so it can always repeat.
    """
    firings = [(t, way) for t in range(len(net.transitions)) for way in _ways(net, t)]
    changes = net.incidence
    if net.reactions:
        changes = SparseMatrix(
            tuple(_effect(net, *firing) for firing in firings), len(net.places)
        ).transposed()
    return frozenset(firings[column][0] for column in _covered_with_slack(changes, -1, budget))


def effects_of(net: Net, transitions: Iterable[int]) -> SparseMatrix:
    """The distinct non-zero effects of the transitions, a row for each."""
    rows = dict.fromkeys(_effect(net, t, way) for t in transitions for way in _ways(net, t))
    return SparseMatrix(tuple(filter(None, rows)), len(net.places))


def _ways(net: Net, transition: int) -> tuple[int, ...]:
    return SIGNS[net.reactions.directions[transition]] if net.reactions else (1,)


def _effect(net: Net, transition: int, way: int) -> SparseVector:
    row = net.effects.rows[transition]
    return row if way > 0 else negated(row)


def guarded_level(net: Net, place: int, transitions: Iterable[tuple[int, int]]) -> int | None:
    """The most tokens that `place` can have just after one of the (transition, effect) pairs adds to it.

    None unless a capacity, an inhibitor arc or a reset arc limits each such firing.
    """
    level = 0
    for t, change in transitions:
        effect = max((way * change for way in _ways(net, t)), default=0) if net.reactions else change
        if effect > 0:
            limits = [weight - 1 + effect for p, weight in net.inhibitors.get(t, ()) if p == place]
            if place in net.resets.get(t, ()):
                limits.append(dict(net.outputs[t])[place])
            if place in net.capacities:
                limits.append(net.capacities[place])
            if not limits:
                return None
            level = max(level, min(limits))
    return level


def _covered_with_slack(matrix: SparseMatrix, slack: int, budget: Budget) -> frozenset[int]:
    width = matrix.width
    rows = tuple((*row, (width + index, slack)) for index, row in enumerate(matrix.rows))
    return covered_unknowns(SparseMatrix(rows, width + len(rows)), budget).intersection(range(width))
