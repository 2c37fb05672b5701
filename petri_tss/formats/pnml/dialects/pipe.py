"""PIPE's token classes. A marking or a weight has a count for each, as in "Default,1,Red,2"."""

from collections import Counter
from functools import partial
from xml.etree.ElementTree import Element

from petri_tss.budget import Budget
from petri_tss.errors import UnsupportedError
from petri_tss.formats.pnml.document import Rewritten, check_type
from petri_tss.formats.pnml.labels import add_label, children, class_counts, content_of, described, take
from petri_tss.formats.pnml.nodes import NodeReader
from petri_tss.formats.source import Source
from petri_tss.net.coloured.model import ColouredArc, ColouredNet
from petri_tss.net.coloured.sorts import ColourClass, Sort
from petri_tss.net.coloured.terms import All, Constant, Scaled, Sum, Term
from petri_tss.net.coloured.unfolding import unfold
from petri_tss.net.model import Net

_LABELS = {"place": ("initialmarking", "marking"), "arc": ("inscription", "weight")}


def convert(root: Element, nets: list[Element], source: Source) -> Rewritten:
    check_type(nets[0])
    counts: dict[Element, Counter[str]] = {}
    for element in [element for element in nets[0].iter() if element.tag in _LABELS]:
        source.budget.check()
        key, noun = _LABELS[element.tag]
        labels = children(element, key)
        if len(labels) == 1 and (text := content_of(labels[0], element)):
            counts[element] = class_counts(text, f"the {noun} of {described(element)}")
            take(element, key)
            if element.tag == "arc" and not counts[element].total():
                add_label(element, "inscription", 0, "value")
    return Rewritten(nets[0], unfolded=True, colouring=partial(_unfolded, counts, source.budget))


def _unfolded(counts: dict[Element, Counter[str]], budget: Budget, drawing: Net, reader: NodeReader) -> Net:
    """A place has the classes that its marking or its arcs use, since it can hold no others."""
    marked = {p: each for element, each in counts.items() if (p := reader.index_of(element)) is not None}
    moved = [(arc, counts.get(arc.element, Counter(Default=arc.weight))) for arc in reader.drawn_arcs()]
    used: list[Counter[str]] = [+marked.get(p, Counter()) for p in range(len(drawing.places))]
    for arc, tokens in moved:
        if arc.kind not in ("inhibitor", "reset"):
            used[arc.place] += tokens
    sorts = [(ColourClass("token class", tuple(sorted(classes))),) for classes in used]
    arcs = []
    for arc, tokens in moved:
        sort = sorts[arc.place]
        if arc.kind == "inhibitor" and max(tokens.values(), default=0) > 1:
            raise UnsupportedError(
                f"the inhibitor {described(arc.element)} has weights for token classes, "
                "which PIPE's versions read in different ways"
            )
        term = All(sort) if arc.kind in ("inhibitor", "reset") else _multiset(tokens, sort)
        arcs.append(ColouredArc(arc.kind, arc.place, arc.transition, term))
    markings = {p: _multiset(tokens, sorts[p]) for p, tokens in marked.items()}
    return unfold(ColouredNet(drawing, sorts, arcs, markings), budget)


def _multiset(tokens: Counter[str], sort: Sort) -> Term:
    names = enumerate(map(str, sort[0].colours))
    return Sum(sort, [Scaled(tokens[name], Constant(sort, index)) for index, name in names if tokens[name]])
