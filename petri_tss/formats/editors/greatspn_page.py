"""The nodes and arcs on a page of a GreatSPN project, whose expressions the caller evaluates."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.editors.cursors import Elements
from petri_tss.formats.editors.drawing import Ends, arc_ends, draw_arc, point
from petri_tss.formats.limits import excerpt
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net, Position

_PIXELS = 20  # to the editor's unit, which is a place's radius
_NODES = ("place", "transition", "constant", "template", "color-class", "color-var", "text-box")


class Page:
    """Each expression comes with the words that name it in an error."""

    def __init__(self, document: Elements, page: Element) -> None:
        self.builder = NetBuilder(page.get("name") or document.source.stem)
        self._document = document
        self._page = page
        self._check_nodes()

    def places(self) -> Iterator[tuple[Element, str, str]]:
        for node in self._document.each(self._page.iterfind("nodes/place")):
            yield (
                node,
                node.get("marking", "").strip() or "0",
                f"the marking of {excerpt(node.get('name', ''))}",
            )

    def add_place(self, node: Element, tokens: int) -> int:
        return self.builder.place(node.get("name", ""), tokens, position=_centre(node))

    def transitions(self) -> Iterator[tuple[int, str, str]]:
        """Adds them, and yields those that have a guard."""
        levels = set()
        for node in self._document.each(self._page.iterfind("nodes/transition")):
            name = node.get("name", "")
            transition = self.builder.transition(name, position=_centre(node))
            levels.add(node.get("priority", "1") if node.get("type") == "IMM" else None)
            if (guard := node.get("guard", "").strip()) not in ("", "True"):
                yield transition, guard, f"the guard of {excerpt(name)}"
        if None in levels:
            self.builder.omit("time")
        if len(levels) > 1:  # an immediate transition also has priority over the timed ones
            self.builder.omit("priorities")

    def arcs(self) -> Iterator[tuple[Element, Ends, str, str]]:
        for arc in self._document.each(self._page.iterfind("edges/*")):
            kind = arc.get("kind", arc.get("type", "")).lower()  # version 100 has the longer names
            inscription = arc.get("mult", arc.get("multiplicity", "")).strip() or "1"
            if arc.tag != "arc" or kind not in ("input", "output", "inhibitor"):
                raise UnsupportedError(f"<{arc.tag[:60]}> of kind {excerpt(kind)} is not understood")
            tail, head = arc.get("tail", ""), arc.get("head", "")
            direction, place, transition = arc_ends(self.builder, tail, head)
            if (direction == "output") != (kind == "output"):
                raise InputError(f"an {kind} arc cannot run from {excerpt(tail)} to {excerpt(head)}")
            ends: Ends = "inhibitor" if kind == "inhibitor" else direction, place, transition
            yield arc, ends, inscription, f"the weight from {excerpt(tail)} to {excerpt(head)}"

    def add_arc(self, arc: Element, ends: Ends, weight: int) -> None:
        route = (point(bend.get("x"), bend.get("y"), _PIXELS) for bend in arc.iterfind("point"))
        draw_arc(self.builder, ends, weight, route)

    def net(self) -> Net:
        return self.builder.build(budget=self._document.source.budget)

    def _check_nodes(self) -> None:
        names = set()
        for node in self._document.each(self._page.iterfind("nodes/*")):
            name = node.get("name", "")
            if node.tag not in _NODES:
                raise UnsupportedError(f"<{node.tag[:60]}> is not understood in a net")
            if node.get("type", "").startswith("CONT"):
                raise UnsupportedError(
                    f"{node.tag} {excerpt(name)} is continuous; only discrete nets are read"
                )
            if node.tag != "text-box":
                if not name or name in names:
                    raise InputError(f"each node needs a name of its own, and this one has {excerpt(name)}")
                names.add(name)


def _centre(node: Element) -> Position | None:
    """The file has the corner of a node's box."""
    width = 2 if node.tag == "place" else 0.3 if node.get("type") == "IMM" else 0.9
    return point(node.get("x"), node.get("y"), _PIXELS, (width / 2, 1))
