"""Every spelling of an arc's kind."""

import re
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.pnml.labels import described, name_of
from petri_tss.formats.safe_xml import KEY

KIND_LABELS = frozenset({"type", "arctype", "kind"})
_KIND_OF = {
    **dict.fromkeys(
        ("", "normal", "ordinary", "regular", "standard", "default", "input", "output"), "normal"
    ),
    **dict.fromkeys(("inhibitor", "inhibitory", "inhibit", "inhibition", "tapninhibitor"), "inhibitor"),
    **dict.fromkeys(("read", "test"), "read"),
    **dict.fromkeys(("reset", "clear", "flush"), "reset"),
    **dict.fromkeys(("biflow", "both", "double", "bidirectional"), "both"),
    **dict.fromkeys(("stopwatch", "stopwatchinhibitor"), "time"),
    **dict.fromkeys(("priority", "prio"), "priorities"),
}
LEFT_OUT = ("time", "priorities")
"""Kinds that stand for a feature and not for an arc of the net."""


def kind_of(arc: Element, spellings: list[str]) -> str:
    """normal, read, inhibitor, reset, both, or one of `LEFT_OUT`."""
    kinds = set()
    for spelling in spellings:
        kind = _KIND_OF.get(re.sub(r"[\s_-]", "", spelling.lower()).removesuffix("arc"))
        if kind is None:
            raise UnsupportedError(
                f"{described(arc)} is of the kind {excerpt(spelling)}, which is not understood; "
                "the known kinds are normal, read, inhibitor and reset"
            )
        if spelling:
            kinds.add(kind)
    if len(kinds) > 1:
        raise InputError(f"{described(arc)} is of several kinds: {', '.join(sorted(kinds))}")
    return kinds.pop() if kinds else "normal"


def spellings_in_tool_data(data: Element, arc: Element) -> list[str]:
    """The kinds that an editor's own data gives an arc. A hint at a kind in any other form is refused."""
    stated = [name_of(part) for part in data.iter() if KEY[part.tag] in KIND_LABELS]
    stated += [value for name, value in data.attrib.items() if name.lower() in KIND_LABELS]
    if not stated:
        for part in data.iter():
            words = " ".join([KEY[part.tag], *part.attrib, *part.attrib.values(), part.text or ""])
            if re.search(r"inhibit|\b(reset|(read|test)[ _-]?arc)", words, re.IGNORECASE):
                raise UnsupportedError(
                    f"the <toolspecific> of {described(arc)} hints at a kind in a form that is not understood"
                )
    return stated
