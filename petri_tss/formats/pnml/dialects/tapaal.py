"""TAPAAL: values in attributes, its own arc elements, and components joined by shared nodes."""

import re
from xml.etree.ElementTree import Element, SubElement

from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.pnml import net_types
from petri_tss.formats.pnml.document import Rewritten, check_type
from petri_tss.formats.pnml.labels import add_label, children, content_of, required, take
from petri_tss.formats.safe_xml import KEY
from petri_tss.formats.source import Source

_ARCS = {"arc": "", "inputArc": "", "outputArc": "", "inhibitorArc": "inhibitor"}
_LAYOUT = re.compile(r"displayName|(name|marking)Offset[XY]|player|firingMode|transportID")
_DISTRIBUTION = (
    *("weight", "value", "rate", "a", "b", "c", "p", "mean", "stddev", "shape", "scale"),
    *("logMean", "logStddev", "distributionName"),
)
_SIGNS_OF_COLOUR = {"structure", "declaration", "hlinitialmarking", "hlinscription"}


def convert(root: Element, nets: list[Element], source: Source) -> Rewritten:
    components = [net for net in nets if len(nets) == 1 or net.get("active", "true") != "false"]
    if not components:
        raise InputError("no component of the model is active; --net chooses one")
    name = components[0].get("id", "") if len(components) == 1 else ""
    merger = _Merger(root, Rewritten(Element("net", id=name)), source)
    colouring = None
    if any(KEY[part.tag] in _SIGNS_OF_COLOUR for net in components for part in net.iter()):
        from petri_tss.formats.pnml.symmetric.colouring import Colouring

        colouring = merger.result.colouring = Colouring(root, components, source, merger.constants)
    merger.result.unfolded = any(part.get("isColored") == "true" for part in children(root, "feature"))
    for component in components:
        component.attrib.pop("active", None)
        if net_types.short_type(component.get("type", "")) not in net_types.HIGH_LEVEL:
            check_type(component)
        merger.add(component, f"{component.get('id', '')}." if len(components) > 1 else "")
    if colouring is not None:
        colouring.take_labels(merger.result.net)
    return merger.result


class _Merger:
    def __init__(self, root: Element, result: Rewritten, source: Source) -> None:
        self._budget = source.budget
        self.result = result
        values = {part.get("name", ""): part.get("value", "").split(",") for part in root.iter("constant")}
        self.constants = {name: listed[0] for name, listed in values.items()}
        for name in (name for name, listed in values.items() if len(listed) > 1):
            source.warn(
                f"the constant {excerpt(name)} has several values; took the first, {excerpt(values[name][0])}"
            )
        self._shared = {
            (part.tag.removeprefix("shared-"), part.get("name")): part
            for part in root
            if part.tag.startswith("shared-")
        }
        self._placed: dict[Element, Element] = {}

    def add(self, component: Element, prefix: str) -> None:
        """Adds a component as a page. Its own nodes' ids get `prefix`, as in TAPAAL's queries."""
        for arc in list(component.iter("transportArc")):
            middle, target = required(arc, "transition"), required(arc, "target")
            del arc.attrib["transition"]
            arc.tag, arc.attrib["target"] = "arc", middle
            onward = SubElement(component, "arc", arc.attrib, source=middle, target=target)
            inscriptions = take(arc, "hlinscription")  # one for both halves, or one for each
            arc.extend(inscriptions[:1])
            onward.extend(inscriptions[1:] or inscriptions)
        for arc in component.iter():
            if arc.tag in _ARCS:
                self._arc(arc)
        page = SubElement(self.result.net, "page")
        ids: dict[str, str] = {}
        page.extend(component)
        for owner in list(page.iter("page")):
            owner[:] = [
                part
                for part in owner
                if part.tag not in ("place", "transition") or self._node(part, prefix, ids)
            ]
        if not prefix:
            self.result.net.extend(take(page, "name"))
        for key in ("query", "queries", "k-bound", "analysisbound", "constant", "feature"):
            take(page, key)
        for arc in page.iter("arc"):
            for end in ("source", "target"):
                arc.set(end, ids.get(required(arc, end), prefix + arc.attrib[end]))

    def _node(self, node: Element, prefix: str, ids: dict[str, str]) -> bool:
        """Rewrites a node, and says whether it is new."""
        self._budget.check()
        id, attributes = required(node, "id"), node.attrib
        name = attributes.get("name", id)
        shared = self._shared.get((node.tag, name))
        ids[id] = attributes["id"] = prefix + id if shared is None else name
        if shared is not None:
            if shared in self._placed:
                self._placed[shared].extend(children(node, "condition"))
                return False
            self._placed[shared] = node
            attributes.update(shared.attrib)
            node.extend(children(shared, "condition"))
            for key in ("type", "hlinitialmarking"):
                if labels := children(shared, key):
                    take(node, key)
                    node.extend(labels)
        marking = attributes.pop("initialMarking", None)
        if marking is not None and not children(node, "initialmarking") + children(node, "hlinitialmarking"):
            add_label(node, "initialMarking", self.constants.get(marking, marking))
        invariants = [content_of(part, node) for part in take(node, "invariant")]
        invariants.append(attributes.pop("invariant", ""))
        timed = [text for text in invariants if text.replace(" ", "") not in ("", "<inf")]
        urgent = attributes.pop("urgent", "false") != "false"
        ages = take(node, "colorinvariant") + take(node, "initialmarkingage")
        if timed or urgent or ages:
            self.result.omitted.add("time")
        if "distribution" in attributes:
            for parameter in _DISTRIBUTION:
                attributes.pop(parameter, None)
        x, y = attributes.pop("positionX", ""), attributes.pop("positionY", "")
        SubElement(SubElement(node, "graphics"), "position", x=x, y=y)
        _drop_layout(node)
        return True

    def _arc(self, arc: Element) -> None:
        self._budget.check()
        attributes = arc.attrib
        kinds = [
            _ARCS[arc.tag],
            attributes.pop("type", ""),
            *(content_of(part, arc) for part in take(arc, "type")),
        ]
        for kind in kinds:
            if kind not in ("", "timed", "transport"):
                add_label(arc, "type", kind)
        arc.tag = "arc"
        weights = [attributes.pop("weight")] if "weight" in attributes else []
        inscriptions = [content_of(part, arc) for part in take(arc, "inscription")]
        for text in filter(None, [*inscriptions, attributes.pop("inscription", "").strip()]):
            if text[0] not in "[(":
                weights = weights or [text]  # beside a weight, a number is a dummy
            elif not text.replace(" ", "").startswith("[0,inf)"):
                self.result.omitted.add("time")
        if take(arc, "colorinterval"):
            self.result.omitted.add("time")
        if weights and any("inhibitor" in kind.lower() for kind in kinds):
            take(arc, "hlinscription")  # it counts the tokens of all colours, whatever its term says
        if weights and not children(arc, "hlinscription"):
            add_label(arc, "inscription", self.constants.get(weights[0], weights[0]))
        _drop_layout(arc)


def _drop_layout(element: Element) -> None:
    for name in list(filter(_LAYOUT.fullmatch, element.attrib)):
        del element.attrib[name]
