"""The linear system that each side of a net stands for."""

from math import lcm

from petri_tss.invariants.results import Side
from petri_tss.net.model import Net
from petri_tss.tss.matrix import SparseMatrix, primitive
from petri_tss.tss.signs import Signs


def equations(net: Net, side: Side) -> SparseMatrix:
    """The system that one side's invariants solve. A P-invariant gives no weight to a place that is reset.

    For a biochemical network, the P side is in the model's units and ignores the blocked reactions.
    """
    if side == "t":
        return net.incidence
    effects = net.effects
    if net.reactions:
        directions, scales = net.reactions.directions, net.reactions.scales
        rows = []
        for direction, effect in zip(directions, effects.rows, strict=True):
            if direction != "blocked":
                common = lcm(*(scales[place] for place, _ in effect))
                rows.append(primitive({place: tokens * common // scales[place] for place, tokens in effect}))
        effects = SparseMatrix(tuple(rows), effects.width)
    return effects.with_zeros(sorted(net.reset_places))


def signs(net: Net, side: Side) -> Signs:
    """Which unknowns of that system stand for reversible, backward and blocked reactions."""
    if side == "p" or not net.reactions:
        return Signs()
    directions = list(enumerate(net.reactions.directions))
    return Signs(
        free=frozenset(t for t, direction in directions if direction == "both"),
        negative=frozenset(t for t, direction in directions if direction == "backward"),
        zero=frozenset(t for t, direction in directions if direction == "blocked"),
    )
