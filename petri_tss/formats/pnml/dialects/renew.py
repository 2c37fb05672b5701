"""Renew's reference nets, as far as their tokens are the black `[]`."""

from collections import Counter
from xml.etree.ElementTree import Element

from petri_tss.formats.limits import excerpt
from petri_tss.formats.pnml.arc_kinds import kind_of
from petri_tss.formats.pnml.document import Rewritten
from petri_tss.formats.pnml.labels import add_label, children, coloured, described, name_of, take
from petri_tss.formats.source import Source


def convert(root: Element, nets: list[Element], source: Source) -> Rewritten:
    net = nets[0]
    del net.attrib["type"]
    take(net, "declaration")
    for place in list(net.iter("place")):
        add_label(place, "initialMarking", _black_tokens(place, "initialmarking"))
    consumed: Counter[tuple[str | None, str | None]] = Counter()
    weighted = []
    for arc in list(net.iter("arc")):
        source.budget.check()
        kind = kind_of(arc, [arc.get("type", ""), *map(name_of, children(arc, "type"))])
        ends = arc.get("source"), arc.get("target")
        if kind == "reset":
            take(arc, "inscription")
            continue
        weight = _black_tokens(arc, "inscription") or 1
        if kind in ("normal", "both"):
            consumed[ends] += weight
        if kind == "both":
            consumed[ends[::-1]] += weight
        weighted.append((arc, kind, ends, weight))
    places = {place.get("id") for place in net.iter("place")}
    for arc, kind, ends, weight in weighted:
        if kind in ("read", "inhibitor"):
            # All of a transition's tests may share one token, but not one that it consumes.
            weight = 1 + (consumed[ends if ends[0] in places else ends[::-1]] if kind == "read" else 0)
        add_label(arc, "inscription", weight)
    return Rewritten(net)


def _black_tokens(owner: Element, key: str) -> int:
    """Each label adds tokens, separated by semicolons. A number would be one token with that value."""
    tokens = ["".join(token.split()) for label in take(owner, key) for token in name_of(label).split(";")]
    for token in tokens:
        if token not in ("", "[]"):
            raise coloured(f"{described(owner)} of a Renew reference net has the value {excerpt(token)}")
    return tokens.count("[]")
