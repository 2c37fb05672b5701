"""Turns the Model Checking Contest's XML formulas into the property language."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.properties.cursor import MAX_NESTING
from petri_tss.properties.tokens import KEYWORDS, quoted

_PATHS = {
    ("exists-path", "finally"): ("reachable", "never"),
    ("all-paths", "globally"): ("always", "reachable not"),
}
"""How the formula starts in the language, and how its negation does."""
_SUMS = {"integer-sum": " + ", "integer-difference": " - "}
_JUNCTIONS = {"conjunction": "and", "disjunction": "or"}
_PREFIXES = {"globally": "G", "finally": "F", "next": "X", "negation": "not"}
_TEMPORAL = ("globally", "finally", "next", "until")
_COMPARISONS = {"le": "<=", "lt": "<", "ge": ">=", "gt": ">", "eq": "==", "ne": "!="}


def contest_formulas(root: Element) -> Iterator[tuple[str, str]]:
    """The id and the text of each property in a <property-set>."""
    if root.tag != "property-set":
        raise InputError(f"XML properties start with <property-set>, not <{root.tag}>")
    for number, element in enumerate(root.iterfind("property"), 1):
        name, formula = (element.findtext("id") or "").strip(), element.find("formula")
        if not name or formula is None:
            raise InputError(f"property number {number} lacks its <id> or its <formula>")
        try:
            yield name, _formula(*_children(formula, 1))
        except InputError as error:
            raise type(error)(f"property {name}: {error.cause}") from None


def _formula(element: Element) -> str:
    if element.tag == "place-bound":
        return f"bound of {_names(element, 'place', ' + ') or 0}"
    negations = 0
    while element.tag == "negation":
        (element,) = _children(element, 1)
        negations += 1
    openings = _PATHS.get((element.tag, element[0].tag)) if len(element) == 1 else None
    if openings and not any(map(_is_temporal, element[0])):
        opening = openings[negations % 2]
        (condition,) = _children(element[0], 1)
        return f"{opening} {_condition(condition, depth=opening.count('not'))}"
    if element.tag == "all-paths" and negations % 2 == 0:
        return f"ltl {_path(_children(element, 1)[0], depth=0)}"
    raise _unsupported(element)


def _is_temporal(element: Element) -> bool:
    return any(inner.tag in _TEMPORAL for inner in element.iter())


def _path(element: Element, depth: int) -> str:
    """Each operand is in brackets, so that no place can be taken for an operator."""
    _check_depth(depth)
    if not _is_temporal(element):
        return _condition(element, depth=0)
    if element.tag == "until":
        sides = {side.tag: side for side in _children(element, 2)}
        if sides.keys() != {"before", "reach"}:
            raise InputError("<until> needs a <before> and a <reach> inside it")
        word, operands = "U", [_children(sides[tag], 1)[0] for tag in ("before", "reach")]
    elif element.tag in _JUNCTIONS:
        word, operands = _JUNCTIONS[element.tag], _children(element)
    elif element.tag in _PREFIXES:
        return f"{_PREFIXES[element.tag]} ({_path(_children(element, 1)[0], depth + 1)})"
    else:
        raise _unsupported(element)
    return f" {word} ".join([f"({_path(operand, depth + 1)})" for operand in operands])


def _condition(element: Element, depth: int) -> str:
    _check_depth(depth)
    tag = element.tag
    if tag in _JUNCTIONS:
        text = f" {_JUNCTIONS[tag]} ".join([_condition(part, depth + 1) for part in _children(element)])
        return f"({text})" if depth else text
    if tag == "negation":
        return f"not {_condition(_children(element, 1)[0], depth + 1)}"
    if tag == "is-fireable":
        return f"enabled({_names(element, 'transition', ', ')})" if len(element) else "false"
    if tag in ("true", "false", "deadlock"):
        return tag
    if sign := _COMPARISONS.get(tag.removeprefix("integer-")):
        return f" {sign} ".join(_quantity(side, depth) for side in _children(element, 2))
    raise _unsupported(element)


def _check_depth(depth: int) -> None:
    if depth >= MAX_NESTING:
        raise InputError(f"a formula may be nested at most {MAX_NESTING} deep")


def _quantity(element: Element, depth: int) -> str:
    _check_depth(depth)
    if sign := _SUMS.get(element.tag):
        terms = [_quantity(term, depth + 1) for term in _children(element)]
        return sign.join(f"({term})" if " " in term or term[0] == "-" else term for term in terms)
    if element.tag == "tokens-count":
        return _names(element, "place", " + ") or "0"
    if element.tag != "integer-constant":
        raise _unsupported(element)
    text = (element.text or "").strip()
    if not re.fullmatch(r"-?[0-9]+", text):
        raise InputError(f"<integer-constant> holds {text[:40]!r}, which is not a whole number")
    return text


def _names(element: Element, tag: str, separator: str) -> str:
    if strays := [child for child in element if child.tag != tag]:
        raise _unsupported(strays[0])
    names = [(child.text or "").strip() for child in element]
    return separator.join(
        name if re.fullmatch(r"[A-Za-z_][\w.]*", name) and name.lower() not in KEYWORDS else quoted(name)
        for name in names
    )


def _children(element: Element, count: int | None = None) -> list[Element]:
    if not len(element) or count not in (None, len(element)):
        raise InputError(f"<{element.tag}> needs {count or 'at least 1'} inside it, and has {len(element)}")
    return list(element)


def _unsupported(element: Element) -> UnsupportedError:
    return UnsupportedError(
        f"<{element.tag}> cannot stand here: only reachability, bound and LTL formulas are read"
    )
