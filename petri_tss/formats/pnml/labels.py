"""The content of a label, in each of the places where editors put it."""

import math
import re
from collections import Counter
from xml.etree.ElementTree import Element, SubElement

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.safe_xml import KEY
from petri_tss.net.model import Position

XML_SPACE = " \t\r\n"
OUR_TOOL = "petri-tss"
_SNAKES_CONTENT = frozenset(
    {"multiset", "value", "variable", "expression", "multiarc", "tuple", "test", "inhibitor", "flush"}
)


class Dialect(Exception):
    """The file needs the module `name` of `dialects`, which works on the whole tree."""

    def __init__(self, name: str, sign: Element) -> None:
        super().__init__(name)
        self.name = name
        self.sign = sign


def described(element: Element) -> str:
    """How a message names a node or an arc."""
    noun, get = element.tag.rpartition("}")[2], element.get
    name = noun if get("id") is None else f"{noun} {excerpt(get('id', ''))}"
    if get("source") is None or get("target") is None:
        return name
    return f"{name} from {excerpt(get('source', ''))} to {excerpt(get('target', ''))}"


def required(element: Element, attribute: str) -> str:
    value = element.get(attribute)
    if value is None:
        raise InputError(f"{described(element)} has no {attribute!r} attribute")
    return value


def coloured(sign: str) -> UnsupportedError:
    return UnsupportedError(
        f"this is a coloured net that cannot be unfolded: {sign}; export it as a place/transition net"
    )


def name_of(label: Element) -> str:
    """The text of a label that has no bearing on behaviour, so that nothing in it is an error."""
    for part in label:
        if KEY[part.tag] in ("text", "value"):
            return (part.text or "").strip(XML_SPACE)
    return _loose_text(label)


def content_of(label: Element, owner: Element) -> str:
    """The text of a label that bears on behaviour. Anything else in it is refused."""
    texts = []
    for part in label:
        key = KEY[part.tag]
        if (key == "text" or key == "value") and not len(part):
            texts.append((part.text or "").strip())
        elif key in _SNAKES_CONTENT:
            raise Dialect("snakes", part)
        elif key != "graphics" and key != "toolspecific":
            raise UnsupportedError(
                f"<{key}> in the <{KEY[label.tag]}> of {described(owner)} is not understood"
            )
    if len(texts) == 1 and texts[0]:
        return texts[0]
    if len(set(texts) - {""}) > 1:
        raise InputError(f"the <{KEY[label.tag]}> of {described(owner)} has several values")
    return max(texts, default="") or _loose_text(label)


def class_counts(text: str, what: str) -> Counter[str]:
    """PIPE writes a count for each class of tokens. A bare number is of the default class.

    >>> class_counts("Default,1,Red,2", "the weight"), class_counts("3", "the weight")
    (Counter({'Red': 2, 'Default': 1}), Counter({'Default': 3}))
    """
    if re.search(r"#|\bm\(|\bcap\(", text, re.IGNORECASE):
        raise marking_dependent(text, what)
    fields = text.split(",")
    if len(fields) % 2 or fields[0].strip().lstrip("+-").isdecimal():
        return Counter(Default=natural(text, what))
    counts: Counter[str] = Counter()
    for name, number in zip(fields[::2], fields[1::2], strict=True):
        counts[name.strip()] += natural(number, what)
    return counts


def marking_dependent(text: str, what: str) -> UnsupportedError:
    return UnsupportedError(f"{what} depends on the marking ({excerpt(text)}), which is not supported")


def _loose_text(label: Element) -> str:
    bare = "".join([label.text or "", *(part.tail or "" for part in label)])
    return (label.get("value") or label.get("text") or bare).strip(XML_SPACE)


def position_in(graphics: Element) -> Position | None:
    for part in graphics:
        if KEY[part.tag] == "position":
            return point_of(part)
    return None


def point_of(element: Element, across: str = "x", down: str = "y") -> Position | None:
    try:
        x, y = float(element.get(across, "")), float(element.get(down, ""))
    except ValueError:
        return None
    return (x, y) if math.isfinite(x + y) else None


def children(element: Element, key: str) -> list[Element]:
    return [child for child in element if KEY[child.tag] == key]


def take(element: Element, key: str) -> list[Element]:
    """Removes and returns the children called `key`."""
    taken = children(element, key)
    if taken:
        element[:] = [child for child in element if KEY[child.tag] != key]
    return taken


def add_label(element: Element, tag: str, value: object, holder: str = "text") -> None:
    SubElement(SubElement(element, tag), holder).text = str(value)
