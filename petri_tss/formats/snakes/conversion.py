"""`from_snakes` and `to_snakes`."""

import warnings
from collections import defaultdict
from typing import Any

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.formats.arguments import NetOrPath, as_net
from petri_tss.formats.names import Names
from petri_tss.net.model import Net
from petri_tss.wording import listed


@checks_arguments
def from_snakes(net: Any, *, budget: Budget | None = None) -> Net:
    """The `Net` that behaves as a live SNAKES `PetriNet` does from its current marking.

    Test, Inhibitor and Flush arcs become read, inhibitor and reset arcs. A coloured net is unfolded into a
    place for each value and a transition for each binding, which runs the net's own guards and expressions.

    >>> from snakes.nets import Expression, PetriNet, Place, Transition, Variable
    >>> counter = PetriNet("counter")
    >>> counter.add_place(Place("n", [0]))
    >>> counter.add_transition(Transition("step", Expression("x < 2")))
    >>> counter.add_input("n", "step", Variable("x"))
    >>> counter.add_output("n", "step", Expression("x + 1"))
    >>> net = from_snakes(counter)
    >>> net.places, net.transitions, net.unfolded
    (('n(0)', 'n(1)', 'n(2)'), ('step(x=0)', 'step(x=1)'), True)
    """
    from petri_tss.formats.snakes.library import snakes
    from petri_tss.formats.snakes.translation import translate

    if not isinstance(net, snakes.PetriNet):
        raise InputError(f"from_snakes takes a SNAKES PetriNet, not a {type(net).__name__}")
    positions = {node.name: (node.pos.x, node.pos.y) for node in net.node() if hasattr(node, "pos")}
    return translate(net, positions, budget or Budget(), _warn)


@checks_arguments
def to_snakes(net: NetOrPath, *, budget: Budget | None = None) -> Any:
    """A SNAKES `PetriNet` of black tokens with the same ids, marking and arcs.

    >>> from petri_tss.formats.loading import loads
    >>> to_snakes(loads("pl off (2)  tr light off -> on")).get_marking()
    Marking({'off': MultiSet([dot, dot])})
    """
    from petri_tss.formats.snakes.library import dots, snakes

    budget = budget or Budget()
    net = as_net(net, budget)
    result, names = snakes.PetriNet(net.name), Names({*net.places, *net.transitions})
    for id, tokens in zip(net.places, net.marking, strict=True):
        budget.check()
        place = snakes.Place(id, [], snakes.tBlackToken)
        if tokens:
            place.tokens.add([snakes.dot], tokens)
        result.add_place(place)
    for t, id in enumerate(net.transitions):
        budget.check()
        name = names.fresh(id) if id in net.place_index else id
        if name != id:
            _warn(f"a place is called {id!r} too, so the SNAKES transition is called {name!r}")
        result.add_transition(snakes.Transition(name))
        for p, label in _input_labels(net, t).items():
            result.add_input(net.places[p], name, label)
        for p, weight in net.outputs[t]:
            result.add_output(net.places[p], name, dots(weight))
    if both := [t for t, reads in net.reads.items() if dict(reads).keys() & dict(net.inputs[t]).keys()]:
        shown = listed([net.transition_names[t] for t in both])
        _warn(
            f"some transitions both take from and read a place: {shown}; "
            "SNAKES saves such a pair as one input arc with the sum of the weights"
        )
    if net.capacities:
        _warn("SNAKES has no capacities, so they are left out")
    return result


def _input_labels(net: Net, t: int) -> dict[int, Any]:
    """SNAKES allows one arc from a place to a transition, so arcs of several kinds share a MultiArc."""
    from petri_tss.formats.snakes.library import Taken, dots, snakes

    resets = net.resets.get(t, ())
    parts: defaultdict[int, list[Any]] = defaultdict(list)
    for p, weight in net.inputs[t]:
        parts[p].append(Taken(dots(weight)) if p in resets else dots(weight))
    for p, weight in net.reads.get(t, ()):
        parts[p].append(snakes.Test(dots(weight)))
    for p, weight in net.inhibitors.get(t, ()):
        inhibitor = snakes.Inhibitor(dots(weight))
        # On its own, an Inhibitor rejects every binding that has a variable, such as a Flush's.
        parts[p].append(snakes.MultiArc([inhibitor]) if resets else inhibitor)
    for p in resets:
        parts[p].append(snakes.Flush(f"flushed{p}"))
    return {p: labels[0] if len(labels) == 1 else snakes.MultiArc(labels) for p, labels in parts.items()}


def _warn(message: str) -> None:
    warnings.warn(message, PetriTssWarning, stacklevel=3)
