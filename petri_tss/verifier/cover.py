"""Checks that every node of one side is in an invariant, or that some node is in none."""

from collections.abc import Sequence

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.pacing import paced
from petri_tss.properties.questions import Cover
from petri_tss.verifier.evidence import Data, read_node, read_weights, require
from petri_tss.verifier.rules import Tokens

_SIGNS = {"forward": {1}, "backward": {-1}, "both": {1, -1}, "blocked": set()}


def check_cover(question: Cover, holds: bool, evidence: Data, budget: Budget) -> None:
    """A cover is one invariant that weights every node, in a direction that the node allows.

    An imbalance weights the other side, and its sums are orthogonal to every invariant. So a node is in
    none if its sum alone is not zero, or if no invariant can make a negative term (Stiemke's lemma).
    """
    net, kind, of_places = question.model.net, evidence.get("kind"), question.side == "p"
    own, other = net.place_index, net.transition_index
    if not of_places:
        own, other = other, own
    allowed = [{1}] * len(own)
    if net.reactions and not of_places:
        allowed = [_SIGNS[direction] for direction in net.reactions.directions]
    if holds:
        require(kind == "cover", "the evidence is not about this verdict")
        require(not (of_places and net.reset_places), "a place that is reset is in no invariant")
        weights = read_weights(evidence.get("weights"), own)
        covers = all(_sign(weights.get(node, 0)) in signs for node, signs in enumerate(allowed))
        balances = not any(_sums(net, weights, of_places, budget))
        require(covers and balances, "the weights are no invariant of all nodes")
    elif kind == "reset place":
        place = read_node(evidence.get("place"), net.place_index)
        require(of_places and place in net.reset_places, "the place is not reset")
    elif kind == "blocked reaction":
        transition = read_node(evidence.get("transition"), net.transition_index)
        require(not of_places and not allowed[transition], "the reaction is not blocked")
    else:
        require(kind == "imbalance", "the evidence is not about this verdict")
        weights = read_weights(evidence.get("weights"), other)
        sums = {node: value for node, value in enumerate(_sums(net, weights, not of_places, budget)) if value}
        one_way = all(-_sign(value) not in allowed[node] for node, value in sums.items())
        require(len(sums) == 1 or (sums and one_way), "the weights show no imbalance")


def _sums(net: Net, weights: Tokens, on_places: bool, budget: Budget) -> Sequence[int]:
    """The incidence matrix times weights on one side: a number for each node of the other."""
    sums = [0] * len(net.transitions if on_places else net.places)
    for sign, arcs in ((-1, net.inputs), (1, net.outputs)):
        for t, pairs in enumerate(paced(arcs, budget)):
            for p, tokens in pairs:
                weighted, summed = (p, t) if on_places else (t, p)
                sums[summed] += sign * tokens * weights.get(weighted, 0)
    return sums


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)
