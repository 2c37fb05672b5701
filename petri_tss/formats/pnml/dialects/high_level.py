"""High-level and symmetric nets. Those whose only colour is the plain dot are unfolded."""

from xml.etree.ElementTree import Element

from petri_tss.budget import Budget
from petri_tss.formats.limits import MAX_DIGITS, excerpt, natural, too_long
from petri_tss.formats.pnml.document import Rewritten
from petri_tss.formats.pnml.labels import add_label, children, coloured, described, name_of, take
from petri_tss.formats.source import Source


def convert(root: Element, nets: list[Element], source: Source) -> Rewritten:
    net = nets[0]
    unfold_dots(root, net, source.budget)
    net.attrib.pop("type", None)
    return Rewritten(net, unfolded=True)


def unfold_dots(root: Element, net: Element, budget: Budget) -> None:
    """Replaces each term in `net` by the number of dots that it stands for."""
    dot_sorts = {sort.get("id", "") for sort in root.iter("namedsort") if children(sort, "dot")}
    for place in list(net.iter("place")):  # first, since a sort names the colours best
        budget.check()
        for sort in take(place, "type"):
            if not _is_dot(_structure(sort), dot_sorts):
                raise coloured(f"{described(place)} has the sort {excerpt(_sort_name(sort))}")
        _count_dots(place, "hlinitialMarking", "initialMarking", dot_sorts)
    for element in list(net.iter()):
        budget.check()
        if element.tag == "arc":
            _count_dots(element, "hlinscription", "inscription", dot_sorts)
        elif element.tag == "transition":
            for term in map(_structure, take(element, "condition")):
                if term is None or (term.tag, term.get("value")) != ("booleanconstant", "true"):
                    raise coloured(f"{described(element)} has a condition")
        elif element.tag in ("net", "page"):
            take(element, "declaration")


def _structure(label: Element) -> Element | None:
    return label.find("structure/*")


def _sort_name(label: Element) -> str:
    sort = _structure(label)
    return name_of(label) or ("" if sort is None else sort.get("declaration", sort.tag))


def _is_dot(sort: Element | None, dot_sorts: set[str]) -> bool:
    return sort is not None and (sort.tag == "dot" or sort.get("declaration") in dot_sorts)


def _count_dots(owner: Element, high_level: str, plain: str, dot_sorts: set[str]) -> None:
    def count(term: Element | None) -> int:
        if term is not None:
            operands = term.findall("subterm/*")
            if term.tag == "dotconstant" or (term.tag, term.get("declaration")) == ("useroperator", "dot"):
                return 1
            if term.tag == "all" and _is_dot(term.find("*"), dot_sorts):
                return 1
            if term.tag == "add":
                return sum(map(count, operands))
            if term.tag == "numberof" and len(operands) == 2 and operands[0].tag == "numberconstant":
                times = natural(operands[0].get("value", ""), f"a number in {described(owner)}")
                return times * count(operands[1])
        raise coloured(f"the <{high_level}> of {described(owner)} is not a fixed number of dots")

    for label in take(owner, high_level.lower()):
        if _structure(label) is not None or name_of(label):
            total = count(_structure(label))
            if total >= 10**MAX_DIGITS:
                raise too_long(f"a number in {described(owner)}")
            add_label(owner, plain, total)
