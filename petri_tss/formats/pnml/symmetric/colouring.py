"""Takes the sorts and terms out of a net, so that the rest reads as a drawing, and then unfolds it."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.pnml.labels import children, coloured, described, name_of, take
from petri_tss.formats.pnml.nodes import DrawnArc, NodeReader
from petri_tss.formats.pnml.symmetric.declarations import Declarations, only_child
from petri_tss.formats.pnml.symmetric.terms import TermReader
from petri_tss.formats.safe_xml import KEY, lines_of
from petri_tss.formats.source import Source
from petri_tss.net.coloured import terms
from petri_tss.net.coloured.model import ColouredArc, ColouredNet
from petri_tss.net.coloured.sorts import BOOLEAN, DOT, Sort, size_of
from petri_tss.net.coloured.terms import Term
from petri_tss.net.coloured.unfolding import unfold
from petri_tss.net.model import Net

_LABELS = {
    "place": ("type", "hlinitialmarking"),
    "transition": ("condition",),
    "arc": ("hlinscription",),
    **dict.fromkeys(("net", "page"), ("declaration",)),
}


class Colouring:
    """Make it while `root` is as it was read, so that it can tell the line of an element."""

    def __init__(
        self, root: Element, nets: list[Element], source: Source, numbers: Mapping[str, str]
    ) -> None:
        self._source = source
        self._in_order = list(root.iter())
        self._declarations = Declarations(
            [*nets, *(children(root, "declaration") if root not in nets else ())]
        )
        self._terms = TermReader(self._declarations, numbers, len(self._in_order), source.budget)
        self._labels: dict[tuple[Element, str], list[Element]] = {}
        self._nodes: list[Element] = []

    def take_labels(self, net: Element) -> None:
        for element in list(net.iter()):
            for key in _LABELS.get(KEY[element.tag], ()):
                self._labels[element, key] = take(element, key)
            if KEY[element.tag] in ("place", "transition"):
                self._nodes.append(element)

    def __call__(self, drawing: Net, reader: NodeReader) -> Net:
        try:
            net = self._coloured_net(drawing, reader)
        except InputError as error:
            raise type(error)(error.cause, None, self._line(self._declarations.current)) from None
        return unfold(net, self._source.budget)

    def _coloured_net(self, drawing: Net, reader: NodeReader) -> ColouredNet:
        sorts, markings, guards = [DOT] * len(drawing.places), {}, {}
        for node in self._nodes:
            self._declarations.current = node
            if (index := reader.index_of(node)) is None:
                continue
            if KEY[node.tag] == "transition":
                conditions = self._structures(node, "condition")
                guards[index] = terms.And([self._term(each, BOOLEAN) for each in conditions])
                continue
            if (sort := self._structure(node, "type")) is not None:
                sorts[index] = self._declarations.sort(sort)
            if (marking := self._marking(node, sorts[index], drawing.marking[index])) is not None:
                markings[index] = marking
        arcs = [
            ColouredArc(arc.kind, arc.place, arc.transition, self._inscription(arc, sorts[arc.place]))
            for arc in reader.drawn_arcs()
        ]
        return ColouredNet(drawing, sorts, arcs, markings, guards)

    def _marking(self, place: Element, sort: Sort, plain: int) -> Term | None:
        structure = self._structure(place, "hlinitialmarking")
        if structure is None:
            return _uncoloured(plain, sort, place) if plain else None
        if plain:
            raise InputError(f"{described(place)} has two initial markings")
        return self._term(structure, sort)

    def _inscription(self, arc: DrawnArc, sort: Sort) -> Term:
        self._declarations.current = arc.element
        structure = self._structure(arc.element, "hlinscription")
        if arc.kind == "reset":
            return terms.All(sort)
        if structure is not None:
            if arc.weight != 1:
                raise InputError(f"{described(arc.element)} has several weights")
            return self._term(structure, sort)
        if arc.kind != "inhibitor" or size_of(sort) == 1:
            return _uncoloured(arc.weight, sort, arc.element)
        if arc.weight > 1:
            raise UnsupportedError(
                f"the inhibitor {described(arc.element)} counts {arc.weight} tokens over all colours, "
                "which no arc of the unfolding can do"
            )
        return terms.All(sort)

    def _term(self, structure: Element, sort: Sort) -> Term:
        outer, self._declarations.current = self._declarations.current, structure
        term = terms.of_sort(self._terms.term(structure, sort), sort)
        self._declarations.current = outer
        return term

    def _structures(self, owner: Element, key: str) -> list[Element]:
        """A label's meaning is in its structure. Its text is for people, in a syntax of each tool's own."""
        found: list[Element] = []
        for label in self._labels.get((owner, key), ()):
            if structures := [each for each in children(label, "structure") if len(each)]:
                found += map(only_child, structures)
            elif name_of(label) not in ("", "true" if key == "condition" else ""):
                raise coloured(f"the <{label.tag}> of {described(owner)} has text but no <structure>")
        return found

    def _structure(self, owner: Element, key: str) -> Element | None:
        found = self._structures(owner, key)
        if len(found) > 1:
            raise InputError(f"{described(owner)} has several <{key}>")
        return found[0] if found else None

    def _line(self, element: Element | None) -> int | None:
        if element is None:
            return None
        alike = [each for each in self._in_order if (each.tag, each.attrib) == (element.tag, element.attrib)]
        lines = lines_of(self._source, element)
        return lines[alike.index(element)] if element in alike and len(lines) == len(alike) else None


def _uncoloured(count: int, sort: Sort, owner: Element) -> Term:
    if count and size_of(sort) != 1:
        raise InputError(f"{described(owner)} does not say which colours its tokens have")
    return terms.Scaled(count, terms.All(sort))
