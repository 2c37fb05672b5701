"""CPN Tools' PNML export, as far as its places are of the colour set UNIT."""

import re
from xml.etree.ElementTree import Element

from petri_tss.errors import UnsupportedError
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.pnml.document import Rewritten
from petri_tss.formats.pnml.labels import add_label, coloured, described, name_of, take
from petri_tss.formats.safe_xml import KEY
from petri_tss.formats.source import Source

_UNITS = re.compile(r"(?:(\d+)`)?\(\)|(\d+)")
_HIERARCHY = re.compile("subst|fusion|^port|socket|subpage")


def convert(root: Element, nets: list[Element], source: Source) -> Rewritten:
    net = nets[0]
    result = Rewritten(net)
    del net.attrib["type"]
    for element in list(net.iter()):
        source.budget.check()
        key = KEY[element.tag]
        if _HIERARCHY.search(key):
            raise UnsupportedError(f"<{key[:60]}> is not understood in CPN Tools' export; open the .cpn file")
        if key in ("net", "page"):
            take(element, "declarations")
        elif key == "place":
            if (sort := "".join(map(name_of, take(element, "type")))) != "UNIT":
                raise coloured(f"{described(element)} has CPN Tools' colour set {excerpt(sort)}")
            add_label(element, "initialMarking", _units(element, "initialmarking", 0))
        elif key == "arc":
            add_label(element, "inscription", _units(element, "inscription", 1))
        elif key == "code" and name_of(element):
            result.omitted.add("guards")
    return result


def _units(owner: Element, key: str, default: int) -> int:
    """A sum of terms such as 2`(), () and 2."""
    text = "++".join("".join(name_of(label).split()) for label in take(owner, key))
    if not text:
        return default
    total = 0
    for term in text.split("++"):
        if match := _UNITS.fullmatch(term):
            total += natural(match[1] or match[2] or "1", f"a number in {described(owner)}")
        elif term != "empty":
            raise coloured(f"{described(owner)} has the expression {excerpt(text)}")
    return total
