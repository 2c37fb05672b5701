"""Writes Tina's .net."""

import re
from collections.abc import Callable, Iterator, Sequence

from petri_tss.formats.names import Names
from petri_tss.formats.tina import KEYWORDS
from petri_tss.net.model import Net
from petri_tss.wording import listed, without_controls


def lines(net: Net, warn: Callable[[str], None]) -> Iterator[str]:
    lost = {
        "reset arcs": net.resets,
        "capacities": net.capacities,
        "final markings": net.final_markings,
        "positions": net.place_positions or net.transition_positions,
        "which transitions are silent": net.silent,
    }
    if dropped := [name for name, present in lost.items() if present]:
        effect = ", so the net may behave differently" if net.resets or net.capacities else ""
        warn(f"Tina's .net cannot hold {listed(dropped)}; they are left out{effect}")
    places, transitions = _written(net.places), _written(net.transitions)
    yield f"net {_quoted(net.name)}\n"
    for p, place in enumerate(places):
        label = f" : {_quoted(net.place_labels[p])}" if p in net.place_labels else ""
        tokens = f" ({net.marking[p]})" if net.marking[p] else ""
        yield f"pl {place}{label}{tokens}\n"
    for t, transition in enumerate(transitions):
        words = ["tr", transition]
        if t in net.transition_labels:
            words += [":", _quoted(net.transition_labels[t])]
        words += [places[p] if weight == 1 else f"{places[p]}*{weight}" for p, weight in net.inputs[t]]
        words += [f"{places[p]}?{weight}" for p, weight in net.reads.get(t, ())]
        words += [f"{places[p]}?-{weight}" for p, weight in net.inhibitors.get(t, ())]
        words.append("->")
        words += [places[p] if weight == 1 else f"{places[p]}*{weight}" for p, weight in net.outputs[t]]
        yield " ".join(words) + "\n"


def _written(ids: Sequence[str]) -> list[str]:
    names = Names(ids)
    return [_quoted(id if id == without_controls(id) else names.fresh(without_controls(id))) for id in ids]


def _quoted(name: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9_']+", name) and name not in KEYWORDS:
        return name
    return "{" + re.sub(r"[\\{}]", r"\\\g<0>", without_controls(name)) + "}"
