"""The net whose runs are those of a biochemical network."""

from dataclasses import replace

from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Folding, Net

_WAYS = {
    "forward": (("", False),),
    "backward": (("", True),),
    "both": (("(forward)", False), ("(backward)", True)),
    "blocked": (("", False),),
}
"""For each direction, its transitions: the ending of the id, and whether the arcs are turned round."""


def token_game(net: Net) -> Net:
    """A net in which the plain firing rule runs each reaction in the directions that it has.

    A reversible reaction `r` becomes `r(forward)` and `r(backward)`, and the word `r` stands for both, as
    that of a coloured transition does. A blocked one needs a place to be both marked and empty, so it never
    fires. Any other net is returned as it is. The T-invariants of the result are not the flux modes.
    """
    if net.reactions is None or all(way == "forward" for way in net.reactions.directions):
        return net
    builder = NetBuilder(net.name)
    for place, id in enumerate(net.places):
        builder.place(id, net.marking[place], label=net.place_labels.get(place))
    groups = [_add_reaction(builder, net, t, way) for t, way in enumerate(net.reactions.directions)]
    return replace(
        builder.build(),
        omitted=net.omitted,
        folding=Folding(net, tuple((place,) for place in range(len(net.places))), tuple(groups)),
        reactions=None,
        reading=net.reading,
        why_no_marking=net.why_no_marking,
    )


def _add_reaction(builder: NetBuilder, net: Net, reaction: int, direction: str) -> list[int]:
    transitions = []
    for ending, turned in _WAYS[direction]:
        id, label = net.transitions[reaction] + ending, net.transition_labels.get(reaction)
        while ending and (id in net.transition_index or id in builder.transition_index):
            id += "'"
        transition = builder.transition(id, label=label and label + ending)
        transitions.append(transition)
        if direction == "blocked":
            _block(builder, transition, next((place for place, _ in net.inputs[reaction]), 0))
            continue
        for place, weight in net.inputs[reaction]:
            builder.connect("output" if turned else "input", place, transition, weight)
        for place, weight in net.outputs[reaction]:
            builder.connect("input" if turned else "output", place, transition, weight)
    return transitions


def _block(builder: NetBuilder, transition: int, place: int) -> None:
    if not builder.place_index:
        builder.place("blocked")
    builder.connect("read", place, transition)
    builder.connect("inhibitor", place, transition)
