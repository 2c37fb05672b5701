"""The files of PNEditor and of its descendants, Petrinator and Petriflow. Subnets are flattened."""

from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.choice import only_net
from petri_tss.formats.editors.cursors import Elements, text_of
from petri_tss.formats.editors.drawing import arc_ends, draw_arc, point
from petri_tss.formats.limits import MAX_DEPTH, excerpt, natural
from petri_tss.formats.source import Source
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net, Position

_KINDS: dict[str, ArcKind | None] = {
    "": None,
    "regular": None,
    "read": "read",
    "inhibitor": "inhibitor",
    "reset": "reset",
}


def read(source: Source, choice: str | None) -> Net:
    document = Elements(source)
    pages = [document.root, *document.root.iter("subnet")]
    one_page = sum(any(node.tag in ("place", "transition") for node in page) for page in pages) <= 1
    builder = NetBuilder(text_of(document.root, "title") or source.stem)
    if document.root.find("extends") is not None:
        raise UnsupportedError("this Petriflow process extends another, whose file is never opened")
    ids: set[str] = set()
    references: dict[str, str] = {}
    with document.reading():
        for node in document.each(node for page in pages for node in page):
            if node.tag not in ("place", "transition", "referencePlace"):
                continue
            id = text_of(node, "id")
            if not id or id in ids:
                raise InputError(f"each node needs an id of its own, and this one has {excerpt(id)}")
            ids.add(id)
            if node.tag == "referencePlace":
                references[id] = text_of(node, "connectedPlaceId")
            else:
                _node(builder, node, id, _position(node) if one_page else None)
        for arc in document.each(arc for page in pages for arc in page.iterfind("arc")):
            _arc(builder, arc, references, one_page)
    if any(action.text for action in document.root.iter("action")):
        builder.omit("actions")
    return only_net(builder.build(budget=source.budget), choice)


def _node(builder: NetBuilder, node: Element, id: str, position: Position | None) -> None:
    label = text_of(node, "label") or text_of(node, "title")
    if node.tag == "place":
        tokens = natural(text_of(node, "tokens") or "0", f"the marking of place {excerpt(label or id)}")
        builder.place(id, tokens, label=label, position=position)
        return
    builder.transition(id, label=label, position=position)
    if text_of(node, "timed") == "true" or node.find("trigger[@type='time']") is not None:
        builder.omit("time")
    if text_of(node, "guard") not in ("", "none"):
        builder.omit("guards")


def _arc(builder: NetBuilder, arc: Element, references: dict[str, str], one_page: bool) -> None:
    source, target = (_resolved(text_of(arc, end), references) for end in ("sourceId", "destinationId"))
    ends = arc_ends(builder, source, target)
    what = f"the arc from {excerpt(source)} to {excerpt(target)}"
    kind = text_of(arc, "type").lower()
    if kind == "variable" or text_of(arc, "reference"):
        raise UnsupportedError(f"the weight of {what} depends on the marking or on data")
    if kind not in _KINDS:
        raise UnsupportedError(f"{what} has the kind {excerpt(kind)}, which is not understood")
    if _KINDS[kind] and ends[0] == "output":
        raise InputError(f"{what} has the kind {excerpt(kind)}, so it must start at a place")
    weight = natural(text_of(arc, "multiplicity") or "1", f"the weight of {what}")
    route = [_position(bend) for bend in arc if bend.tag.lower() == "breakpoint" and one_page]
    draw_arc(builder, ends, weight, route, _KINDS[kind])


def _resolved(id: str, references: dict[str, str]) -> str:
    """A place has one reference in each subnet on the way to the arc."""
    for _ in range(MAX_DEPTH):
        if id not in references:
            return id
        id = references[id]
    raise InputError(f"the reference {excerpt(id)} leads to no place")


def _position(element: Element) -> Position | None:
    return point(element.findtext("x"), element.findtext("y"))
