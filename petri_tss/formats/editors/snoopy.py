"""Snoopy's discrete nets. Coarse nodes only arrange the drawing: edges join the nodes inside them."""

from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.choice import only_net
from petri_tss.formats.editors.constants import Constants
from petri_tss.formats.editors.cursors import Elements, text_of
from petri_tss.formats.editors.drawing import Ends, draw_arc, point
from petri_tss.formats.limits import excerpt
from petri_tss.formats.names import Names
from petri_tss.formats.source import Source
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net, Position
from petri_tss.wording import listed

_UNTIMED = ("Petri Net", "Extended Petri Net")
_TIMED = tuple(
    f"{kind} Petri Net" for kind in ("Time", "Stochastic", "Hybrid", "Fuzzy Stochastic", "Fuzzy Hybrid")
)
_NOT_NODES = ("Parameter", "LookupTable", "Comment")
_EDGES: dict[str, ArcKind | None] = {
    "Edge": None,
    "Self-modifying arc": None,  # an early name
    "Read Edge": "read",
    "Equal Edge": "read",
    "Inhibitor Edge": "inhibitor",
    "Reset Edge": "reset",
}


def read(source: Source, choice: str | None) -> Net:
    document = Elements(source)
    net_class = "".join(element.get("name", "") for element in document.root.iterfind("netclass"))
    if net_class.startswith("Colored"):
        raise UnsupportedError(
            "this is a coloured net from Snoopy; export it to an uncoloured class, or unfolded as ANDL"
        )
    if net_class not in _UNTIMED + _TIMED:
        raise UnsupportedError(f"Snoopy's class {excerpt(net_class)} is not read; its discrete nets are")
    reader = _Reader(document)
    with document.reading():
        reader.nodes()
        reader.edges()
    if net_class in _TIMED:
        reader.builder.omit("time")
    reader.remark()
    return only_net(reader.builder.build(budget=source.budget), choice)


class _Reader:
    def __init__(self, document: Elements) -> None:
        self.builder = NetBuilder(document.source.stem)
        self._document = document
        self._names = Names()
        self._places: dict[str, int] = {}  # by the file's ids
        self._transitions: dict[str, int] = {}
        self._coarse: set[str] = set()
        self._fixed: dict[int, str] = {}
        self._shapes: set[str | None] = set()  # the one that we draw, of each node
        self._value_lists = {
            _attribute(constant, "Name"): values
            for group in reversed(document.root.findall("metadataclasses/metadataclass"))
            if group.get("name", "").startswith("Constant Class")
            for constant in group.iterfind("metadata")
            for values in constant.iterfind("attribute[@name='ValueList']/colList")
        }
        definitions = {name: _selected(values) for name, values in self._value_lists.items()}
        self._constants = Constants(definitions, self.builder.place_index)
        pages = {shape.get("net") for shape in document.root.iterfind("nodeclasses/*/node/graphics/graphic")}
        self._one_page = len(pages) <= 1

    def nodes(self) -> None:
        for group in self._document.root.iterfind("nodeclasses/nodeclass"):
            kind = group.get("name", "")
            logical: dict[str, tuple[int, str]] = {}
            for node in self._document.each(group.iterfind("node")):
                id = node.get("id", "")
                if id in self._places or id in self._transitions or id in self._coarse:
                    raise InputError(f"there are two nodes with the id {excerpt(id)}")
                if kind.startswith("Coarse"):
                    self._coarse.add(id)
                elif "Continuous" in kind:
                    name = excerpt(_attribute(node, "Name"))
                    raise UnsupportedError(f"{name} is continuous; only discrete nets are read")
                elif kind == "Place" or kind.endswith("Transition"):
                    indices = self._places if kind == "Place" else self._transitions
                    indices[id] = self._shared_node(node, kind, logical)
                elif kind not in _NOT_NODES:
                    raise UnsupportedError(f"nodes of the class {excerpt(kind)} are not understood")

    def edges(self) -> None:
        for group in self._document.root.iterfind("edgeclasses/edgeclass"):
            kind = group.get("name", "")
            for edge in self._document.each(group.iterfind("edge")):
                if self._coarse.intersection((edge.get("source"), edge.get("target"))):
                    self.builder.omit("edges that stop at a coarse node")
                elif kind in _EDGES:
                    self._edge(edge, kind)
                elif kind != "Modifier Edge":  # which only lets a rate use the place
                    raise UnsupportedError(f"edges of the class {excerpt(kind)} are not understood")

    def remark(self) -> None:
        warn, used = self._document.source.warn, self._constants.used
        if varied := [name for name in used if len(set(_values(self._value_lists[name])) - {""}) > 1]:
            taken = listed([f"{name} = {used[name]}" for name in varied], 10)
            warn(f"the constants have several value sets; took the selected one, with {taken}")
        if self._fixed:
            names = listed(list(map(excerpt, self._fixed.values())), 10)
            warn(f"fixed places never change, so their arcs only test them: {names}")

    def _shared_node(self, node: Element, kind: str, logical: dict[str, tuple[int, str]]) -> int:
        """Logical nodes of one name are one node."""
        name, marking = _attribute(node, "Name"), _marking(node)
        if not name or _attribute(node, "Logic") != "1":
            return self._node(node, kind)
        if name not in logical:
            logical[name] = self._node(node, kind), marking
        if logical[name][1] != marking:
            raise InputError(f"the copies of the logical place {excerpt(name)} have different markings")
        return logical[name][0]

    def _node(self, node: Element, kind: str) -> int:
        name = _attribute(node, "Name")
        id = self._names.fresh(name or ("p" if kind == "Place" else "t") + _attribute(node, "ID"))
        position = None
        if self._one_page and (shape := node.find("graphics/graphic")) is not None:
            position = point(shape.get("x"), shape.get("y"))
            self._shapes.add(shape.get("id"))
        if kind != "Place":
            if kind == "Immediate Transition":
                self.builder.omit("priorities")
            return self.builder.transition(id, label=name, position=position)
        tokens = self._constants.amount(_marking(node), f"the marking of place {excerpt(id)}")
        place = self.builder.place(id, tokens, label=name, position=position)
        if _attribute(node, "Fixed") == "1":
            self._fixed[place] = id
        return place

    def _edge(self, edge: Element, edge_class: str) -> None:
        ends = direction, place, transition = self._ends(edge)
        kind = _EDGES[edge_class]
        if kind and direction == "output":
            raise InputError(f"an edge of the class {excerpt(edge_class)} must start at a place")
        text = _attribute(edge, "Multiplicity") or _attribute(edge, "Equation") or "1"
        weight = 1 if kind == "reset" else self._constants.amount(text, "the weight of an edge")
        if place in self._fixed:
            if direction == "output" or kind == "reset":
                return
            kind = kind or "read"
        draw_arc(self.builder, ends, weight, self._route(edge), kind)
        if edge_class == "Equal Edge":
            self.builder.connect("inhibitor", place, transition, weight + 1)

    def _ends(self, edge: Element) -> Ends:
        source, target = edge.get("source", ""), edge.get("target", "")
        if source in self._places and target in self._transitions:
            return "input", self._places[source], self._transitions[target]
        if source in self._transitions and target in self._places:
            return "output", self._places[target], self._transitions[source]
        raise InputError(
            f"the edge from {excerpt(source)} to {excerpt(target)} does not join a place and a transition"
        )

    def _route(self, edge: Element) -> list[Position | None]:
        for line in edge.iterfind("graphics/graphic"):
            if {line.get("source"), line.get("target")} <= self._shapes:
                return [point(bend.get("x"), bend.get("y")) for bend in line.findall("points/point")[1:-1]]
        return []


def _attribute(element: Element, name: str) -> str:
    return text_of(element, f"attribute[@name='{name}']")


def _marking(place: Element) -> str:
    """Early stochastic nets have a list of markings, and no constants."""
    markings = place.find("attribute[@name='MarkingList']/colList")
    return (_attribute(place, "Marking") if markings is None else _selected(markings)) or "0"


def _values(table: Element) -> list[str]:
    return [text_of(row, "colList_col[@nr='1']") for row in table.iterfind("colList_body/colList_row")]


def _selected(table: Element) -> str:
    """The value in the selected set. An empty one stands for the first set's."""
    values = {str(row): value for row, value in enumerate(_values(table))}
    return values.get(table.get("active_row", "0")) or values.get("0", "")
