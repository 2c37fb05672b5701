"""GreatSPN's projects (.PNPRO). Each <gspn> page is a net of its own."""

from xml.etree.ElementTree import Element

from petri_tss.errors import UnsupportedError
from petri_tss.formats.choice import chosen_index
from petri_tss.formats.editors.constants import Constants
from petri_tss.formats.editors.cursors import Elements
from petri_tss.formats.editors.greatspn_page import Page
from petri_tss.formats.limits import excerpt
from petri_tss.formats.source import Source
from petri_tss.net.model import Net
from petri_tss.wording import listed

_COMPOSITIONS = ("algebra", "algebra2", "multinet", "unfolding")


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
        if any(place.get("domain", "").strip() for place in page.iterfind("nodes/place")):
            from petri_tss.formats.editors.greatspn_colours import unfolded_net

            net = unfolded_net(document, page, constants)
        else:
            net = _plain_net(Page(document, page), constants)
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


def _plain_net(page: Page, constants: Constants) -> Net:
    for node, marking, what in page.places():
        page.add_place(node, constants.amount(marking, what))
    for _ in page.transitions():
        page.builder.omit("guards")
    for arc, ends, inscription, what in page.arcs():
        page.add_arc(arc, ends, constants.amount(inscription, what))
    return page.net()
