"""GreatSPN's projects (.PNPRO). Each <gspn> page is a net of its own."""

from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.choice import chosen_index
from petri_tss.formats.editors.constants import Constants
from petri_tss.formats.editors.cursors import Elements
from petri_tss.formats.editors.drawing import arc_ends, draw_arc, point
from petri_tss.formats.limits import excerpt
from petri_tss.formats.source import Source
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net, Position
from petri_tss.wording import listed

_PIXELS = 20  # to the editor's unit, which is a place's radius
_COMPOSITIONS = ("algebra", "algebra2", "multinet", "unfolding")
_NODES = ("place", "transition", "constant", "template", "color-class", "color-var", "text-box")


def read(source: Source, choice: str | None) -> Net:
    document = Elements(source)
    pages = document.root.findall("gspn")
    if not pages:
        raise UnsupportedError("this GreatSPN project has no page with a net")
    names = [page.get("name", "") for page in pages]
    page = pages[0 if choice is None else chosen_index(choice, list(zip(names, names, strict=True)))]
    templates = _templates(document.root, page)
    definitions = {node.get("name", ""): node.get("value", "") for node in page.iterfind("nodes/constant")}
    constants = Constants(definitions | templates)
    with document.reading():
        _check_nodes(document, page)
        net = _plain_net(document, page, constants)
    if len(pages) > 1 and choice is None:
        offered = list(map(excerpt, names))
        source.warn(
            f"took the first of {len(pages)} nets, {offered[0]}; --net chooses among {listed(offered, 10)}"
        )
    if any(other.tag in _COMPOSITIONS for other in document.root) and choice is None:
        source.warn("the pages that compose or unfold nets are not read; export such a page as PNML")
    if bound := [f"{name} = {value}" for name, value in constants.used.items() if name in templates]:
        source.warn(
            f"templates have no value of their own; took {listed(bound, 10)}, as last set in the editor"
        )
    return net


def _templates(project: Element, page: Element) -> dict[str, str]:
    """Each template's last binding, or else the single value that a page of measures gives it."""
    assigned = {
        assignment.get("varname"): assignment.get("single-val", "")
        for measures in reversed(project.findall("measures"))
        if measures.get("gspn-name") == page.get("name")
        for assignment in measures.iterfind("assignments/assignment")
        if assignment.get("bind-model", "SINGLE_VALUE") == "SINGLE_VALUE"
    }
    return {
        node.get("name", ""): node.get("last-binding", "").strip() or assigned.get(node.get("name"), "")
        for node in page.iterfind("nodes/template")
    }


def _check_nodes(document: Elements, page: Element) -> None:
    names = set()
    for node in document.each(page.iterfind("nodes/*")):
        name = node.get("name", "")
        if node.tag not in _NODES:
            raise UnsupportedError(f"<{node.tag[:60]}> is not understood in a net")
        if node.get("type", "").startswith("CONT"):
            raise UnsupportedError(f"{node.tag} {excerpt(name)} is continuous; only discrete nets are read")
        if node.tag != "text-box":
            if not name or name in names:
                raise InputError(f"each node needs a name of its own, and this one has {excerpt(name)}")
            names.add(name)
    for edge in document.each(page.iterfind("edges/*")):
        if edge.tag != "arc" or arc_kind(edge) not in ("input", "output", "inhibitor"):
            raise UnsupportedError(f"<{edge.tag[:60]}> of kind {excerpt(arc_kind(edge))} is not understood")


def _plain_net(document: Elements, page: Element, constants: Constants) -> Net:
    builder = NetBuilder(page.get("name") or document.source.stem)
    for node in document.each(page.iterfind("nodes/place")):
        name = node.get("name", "")
        if node.get("domain", "").strip():
            raise UnsupportedError(f"this is a coloured net: place {excerpt(name)} has a colour domain")
        tokens = constants.amount(node.get("marking", "").strip() or "0", f"the marking of {excerpt(name)}")
        builder.place(name, tokens, position=centre(node))
    for node in page.iterfind("nodes/transition"):
        builder.transition(node.get("name", ""), position=centre(node))
        if node.get("guard", "").strip() not in ("", "True"):
            builder.omit("guards")
    for feature in timing(page):
        builder.omit(feature)
    for arc in document.each(page.iterfind("edges/arc")):
        tail, head = arc.get("tail", ""), arc.get("head", "")
        ends = arc_ends(builder, tail, head)
        if (ends[0] == "output") != (arc_kind(arc) == "output"):
            raise InputError(f"an {arc_kind(arc)} arc cannot run from {excerpt(tail)} to {excerpt(head)}")
        what = f"the weight from {excerpt(tail)} to {excerpt(head)}"
        weight = constants.amount(inscription(arc) or "1", what)
        draw_arc(builder, ends, weight, route(arc), "inhibitor" if arc_kind(arc) == "inhibitor" else None)
    return builder.build(budget=document.source.budget)


def arc_kind(arc: Element) -> str:
    return arc.get("kind", arc.get("type", "")).lower()  # version 100 has the longer names


def inscription(arc: Element) -> str:
    return arc.get("mult", arc.get("multiplicity", "")).strip()


def route(arc: Element) -> list[Position | None]:
    return [point(bend.get("x"), bend.get("y"), _PIXELS) for bend in arc.iterfind("point")]


def centre(node: Element) -> Position | None:
    """The file has the corner of a node's box."""
    width = 2 if node.tag == "place" else 0.3 if node.get("type") == "IMM" else 0.9
    return point(node.get("x"), node.get("y"), _PIXELS, (width / 2, 1))


def timing(page: Element) -> list[str]:
    """What is lost of the transitions' types. An immediate one has priority over the timed ones."""
    levels = {
        node.get("priority", "1") if node.get("type") == "IMM" else None
        for node in page.iterfind("nodes/transition")
    }
    return ["time"] * (None in levels) + ["priorities"] * (len(levels) > 1)
