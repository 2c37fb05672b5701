"""CPN Tools' nets whose tokens are all alike. Each substitution transition gets its own copy of its page."""

import math
import re
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.choice import only_net
from petri_tss.formats.editors.cpn_declarations import Declarations
from petri_tss.formats.editors.cursors import Elements, text_of
from petri_tss.formats.editors.drawing import draw_arc, point
from petri_tss.formats.limits import excerpt
from petri_tss.formats.names import Names
from petri_tss.formats.source import Source
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net, Position

_ORIENTATIONS: dict[str, tuple[ArcKind, ...]] = {
    "ptot": ("input",),
    "ttop": ("output",),
    "bothdir": ("input", "output"),
    "inhibitor": ("inhibitor",),
    "reset": ("reset",),
}
_LEFT_OUT = {"cond": "guards", "time": "time", "code": "code segments", "priority": "priorities"}
_DEFAULTS = ("", "[]", "true", "[true]", "P_NORMAL")
_MOST_ELEMENTS = 2_000_000  # in all copies of pages, which can double at each level


def read(source: Source, choice: str | None) -> Net:
    document = Elements(source)
    reader = _Reader(document)
    with document.reading():
        reader.net()
    return only_net(reader.builder.build(budget=source.budget), choice)


class _Reader:
    def __init__(self, document: Elements) -> None:
        self.builder = NetBuilder(document.source.stem)
        self._document = document
        self._declarations = Declarations(document.root, self.builder)
        self._pages = _by_id(document.root, "cpnet/page")
        self._names = Names()
        self._fusion_sets = {
            member.get("idref"): fusion
            for fusion in document.root.iterfind("cpnet/fusion")
            for member in fusion.iterfind("fusion_elm")
        }
        self._fused: dict[Element, tuple[int, int]] = {}  # each set's place and tokens
        self._sizes: dict[str, int | None] = {}

    def net(self) -> None:
        if not self._pages:
            raise InputError("this file from CPN Tools has no page with a net")
        if sum(self._size(id, 0) for id in self._pages) > _MOST_ELEMENTS:
            raise UnsupportedError(
                f"the copies of its pages pass the limit of {_MOST_ELEMENTS:,} nodes and arcs"
            )
        subpages = {sub.get("subpage") for sub in self._document.root.iterfind("cpnet/page/trans/subst")}
        for id, page in self._pages.items():
            if id not in subpages:
                self._page(page, _name(page.find("pageattr"), "name"), {})

    def _size(self, id: str, depth: int) -> int:
        """The elements of a page and of all below it."""
        if id not in self._pages:
            raise InputError(f"a substitution transition names the page {excerpt(id)}, which does not exist")
        if depth > limits.MAX_DEPTH:
            raise limits.too_deep()
        if id not in self._sizes:
            self._sizes[id] = None
            below = self._pages[id].iterfind("trans/subst")
            self._sizes[id] = len(self._pages[id]) + sum(
                self._size(sub.get("subpage", ""), depth + 1) for sub in below
            )
        if (size := self._sizes[id]) is None:
            raise InputError(f"the page {excerpt(id)} contains itself")
        return size

    def _page(self, page: Element, path: str, sockets: dict[str, int]) -> None:
        """`sockets` has the place that each port of this copy stands for."""
        prefix = f"{path}." if len(self._pages) > 1 and path else ""
        nodes = _by_id(page, "place") | _by_id(page, "trans")
        places, transitions = {}, {}
        for node in self._document.each(page.iterfind("place")):
            id = node.get("id", "")
            if id in sockets and id in self._fusion_sets:
                raise UnsupportedError("a port that is also in a fusion set is not supported")
            places[id] = sockets[id] if id in sockets else self._place(node, prefix)
        for node in page.iterfind("trans"):
            self._document.current = node
            if (substitution := node.find("subst")) is None:
                transitions[node.get("id")] = self._transition(node, prefix)
            else:
                subpage = self._pages[substitution.get("subpage", "")]
                self._page(subpage, _name(node), _sockets(substitution, subpage, places))
        for arc in self._document.each(page.iterfind("arc")):
            place, transition = (_name(arc.find(end), "idref") for end in ("placeend", "transend"))
            if place not in places or transition not in nodes or nodes[transition].tag != "trans":
                raise InputError("the arc does not join a place and a transition of its page")
            if transition in transitions:  # the arcs of a substitution transition only show its sockets
                self._arc(arc, nodes[place], nodes[transition], places[place], transitions[transition])
        if page.find("constraint") is not None:
            self.builder.omit("Declare constraints")

    def _place(self, node: Element, prefix: str) -> int:
        name = _name(node)
        what = f"the marking of place {excerpt(name)}"
        tokens = self._declarations.count(text_of(node, "initmark/text") or "empty", node, what)
        fusion = self._fusion_sets.get(node.get("id"))
        if fusion is not None and fusion in self._fused:
            if self._fused[fusion][1] != tokens:
                raise InputError(
                    f"the places of the fusion set {excerpt(_name(fusion, 'name'))} differ in marking"
                )
            return self._fused[fusion][0]
        place = self.builder.place(self._id(node, prefix), tokens, label=name, position=self._position(node))
        if fusion is not None:
            self._fused[fusion] = place, tokens
        return place

    def _transition(self, node: Element, prefix: str) -> int:
        for tag, feature in _LEFT_OUT.items():
            if text_of(node, f"{tag}/text") not in _DEFAULTS:
                self.builder.omit(feature)
        return self.builder.transition(
            self._id(node, prefix), label=_name(node), position=self._position(node)
        )

    def _arc(
        self, arc: Element, place_node: Element, transition_node: Element, place: int, transition: int
    ) -> None:
        orientation = arc.get("orientation", "")
        if orientation.lower() not in _ORIENTATIONS:
            raise UnsupportedError(
                f"the arc has the orientation {excerpt(orientation)}, which is not understood"
            )
        route = list(filter(None, map(self._position, arc.iterfind("bendpoint"))))
        start, end = self._position(place_node), self._position(transition_node)
        if route and start and end:  # the order of the bends depends on how the arc was drawn
            route = min(route, route[::-1], key=lambda r: math.dist(start, r[0]) + math.dist(r[-1], end))
        what = f"the inscription between {excerpt(_name(place_node))} and {excerpt(_name(transition_node))}"
        for kind in _ORIENTATIONS[orientation.lower()]:
            weight = 1  # an inhibitor arc tests for emptiness
            if kind in ("input", "output"):
                weight = self._declarations.count(text_of(arc, "annot/text") or "1", place_node, what)
            draw_arc(
                self.builder, (kind, place, transition), weight, route[::-1] if kind == "output" else route
            )

    def _id(self, node: Element, prefix: str) -> str:
        return self._names.fresh(prefix + (_name(node) or node.get("id", "")))

    def _position(self, element: Element) -> Position | None:
        """The editor's vertical axis points up."""
        spot = element.find("posattr")
        if len(self._pages) > 1 or spot is None or (position := point(spot.get("x"), spot.get("y"))) is None:
            return None
        return position[0], 0 - position[1]


def _sockets(substitution: Element, subpage: Element, places: dict[str, int]) -> dict[str, int]:
    ports, sockets = _by_id(subpage, "place"), {}
    for pair in re.findall(r"\(\s*([^\s,()]+)\s*,\s*([^\s,()]+)\s*\)", substitution.get("portsock", "")):
        port, socket = pair if pair[0] in ports else pair[::-1]
        if port not in ports or socket not in places or port in sockets:
            raise InputError(f"{excerpt(port)} and {excerpt(socket)} are not a port and its one socket")
        sockets[port] = places[socket]
    return sockets


def _by_id(parent: Element, path: str) -> dict[str, Element]:
    elements = parent.findall(path)
    by_id = {element.get("id", ""): element for element in elements}
    if len(by_id) < len(elements):
        raise InputError(f"two <{elements[0].tag}> elements have the same id")
    return by_id


def _name(element: Element | None, attribute: str = "") -> str:
    """An attribute, or else the text that is drawn in a node, on one line."""
    if element is None:
        return ""
    return " ".join((element.get(attribute, "") if attribute else text_of(element, "text")).split())
