"""Yasper's choice transitions and data stores."""

from collections import defaultdict
from copy import deepcopy
from itertools import product
from xml.etree.ElementTree import Element

from petri_tss.errors import UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.pnml.arc_kinds import kind_of
from petri_tss.formats.pnml.document import Rewritten
from petri_tss.formats.pnml.labels import children, described, name_of, required, take
from petri_tss.formats.source import Source


def convert(root: Element, nets: list[Element], source: Source) -> Rewritten:
    net = nets[0]
    pages = [net, *net.iter("page")]
    arcs_at: defaultdict[str | None, list[Element]] = defaultdict(list)
    references: defaultdict[str | None, list[Element]] = defaultdict(list)
    for arc in net.iter("arc"):
        arcs_at[arc.get("source")].append(arc)
        arcs_at[arc.get("target")].append(arc)
    for reference in net.iter("referencePlace"):
        references[reference.get("ref")].append(reference)

    stores = [place for place in net.iter("place") if _type(place) == "store"]
    for store in stores:  # grows by the references to each
        stores += references.pop(store.get("id"), [])
    dropped = {*stores, *(arc for store in stores for arc in arcs_at[store.get("id")])}

    for page in pages:
        for choice in children(page, "transition"):
            if _type(choice) == "xor":
                arcs = [arc for arc in arcs_at[choice.get("id")] if arc not in dropped]
                page.extend(_branches(choice, arcs, source))
                dropped.update([choice, *arcs])
    for page in pages:
        page[:] = [part for part in page if part not in dropped]
    return Rewritten(net, {"data stores"} if stores else set())


def _type(element: Element) -> str:
    return "".join(map(name_of, children(element, "type"))).lower()


def _branches(choice: Element, arcs: list[Element], source: Source) -> list[Element]:
    """An XOR takes from one input and gives to one output, so each such pair is a transition."""
    id = required(choice, "id")
    if any(kind_of(arc, [_type(arc)]) != "normal" for arc in arcs):
        raise UnsupportedError(f"the XOR {described(choice)} has an arc that is not ordinary")
    take(choice, "type")
    inputs = [[arc] for arc in arcs if arc.get("target") == id] or [[]]
    outputs = [[arc] for arc in arcs if arc.get("source") == id] or [[]]
    if len(inputs) * len(outputs) > limits.MAX_UNFOLDING:
        raise limits.too_many(f"branches of {described(choice)}")
    elements = []
    for number, (taken, given) in enumerate(product(inputs, outputs), 1):
        source.budget.check()
        branch = id if len(inputs) == len(outputs) == 1 else f"{id}.{number}"
        for attribute, originals in (("id", [choice]), ("target", taken), ("source", given)):
            for element in map(deepcopy, originals):
                element.set(attribute, branch)
                elements.append(element)
    return elements
