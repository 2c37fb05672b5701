"""WoPeD's subprocesses: a page holds a whole net, which takes the place of the transition with its id."""

from xml.etree.ElementTree import Element

from petri_tss.errors import UnsupportedError
from petri_tss.formats.pnml.document import Rewritten
from petri_tss.formats.pnml.labels import children, described, take
from petri_tss.formats.source import Source


def convert(root: Element, nets: list[Element], source: Source) -> Rewritten:
    _flatten(nets[0], source)
    return Rewritten(nets[0])


def _flatten(net: Element, source: Source) -> None:
    places = {place.get("id") for place in children(net, "place")}
    transitions = {transition.get("id") for transition in children(net, "transition")}
    replaced = set()
    for page in children(net, "page"):
        for inner in take(page, "net"):
            source.budget.check()
            if page.get("id") not in transitions:
                raise UnsupportedError(f"{described(page)} holds a net, but is no transition's subprocess")
            _flatten(inner, source)
            if inner.find(".//transition") is not None:  # an empty subprocess leaves its transition be
                replaced.add(page.get("id"))
                page.extend(inner)
                _drop_places(page, places)
    replaced.discard(None)
    net[:] = [
        part
        for part in net
        if not (part.tag == "transition" and part.get("id") in replaced)
        and not (part.tag == "arc" and replaced & {part.get("source"), part.get("target")})
    ]


def _drop_places(page: Element, border: set[str | None]) -> None:
    """A subprocess repeats the places around its transition."""
    page[:] = [part for part in page if part.tag != "place" or part.get("id") not in border]
