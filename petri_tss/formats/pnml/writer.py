"""Writes standard PNML. Arc kinds, capacities and final markings use the extensions that editors share."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from html import escape
from itertools import chain
from urllib.parse import quote

from petri_tss.formats.names import Names
from petri_tss.formats.pnml.labels import OUR_TOOL, XML_SPACE
from petri_tss.net.model import Net, Position
from petri_tss.net.views import arcs
from petri_tss.wording import listed

_GRAMMAR = "http://www.pnml.org/version-2009/grammar"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROLS_IN_XML = re.compile("[\r\x7f-\x9f]")
_INVISIBLE = '<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>'
# The letters that every edition of XML allows in an id.
_ID_LETTERS = "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\xff\u0391-\u03a1\u03a3-\u03ce\u0410-\u044f\u4e00-\u9fa5"
_NOT_IN_ID = re.compile(f"[^{_ID_LETTERS}0-9.-]")


def lines(net: Net, warn: Callable[[str], None]) -> Iterator[str]:
    if changes := _changes(net):
        warn("; ".join(changes))
    names = Names(id for id in (*net.places, *net.transitions) if id == _as_id(id))
    places = [id if id == _as_id(id) else names.fresh(_as_id(id)) for id in net.places]
    transitions = [
        id if id == _as_id(id) and id not in net.place_index else names.fresh(_as_id(id))
        for id in net.transitions
    ]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<pnml xmlns="{_GRAMMAR}/pnml">\n'
    yield f'  <net id="{names.fresh(_as_id(net.name))}" type="{_GRAMMAR}/ptnet">\n'
    yield f"    {_label('name', net.name)}\n"
    yield f'    <page id="{names.fresh("page")}">\n'
    for p, id in enumerate(places):
        parts, exact = _node_parts(id, net.places[p], p, net.place_labels, net.place_positions)
        if net.marking[p]:
            parts.append(_label("initialMarking", str(net.marking[p])))
        if p in net.capacities:
            # Editors take a capacity of 0 to mean none.
            (parts if net.capacities[p] else exact).append(_label("capacity", str(net.capacities[p])))
        yield _element("place", f'id="{id}"', parts, exact)
    for t, id in enumerate(transitions):
        parts, exact = _node_parts(id, net.transitions[t], t, net.transition_labels, net.transition_positions)
        if t in net.silent:
            parts.append(_INVISIBLE)
        yield _element("transition", f'id="{id}"', parts, exact)
    for number, arc in enumerate(arcs(net), 1):
        source, target = places[arc.place], transitions[arc.transition]
        if arc.kind == "output":
            source, target = target, source
        parts = [_label("inscription", str(arc.weight))] if arc.weight != 1 else []
        if bends := net.bends.get((arc.kind, arc.place, arc.transition)):
            parts.append(_graphics(bends))
        attributes = f'id="{names.fresh(f"a{number}")}" source="{source}" target="{target}"'
        if arc.kind not in ("input", "output"):
            # ProM and pm4py read the first label; Tina, PIPE and GreatSPN the second; TAPAAL the attribute.
            parts += [_label("arctype", arc.kind), f'<type value="{arc.kind.replace("read", "test")}"/>']
            attributes += ' type="inhibitor"' if arc.kind == "inhibitor" else ""
        yield _element("arc", attributes, parts, [])
    yield "    </page>\n"
    if net.final_markings:
        yield "    <finalmarkings>\n"
        for marking in net.final_markings:
            entries = [f'<place idref="{places[p]}"><text>{count}</text></place>' for p, count in marking]
            yield _element("marking", "", entries, [])
        yield "    </finalmarkings>\n"
    yield "  </net>\n</pnml>\n"


def _changes(net: Net) -> list[str]:
    """How the net would differ in other tools. Ours reads it back whole."""
    kinds = {"read": net.reads, "inhibitor": net.inhibitors, "reset": net.resets}
    labels = {"capacities": net.capacities, "final markings": net.final_markings}
    standard = []
    if special := [kind for kind, present in kinds.items() if present]:
        standard.append(f"takes {listed(special)} arcs for input arcs")
    if ignored := [name for name, present in labels.items() if present]:
        standard.append(f"ignores {' and '.join(ignored)}")
    pm4py = {
        "consumes the tokens that a read arc only tests": net.reads,
        "gives each inhibitor arc the weight 1": any(n > 1 for _, n in chain(*net.inhibitors.values())),
        "may take an input after it has reset the place": any(
            p in places for t, places in net.resets.items() for p, _ in net.inputs[t]
        ),
        "ignores capacities": net.capacities,
        "merges the final markings into one": len(net.final_markings) > 1,
    }
    changes = [f"a tool that knows only standard PNML {' and '.join(standard)}"] if standard else []
    return changes + [f"pm4py {change}" for change, happens in pm4py.items() if happens]


def _graphics(points: Iterable[Position]) -> str:
    positions = "".join(f'<position x="{_decimal(x)}" y="{_decimal(y)}"/>' for x, y in points)
    return f"<graphics>{positions}</graphics>"


def _decimal(value: float) -> str:
    """PNML's coordinates are XML Schema decimals, which have no exponent."""
    return format(Decimal(repr(float(value))), "f").removesuffix(".0")


def _as_id(name: str) -> str:
    id = _NOT_IN_ID.sub("_", name)
    return id if id and id[0] not in "0123456789.-" else f"_{id}"


def _label(tag: str, text: str) -> str:
    content = escape(_NOT_IN_XML.sub("\ufffd", text), quote=False)
    content = _CONTROLS_IN_XML.sub(lambda match: f"&#{ord(match[0])};", content)
    return f"<{tag}><text>{content}</text></{tag}>"


def _node_parts(
    written_id: str, id: str, index: int, labels: Mapping[int, str], positions: Mapping[int, Position]
) -> tuple[list[str], list[str]]:
    """A node's standard labels, and the exact names where XML's rules alter them."""
    label = labels.get(index, id)
    parts, exact = [_label("name", label)], []
    if index in positions:
        parts.append(_graphics([positions[index]]))
    if written_id != id:
        exact.append(f"<id>{quote(id, errors='replace')}</id>")
    if label != label.strip(XML_SPACE) or _NOT_IN_XML.search(label):
        exact.append(f"<label>{quote(label, errors='replace')}</label>")
    return parts, exact


def _element(tag: str, attributes: str, parts: list[str], exact: list[str]) -> str:
    if exact:
        parts = [*parts, f'<toolspecific tool="{OUR_TOOL}" version="1">{"".join(exact)}</toolspecific>']
    start = f"      <{tag} {attributes}".rstrip()
    content = "".join(f"        {part}\n" for part in parts)
    return f"{start}>\n{content}      </{tag}>\n" if parts else f"{start}/>\n"
