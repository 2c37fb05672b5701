"""The part of CPN ML that counts tokens which are all alike. No ML is ever run."""

import re
from xml.etree.ElementTree import Element

from petri_tss.errors import UnsupportedError
from petri_tss.formats.editors.constants import Constants
from petri_tss.formats.editors.cursors import text_of
from petri_tss.formats.limits import excerpt
from petri_tss.net.builder import NetBuilder

_COMMENT = r"\(\*(?s:.*?)(?:\*\)|\Z)"
_COUNT = r"\w+|\([\w+*-]+\)"
_TERM = rf"(?:(?P<count>{_COUNT})`)?(?P<token>\(\)|\w+\.all\(\)|\w+)(?P<delay>@\+?[\w.()]+)?"


class Declarations:
    """A file's colour sets of one colour, and its whole-number constants."""

    def __init__(self, root: Element, builder: NetBuilder) -> None:
        self._builder = builder
        self._spellings = {"UNIT": {"()", "UNIT.all()"}}  # of the one colour of each such set
        self._timed: set[str] = set()
        definitions: dict[str, str] = {}
        for element in root.iterfind("cpnet/globbox//*"):
            if element.tag == "color":
                self._colour_set(element)
            elif element.tag == "var" and (spellings := self._spellings.get(text_of(element, "type/id"))):
                spellings.update((name.text or "").strip() for name in element.iterfind("id"))
            elif element.tag == "ml":
                code = re.sub(_COMMENT, " ", element.text or "")
                for name, value in re.findall(r"(?:^|;)\s*+val\s+(\w+)\s*=([^;]*)", code):
                    definitions[name] = "" if name in definitions else value  # ML lets one hide another
        self._constants = Constants(definitions)

    def count(self, inscription: str, place: Element, what: str) -> int:
        """The number of tokens in a multiset over the colour set of `place`, such as 2`()++1`()."""
        colour_set = text_of(place, "type/text") or "UNIT"
        if colour_set not in self._spellings:
            raise UnsupportedError(
                f"this is a coloured net from CPN Tools: place {excerpt(text_of(place, 'text'))} has the "
                f"colour set {excerpt(colour_set)}; only nets whose places are all UNIT are read"
            )
        if colour_set in self._timed:
            self._builder.omit("time")
        text = re.sub(r" ?([^\w ]) ?", r"\1", " ".join(re.sub(_COMMENT, " ", inscription).split()))
        total = 0
        for term in re.split(r"\+\+\+?", text.removesuffix(";")):
            match = re.fullmatch(_TERM, term)
            if match and match["token"] in self._spellings[colour_set]:
                total += self._constants.amount(match["count"] or "1", what)
            elif re.fullmatch(r"\d+", term) or term in self._constants.definitions:
                total += self._constants.amount(term, what)  # a bare number counts tokens
            elif term != "empty":
                raise UnsupportedError(f"{what}, {excerpt(inscription)}, is ML code, which is never run")
        return total

    def _colour_set(self, element: Element) -> None:
        name, original = text_of(element, "id"), text_of(element, "alias/id")
        colours = [(colour.text or "").strip() for colour in element.iterfind("enum/id")]
        if element.find("unit") is not None:
            self._spellings[name] = {"()", text_of(element, "unit/with/id") or "()"}
        elif len(colours) == 1:
            self._spellings[name] = set(colours)
        elif original in self._spellings:
            self._spellings[name] = self._spellings[original]
        else:
            self._spellings.pop(name, None)
            return
        self._spellings[name].add(f"{name}.all()")
        if element.find("timed") is not None or original in self._timed:
            self._timed.add(name)
