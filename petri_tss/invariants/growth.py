"""Which places can grow and which transitions can repeat, from any initial marking."""

from collections.abc import Iterable

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays.solving import covered_unknowns


def bounded_places(effects: SparseMatrix, budget: Budget) -> frozenset[int]:
    """The places that count in some weighted sum of tokens which none of the `effects` raises.

    Special arcs and capacities only forbid firings or remove tokens, so they cannot raise it either.
    """
    return _covered_with_slack(effects, 1, budget)


def repeatable_transitions(net: Net, budget: Budget) -> frozenset[int]:
    """The transitions in some x >= 0 with C x >= 0. No other one fires infinitely often in any run."""
    return _covered_with_slack(net.incidence, -1, budget)


def effects_of(net: Net, transitions: Iterable[int]) -> SparseMatrix:
    """The distinct non-zero effects of the transitions, a row for each."""
    rows = dict.fromkeys(net.effects.rows[t] for t in transitions)
    return SparseMatrix(tuple(filter(None, rows)), len(net.places))


def guarded_level(net: Net, place: int, transitions: Iterable[tuple[int, int]]) -> int | None:
    """The most tokens that `place` can have just after one of the (transition, effect) pairs adds to it.

    None unless a capacity, an inhibitor arc or a reset arc limits each such firing.
    """
    level = 0
    for t, effect in transitions:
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
