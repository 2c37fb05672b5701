"""The firing rule.

A transition needs its input weights, its read weights (each tested alone, not added to the input) and fewer
tokens than its inhibitor weights. It takes its inputs, empties its reset places, then gives its outputs.
It cannot fire if a place that it gives to would end above its capacity.
"""

from collections.abc import Sequence

from petri_tss.net.model import Marking, Net


def updates(net: Net, marking: Sequence[int], transition: int) -> dict[int, int] | None:
    """What the places that `transition` acts on hold after it fires, or None if it is not enabled."""
    tokens = {}
    for p, weight in net.inputs[transition]:
        if marking[p] < weight:
            return None
        tokens[p] = marking[p] - weight
    for p, weight in net.reads.get(transition, ()):
        if marking[p] < weight:
            return None
    for p, weight in net.inhibitors.get(transition, ()):
        if marking[p] >= weight:
            return None
    for p in net.resets.get(transition, ()):
        tokens[p] = 0
    for p, weight in net.outputs[transition]:
        tokens[p] = tokens.get(p, marking[p]) + weight
        if tokens[p] > net.capacities.get(p, tokens[p]):
            return None
    return tokens


def successor(net: Net, marking: Sequence[int], transition: int) -> Marking | None:
    """The marking after `transition` fires, or None if it is not enabled."""
    changed = updates(net, marking, transition)
    if changed is None:
        return None
    tokens = list(marking)
    for p, count in changed.items():
        tokens[p] = count
    return tuple(tokens)
