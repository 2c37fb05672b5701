"""A coloured page of a GreatSPN project, unfolded."""

from xml.etree.ElementTree import Element

from petri_tss.formats.editors.constants import Constants
from petri_tss.formats.editors.cursors import Elements
from petri_tss.formats.editors.greatspn_classes import Declarations, sort_of
from petri_tss.formats.editors.greatspn_page import Page
from petri_tss.formats.editors.greatspn_terms import Terms
from petri_tss.net.coloured.model import ColouredArc, ColouredNet
from petri_tss.net.coloured.unfolding import unfold
from petri_tss.net.model import Net


def unfolded_net(document: Elements, element: Element, constants: Constants) -> Net:
    declarations = Declarations(document, element, constants)
    multisets = {
        node.get("name", ""): node.get("value", "")
        for node in element.iterfind("nodes/constant")
        if node.get("domain", "").strip()
    }
    terms, page = Terms(declarations, constants, multisets), Page(document, element)
    domains, markings, guards, arcs = [], {}, {}, []
    for node, marking, what in page.places():
        domains.append(declarations.domain(node.get("domain", "").strip()))
        markings[page.add_place(node, 0)] = terms.tokens(marking, domains[-1], what)
    for transition, guard, what in page.transitions():
        guards[transition] = terms.guard(guard, what)
    for node, (kind, place, transition), inscription, what in page.arcs():
        arcs.append(ColouredArc(kind, place, transition, terms.tokens(inscription, domains[place], what)))
        page.add_arc(node, (kind, place, transition), 1)
    net = ColouredNet(page.net(), list(map(sort_of, domains)), arcs, markings, guards)
    return unfold(net, document.source.budget)
