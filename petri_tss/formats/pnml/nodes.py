"""The places, transitions and arcs of one net, taken one element at a time."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, cast
from xml.etree.ElementTree import Element

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.pnml import arc_kinds
from petri_tss.formats.pnml.bends import without_end_points
from petri_tss.formats.pnml.extras import Extras
from petri_tss.formats.pnml.labels import (
    OUR_TOOL,
    Dialect,
    children,
    class_counts,
    content_of,
    described,
    marking_dependent,
    name_of,
    position_in,
    required,
)
from petri_tss.formats.pnml.routes import route_of
from petri_tss.formats.safe_xml import KEY
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net, Position
from petri_tss.wording import counted, listed, suggestion

_ARC_ATTRIBUTES = frozenset({"id", "source", "target"})
_SHORT_NUMBER = 19


class DrawnArc(NamedTuple):
    element: Element
    kind: ArcKind
    place: int
    transition: int
    weight: int


class NodeReader:
    """Builds a net from finished elements. `current` is the element that an error is about."""

    def __init__(self, budget: Budget, *, keep_arcs: bool = False) -> None:
        self._kept: list[tuple[Element, str, int]] | None = [] if keep_arcs else None
        self.builder = NetBuilder()
        self.extras = Extras(self.builder.omit)
        self.current: Element | None = None
        self.remarks: list[str] = []
        self._budget = budget
        self._nodes: dict[str, int] = {}  # a place's index, or the complement of a transition's
        self._references: dict[str, Element] = {}
        self._waiting: list[tuple[str | None, str, str, str, int]] = []  # arcs ahead of their ends
        self._routes: list[tuple[str, str, str, list[Position]]] = []
        self._final_markings: list[list[tuple[str, int]]] = [[]]
        self._classes: set[str] = set()  # of PIPE's tokens
        self._used_classes: set[str] = set()
        self._weightless = 0

    def place(self, element: Element) -> None:
        id = name = self._new_id(element)
        tokens = capacity = label = position = None
        for part in element:
            key = KEY[part.tag]
            if key == "name":
                label = name_of(part)
            elif key == "initialmarking":
                if tokens is not None:
                    raise InputError(f"{described(element)} has two initial markings")
                tokens = self._number(part, element, "marking") or 0
            elif key == "graphics":
                position = position or position_in(part)
            elif key == "capacity":
                capacity = self._number(part, element, "capacity") or None  # editors write 0 for no limit
            elif key == "finalmarking":
                self._final_markings[0].append((id, self._number(part, element, "final marking") or 0))
            elif key == "type":
                _check_plain(part, element)
            elif key == "toolspecific":
                name, label = _exact_names(part, name, label)
                for limit in children(part, "capacity"):
                    capacity = self._number(limit, element, "capacity")
                    capacity = capacity if part.get("tool") == OUR_TOOL else capacity or None
                self.extras.element(part, element)
            else:
                self.extras.element(part, element)
        if len(element.attrib) > 1:
            label = self._node_attributes(element) or label
        self._nodes[id] = self.builder.place(
            name, tokens or 0, label=label, capacity=capacity, position=position
        )

    def transition(self, element: Element) -> None:
        id = name = self._new_id(element)
        label = position = None
        silent = False
        for part in element:
            key = KEY[part.tag]
            if key == "name":
                label = name_of(part)
            elif key == "graphics":
                position = position or position_in(part)
            elif key == "type":
                _check_plain(part, element)
            else:
                name, label = _exact_names(part, name, label)
                silent = silent or _says_invisible(part)
                self.extras.element(part, element)
        if len(element.attrib) > 1:
            silent = silent or element.get("invisible", "").lower() == "true"
            label = self._node_attributes(element) or label
        self._nodes[id] = ~self.builder.transition(name, label=label, position=position, silent=silent)

    def reference(self, element: Element) -> None:
        required(element, "ref")
        for part in element:
            if KEY[part.tag] != "initialmarking":
                self.extras.element(part, element)
            elif self._number(part, element, "marking"):
                raise InputError(f"{described(element)} has tokens, which only the place itself can have")
        self._references[self._new_id(element)] = element

    def arc(self, element: Element) -> None:
        attributes = element.attrib
        try:
            source, target = attributes["source"], attributes["target"]
        except KeyError:
            source, target = required(element, "source"), required(element, "target")
        has_more_attributes = len(attributes) > 2 + ("id" in attributes)
        kind, weight = "normal", 1
        if len(element) or has_more_attributes:
            kind, weight = self._kind_and_weight(element, has_more_attributes)
            if kind in arc_kinds.LEFT_OUT:
                self.builder.omit(kind)
                return
            if weight and (route := route_of(element)):
                self._routes.append((source, target, kind, route))
        if self._kept is not None:
            self._kept.append((element, kind, weight))
        start, end = self._nodes.get(source), self._nodes.get(target)
        if start is None or end is None:
            self._waiting.append((attributes.get("id"), source, target, kind, weight))
        elif not self._join(start, end, kind, weight):
            raise _same_sort(element, start)

    def final_markings(self, element: Element) -> None:
        for marking in children(element, "marking"):
            places = children(marking, "place")
            self._final_markings.append(
                [(required(place, "idref"), self._number(place, element, "tokens") or 0) for place in places]
            )

    def finish(self, *, unfolded: bool, one_page: bool) -> Net:
        self._resolve_references()
        self._join_waiting_arcs()
        self.current = None
        self._add_final_markings()
        if one_page:
            self._add_bends()
        self.extras.finish(len(self.builder.transition_index))
        if self._weightless:
            self.remarks.append(f"left out {counted(self._weightless, 'arc')} of weight 0")
        net = self.builder.build(unfolded=unfolded or len(self._classes) > 1, budget=self._budget)
        # Each page has its own origin, so the positions of several would overlap.
        return (
            without_end_points(net) if one_page else replace(net, place_positions={}, transition_positions={})
        )

    def index_of(self, node: Element) -> int | None:
        """Among the places or the transitions, or None if the element is not a node of the net."""
        index = self._nodes.get(node.attrib["id"]) if "id" in node.attrib else None
        if index is None or KEY[node.tag] != ("transition" if index < 0 else "place"):
            return None
        return ~index if index < 0 else index

    def drawn_arcs(self) -> Iterator[DrawnArc]:
        """After `finish`, and with `keep_arcs`: each arc as the file has it, before parallel ones merge."""
        for element, kind, weight in self._kept or ():
            start, end = self._nodes[element.attrib["source"]], self._nodes[element.attrib["target"]]
            place, transition = (end, ~start) if start < 0 else (start, ~end)
            for role in _roles(kind, start < 0):
                yield DrawnArc(element, role, place, transition, weight)

    def _new_id(self, element: Element) -> str:
        id = required(element, "id")
        if id in self._nodes or id in self._references:
            raise InputError(f"there are two nodes with the id {excerpt(id)}")
        return id

    def _node_attributes(self, element: Element) -> str | None:
        for name, value in element.attrib.items():
            self.extras.attribute(name, value, element)
        return element.get("name")

    def _kind_and_weight(self, arc: Element, has_more_attributes: bool) -> tuple[str, int]:
        spellings, inscriptions = [], []
        for part in arc:
            key = KEY[part.tag]
            if key == "inscription":
                inscriptions.append(part)
            elif key in arc_kinds.KIND_LABELS:
                spellings.append(content_of(part, arc))
            elif key != "graphics":
                if key == "toolspecific":
                    spellings += arc_kinds.spellings_in_tool_data(part, arc)
                self.extras.element(part, arc)
        if has_more_attributes:
            for name, value in arc.attrib.items():
                if name.lower() in arc_kinds.KIND_LABELS:
                    spellings.append(value)
                elif name == "weight":
                    inscriptions.append(Element(name, value=value))
                elif name not in _ARC_ATTRIBUTES:
                    self.extras.attribute(name, value, arc)
        kind = arc_kinds.kind_of(arc, spellings) if spellings else "normal"
        if not inscriptions or kind == "reset":
            return kind, 1
        weight = self._number(inscriptions[0], arc, "weight")
        if len(inscriptions) > 1 and any(
            self._number(other, arc, "weight") != weight for other in inscriptions
        ):
            raise InputError(f"{described(arc)} has several weights")
        if weight == 0 and kind == "inhibitor":
            if not children(inscriptions[0], "value"):
                raise InputError(f"the inhibitor {described(arc)} has weight 0, so it would always inhibit")
            return kind, 1  # PIPE's inhibitor arcs test for emptiness, and store a dummy
        self._weightless += weight == 0
        return kind, 1 if weight is None else weight

    def _number(self, label: Element, owner: Element, noun: str) -> int | None:
        text = content_of(label, owner)
        if text.isdecimal() and text.isascii() and len(text) < _SHORT_NUMBER:
            return int(text)
        if not text:
            return None
        what = f"the {noun} of {described(owner)}"
        if noun == "weight" and text in self._nodes:
            raise marking_dependent(text, what)
        counts = class_counts(text, what)
        if "," in text:
            self._classes.update(counts)
            self._used_classes.update(+counts)
            if len(self._used_classes) > 1:
                raise Dialect("pipe", label)
        return counts.total()

    def _join(self, start: int, end: int, kind: str, weight: int) -> bool:
        if (start < 0) == (end < 0):
            return False
        place, transition = (end, ~start) if start < 0 else (start, ~end)
        for role in _roles(kind, start < 0):
            self.builder.connect(role, place, transition, weight)
        return True

    def _resolve_references(self) -> None:
        for id in self._references:
            self._budget.check()
            chain: dict[str, Element] = {}
            while id not in self._nodes:
                if id in chain:
                    raise InputError(f"the references {listed(list(map(excerpt, chain)), 5)} form a cycle")
                if id not in self._references:
                    raise InputError(f"a reference node refers to {excerpt(id)}, which does not exist")
                self.current = chain[id] = self._references[id]
                id = self.current.attrib["ref"]
            for name, self.current in chain.items():
                if (KEY[self.current.tag] == "referenceplace") != (self._nodes[id] >= 0):
                    raise InputError(f"{described(self.current)} refers to a node of the other sort")
                self._nodes[name] = self._nodes[id]

    def _join_waiting_arcs(self) -> None:
        for count, (id, source, target, kind, weight) in enumerate(self._waiting):
            if not count % 4096:
                self._budget.check()
            start, end = self._nodes.get(source), self._nodes.get(target)
            if start is None or end is None or not self._join(start, end, kind, weight):
                self.current = arc = Element(
                    "arc", {} if id is None else {"id": id}, source=source, target=target
                )
                if start is not None and end is not None:
                    raise _same_sort(arc, start)
                missing = source if start is None else target
                hint = (
                    suggestion(missing, self._nodes)
                    if len(self._nodes) < 10_000 and len(missing) < 200
                    else ""
                )
                raise InputError(f"{described(arc)} is dangling: there is no node {excerpt(missing)}{hint}")
        self._waiting.clear()

    def _add_bends(self) -> None:
        for source, target, kind, route in self._routes:
            start, end = self._nodes[source], self._nodes[target]
            place, transition = (end, ~start) if start < 0 else (start, ~end)
            for role in _roles(kind, start < 0):
                forward = (role == "output") == (start < 0)
                self.builder.bend(role, place, transition, route if forward else route[::-1])

    def _add_final_markings(self) -> None:
        places = list(self.builder.place_index)
        for entries in self._final_markings:
            tokens: Counter[str] = Counter()
            for id, count in entries:
                if self._nodes.get(id, -1) >= 0:
                    tokens[places[self._nodes[id]]] += count
                elif count:
                    self.remarks.append(
                        f"left out a final marking that names the unknown place {excerpt(id)}"
                    )
                    break
            else:
                if tokens.total():  # ProM and pm4py write an empty marking where there is none
                    self.builder.final_marking(tokens)


def _roles(kind: str, from_transition: bool) -> tuple[ArcKind, ...]:
    if kind == "normal":
        return ("output",) if from_transition else ("input",)
    return ("input", "output") if kind == "both" else (cast(ArcKind, kind),)


def _says_invisible(part: Element) -> bool:
    """ProM and pm4py mark the activity, and their stochastic nets have a property."""
    if "$invisible$" in part.get("activity", ""):
        return True
    flags = [inner for inner in (part, *part) if "invisible" in (KEY[inner.tag], inner.get("key"))]
    return any(name_of(flag).lower() == "true" for flag in flags)


def _same_sort(arc: Element, start: int) -> InputError:
    return InputError(f"{described(arc)} joins two {'transitions' if start < 0 else 'places'}")


def _check_plain(node_type: Element, node: Element) -> None:
    if "domain" in node_type.attrib:
        raise Dialect("snakes", node_type)
    if children(node_type, "structure"):
        raise Dialect("high_level", node_type)
    name = content_of(node_type, node)
    if name.lower() in ("xor", "store"):
        raise Dialect("yasper", node_type)
    if name.lower() not in ("", "and", "channel", "normal"):
        raise UnsupportedError(f"{described(node)} is of the type {excerpt(name)}, which is not understood")


def _exact_names(data: Element, id: str, label: str | None) -> tuple[str, str | None]:
    """Our writer keeps, percent-encoded, the names that XML's rules made it alter."""
    if data.get("tool") != OUR_TOOL:
        return id, label
    from urllib.parse import unquote

    exact = {KEY[part.tag]: unquote(part.text or "") for part in data}
    return exact.get("id", id), exact.get("label", label)
