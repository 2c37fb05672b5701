"""The firing rule.

A transition needs its input weights, its read weights (each tested alone, not added to the input) and fewer
tokens than its inhibitor weights. It takes its inputs, empties its reset places, then gives its outputs.
It cannot fire if a place that it gives to would end above its capacity.
"""

from collections.abc import Sequence

from petri_tss.net.model import Marking, Net


def successor(net: Net, marking: Sequence[int], transition: int) -> Marking | None:
    """The marking after `transition` fires, or None if it is not enabled."""
    if any(marking[p] < weight for p, weight in (*net.inputs[transition], *net.reads.get(transition, ()))):
        return None
    if any(marking[p] >= weight for p, weight in net.inhibitors.get(transition, ())):
        return None
    tokens = list(marking)
    for p, weight in net.inputs[transition]:
        tokens[p] -= weight
    for p in net.resets.get(transition, ()):
        tokens[p] = 0
    for p, weight in net.outputs[transition]:
        tokens[p] += weight
        if tokens[p] > net.capacities.get(p, tokens[p]):
            return None
    return tuple(tokens)
