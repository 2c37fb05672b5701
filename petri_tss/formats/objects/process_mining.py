"""`from_pm4py` and `to_pm4py`."""

import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError, PetriTssWarning, UnsupportedError
from petri_tss.formats.arguments import NetOrPath, as_net
from petri_tss.formats.names import Names
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net, Position
from petri_tss.net.token_game import token_game
from petri_tss.wording import listed

_PLACE_LABEL, _TRANSITION_LABEL, _LAYOUT = "place_name_tag", "trans_name_tag", "layout_information_petri"
_NODE_SIZE = (30.0, 30.0)
_LEFT_OUT = {"guard": "guards", "stochastic_distribution": "time"}


def from_pm4py(net: Any, initial: Mapping[Any, int], final: Mapping[Any, int] | None = None) -> Net:
    """The `Net` of a pm4py `PetriNet` with its initial and final markings, as pm4py's functions return them.

    A transition without a label is silent. Inhibitor and reset arcs stay what they are. Nodes are sorted by
    name, since pm4py keeps them in sets, and one that shares its name with another gets a number.
    """
    if not all(hasattr(net, part) for part in ("places", "transitions", "arcs")):
        raise InputError(f"from_pm4py takes a pm4py PetriNet and its markings, not a {type(net).__name__}")
    tokens, ending = _marking(initial, net, "initial"), _marking({} if final is None else final, net, "final")
    builder, places, transitions = NetBuilder(str(net.name or "net")), {}, {}
    for place, id in _with_ids(net.places):
        label, position = place.properties.get(_PLACE_LABEL), _position(place)
        places[place] = builder.place(id, tokens.get(place, 0), label=label and str(label), position=position)
    for node, id in _with_ids(net.transitions):
        label = node.properties.get(_TRANSITION_LABEL) if node.label is None else node.label
        transitions[node] = builder.transition(
            id, label=label and str(label), position=_position(node), silent=node.label is None
        )
        for key in _LEFT_OUT.keys() & node.properties.keys():
            builder.omit(_LEFT_OUT[key])
    for arc in net.arcs:
        _add_arc(builder, arc, places, transitions)
    if ending:
        ids = list(builder.place_index)
        builder.final_marking({ids[places[place]]: count for place, count in ending.items()})
    result = builder.build()
    if result.omitted:
        _warn(f"left out: {listed(result.omitted)}; the results are about the net that remains")
    return result


def _marking(marking: Any, net: Any, which: str) -> Mapping[Any, int]:
    if not isinstance(marking, Mapping):
        raise InputError(f"the {which} marking must be a pm4py Marking, not a {type(marking).__name__}")
    if strangers := marking.keys() - set(net.places):
        raise InputError(
            f"the {which} marking has {min(map(str, strangers))!r}, which is no place of this net"
        )
    return marking


def _with_ids(nodes: Iterable[Any]) -> list[tuple[Any, str]]:
    def order(node: Any) -> tuple[list[str], str]:
        pieces = re.split(r"([0-9]+)", str(node.name))
        return [piece.rjust(20, "0") if at % 2 else piece for at, piece in enumerate(pieces)], repr(node)

    ordered = sorted(nodes, key=order)
    names, seen = Names(str(node.name) for node in ordered), set()
    pairs = []
    for node in ordered:
        name = str(node.name)
        pairs.append((node, names.fresh(name) if name in seen else name))
        seen.add(name)
    return pairs


def _position(node: Any) -> Position | None:
    layout = node.properties.get(_LAYOUT)
    return (float(layout[0][0]), float(layout[0][1])) if layout else None


def _add_arc(
    builder: NetBuilder, arc: Any, places: Mapping[Any, int], transitions: Mapping[Any, int]
) -> None:
    inward = arc.source in places
    place, transition = (arc.source, arc.target) if inward else (arc.target, arc.source)
    if place not in places or transition not in transitions:
        raise InputError(f"the arc {arc!r} does not join a place and a transition of this net")
    marks = {arc.properties.get("arctype"), *(kind.__name__ for kind in type(arc).__mro__)}
    kind: ArcKind = "input" if inward else "output"
    weight = int(arc.weight) if isinstance(arc.weight, float) and arc.weight.is_integer() else arc.weight
    if marks & {"inhibitor", "InhibitorArc"}:
        if weight != 1:
            _warn(f"the inhibitor arc {arc!r} tests for an empty place, since pm4py ignores its weight")
        kind, weight = "inhibitor", 1
    elif marks & {"reset", "ResetArc"}:
        kind, weight = "reset", 1
    elif "stochastic_arc" in marks:
        raise UnsupportedError(f"the arc {arc!r} has a distribution of weights, not one weight")
    builder.connect(kind, places[place], transitions[transition], weight)


@checks_arguments
def to_pm4py(net: NetOrPath, *, budget: Budget | None = None) -> tuple[Any, Any, Any]:
    """A pm4py `PetriNet` with its initial and final markings. This imports pm4py, which is under the AGPL.

    Silent transitions have no label, and a read arc becomes a self-loop. With inhibitor or reset arcs the
    result is a `ResetInhibitorNet`, which needs pm4py's `InhibitorResetSemantics`. What pm4py cannot hold
    gives a `PetriTssWarning`.
    """
    try:
        from pm4py.objects.petri_net.obj import Marking, PetriNet, ResetInhibitorNet
        from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to
    except ImportError:
        raise UnsupportedError("to_pm4py needs pm4py; install it with `pip install pm4py`") from None

    budget = budget or Budget()
    net = token_game(as_net(net, budget))
    result = (ResetInhibitorNet if net.inhibitors or net.resets else PetriNet)(net.name)
    places = []
    for p, id in enumerate(net.places):
        details = _properties(_PLACE_LABEL, net.place_labels.get(p), net.place_positions.get(p))
        places.append(PetriNet.Place(id, properties=details))
    result.places.update(places)
    for t, id in enumerate(net.transitions):
        budget.check()
        label = net.transition_labels.get(t)
        details = _properties(_TRANSITION_LABEL, label, net.transition_positions.get(t))
        transition = PetriNet.Transition(id, None if t in net.silent else label or id, properties=details)
        result.transitions.add(transition)
        inputs, outputs = _with_loops(net, t)
        for p, weight in inputs.items():
            add_arc_from_to(places[p], transition, result, weight)
        for p, weight in outputs.items():
            add_arc_from_to(transition, places[p], result, weight)
        for p, weight in net.inhibitors.get(t, ()):
            add_arc_from_to(places[p], transition, result, weight, "inhibitor")
        for p in net.resets.get(t, ()):
            add_arc_from_to(places[p], transition, result, 1, "reset")
    for change in _changes(net):
        _warn(change)
    initial = Marking({places[p]: tokens for p, tokens in enumerate(net.marking) if tokens})
    final = Marking({places[p]: tokens for marking in net.final_markings[:1] for p, tokens in marking})
    return result, initial, final


def _properties(key: str, label: str | None, position: Position | None) -> dict[str, Any]:
    return ({key: label} if label else {}) | ({_LAYOUT: (position, _NODE_SIZE)} if position else {})


def _with_loops(net: Net, t: int) -> tuple[dict[int, int], dict[int, int]]:
    """A read arc takes what the input arc does not take already, and gives it back unless a reset follows."""
    inputs, outputs = dict(net.inputs[t]), dict(net.outputs[t])
    for p, weight in net.reads.get(t, ()):
        if (extra := weight - inputs.get(p, 0)) > 0:
            inputs[p] = weight
            if p not in net.resets.get(t, ()):
                outputs[p] = outputs.get(p, 0) + extra
    return inputs, outputs


def _changes(net: Net) -> list[str]:
    taken = ((t, p) for t in net.resets for p in _with_loops(net, t)[0])
    changes = {
        "pm4py has no capacities, so they are left out": net.capacities,
        "pm4py has one final marking, so only the first is kept": net.final_markings[1:],
        "pm4py ignores the weight of an inhibitor arc: any token there will disable the transition": any(
            weight > 1 for arcs in net.inhibitors.values() for _, weight in arcs
        ),
        "pm4py fires a reset arc and an input arc of one place in no fixed order": any(
            p in net.resets[t] for t, p in taken
        ),
        f"the initial marking is empty, since {net.why_no_marking}": net.why_no_marking,
    }
    return [change for change, applies in changes.items() if applies]


def _warn(message: str) -> None:
    warnings.warn(message, PetriTssWarning, stacklevel=3)
