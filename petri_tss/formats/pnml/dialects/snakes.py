"""SNAKES' PNML. Its objects are rebuilt from data alone: nothing is evaluated, imported or unpickled."""

from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.pnml.arc_kinds import kind_of
from petri_tss.formats.pnml.document import check_type
from petri_tss.formats.pnml.labels import coloured, described, position_in, required
from petri_tss.formats.snakes.library import dots, snakes
from petri_tss.formats.snakes.translation import translate
from petri_tss.formats.source import Source
from petri_tss.net.model import Net

_CLASSES = {"int": int, "str": str, "float": float, "bool": bool, "tuple": tuple}
_BOUNDS = {"greater": "Greater", "greatereq": "GreaterOrEqual", "less": "Less", "lesseq": "LessOrEqual"}
_KNOWN_PARTS = {
    "net": {"place", "transition", "arc", "declare", "global"},
    "place": {"type", "initialMarking"},
    "transition": {"guard"},
    "arc": {"inscription"},
}
_DECORATION = {"name", "graphics", "label", "status", "clusters"}  # from SNAKES' plugins


def convert(root: Element, nets: list[Element], source: Source) -> Net:
    element = nets[0]
    check_type(element)
    for owner in (element, *element):
        for part in owner if owner.tag in _KNOWN_PARTS else ():
            if part.tag not in _KNOWN_PARTS[owner.tag] | _DECORATION:
                raise UnsupportedError(
                    f"<{part.tag}> in {described(owner)} of a SNAKES net is not understood"
                )
    net = snakes.PetriNet(element.get("id") or source.stem)
    for part in sorted(element, key=lambda part: part.tag == "arc"):
        source.budget.check()
        try:
            if part.tag == "place":
                net.add_place(_place(part))
            elif part.tag == "transition":
                net.add_transition(snakes.Transition(required(part, "id")))
            elif part.tag == "arc":
                _add_arc(net, part)
        except InputError:
            raise
        except (snakes.SnakesError, ValueError, TypeError, ArithmeticError) as error:
            raise InputError(f"{described(part)} is invalid: {error}") from None
    guards = {part: "".join(guard.itertext()).strip() for part in element for guard in part.findall("guard")}
    guards = {part: code for part, code in guards.items() if code != "True"}
    drawn = {part.get("id", ""): position_in(each) for part in element for each in part.findall("graphics")}
    positions = {id: position for id, position in drawn.items() if position}
    result = translate(net, positions, source.budget, source.warn)
    if guards and result.unfolded:
        raise _needs_python(next(iter(guards)))
    if result.unfolded and any(_may_hide_colours(arc, net) for arc in element.findall("arc")):
        raise coloured("SNAKES saves an arc that mixes dots with other values as a bare number")
    return replace(result, omitted=("guards",)) if guards else result


def _needs_python(owner: Element) -> UnsupportedError:
    return UnsupportedError(
        f"this is a coloured net that cannot be unfolded: {described(owner)} holds Python code or objects, "
        "which are never run or loaded; build the net in Python and pass it to from_snakes"
    )


def _only_child(element: Element, owner: Element) -> Element:
    if len(element) != 1:
        raise InputError(f"<{element.tag}> in {described(owner)} must hold one element")
    return element[0]


def _part(element: Element, tag: str, owner: Element) -> Element:
    """The one element inside the child `tag`."""
    found = element.findall(tag)
    if len(found) != 1:
        raise InputError(f"<{element.tag}> in {described(owner)} must hold one <{tag}>")
    return _only_child(found[0], owner)


def _place(element: Element) -> Any:
    kind = element.find("type")
    place = snakes.Place(
        required(element, "id"), [], snakes.tBlackToken if kind is None else _type(kind, element)
    )
    what = f"the marking of {described(element)}"
    if element.find("initialMarking") is None:
        return place
    content = _part(element, "initialMarking", element)
    if content.tag == "text":
        counts = [(snakes.dot, natural(content.text or "0", what))]
    elif content.tag == "multiset":
        counts = [
            (_value(_part(item, "value", element), element), natural(item.findtext("multiplicity", ""), what))
            for item in content
        ]
    else:
        raise _needs_python(element)
    for value, count in counts:
        if count:
            place.check([value])
            place.tokens.add([value], count)
    return place


def _value(element: Element, owner: Element) -> Any:
    kind, text = element.get("type"), (element.text or "").strip()
    if element.tag == "token":
        return snakes.dot
    if element.tag == "object":
        if kind == "int":
            return natural(text.removeprefix("-"), f"a value in {described(owner)}") * (
                -1 if "-" in text else 1
            )
        if kind == "bool" and text in ("True", "False"):
            return text == "True"
        if kind == "tuple":
            return tuple(_value(item, owner) for item in element)
        if kind in ("str", "float", "NoneType"):
            return text if kind == "str" else float(text) if kind == "float" else None
    raise _needs_python(owner)


def _type(element: Element, owner: Element) -> Any:
    domain = element.get("domain", "")
    if domain == "universal":
        return snakes.tAll
    if domain == "enum":
        return snakes.OneOf(*(_value(item, owner) for item in element))
    if domain == "instance":
        name = (
            _only_child(element, owner).get("name", "").removeprefix("builtins.").removeprefix("__builtin__.")
        )
        if name in _CLASSES:
            return snakes.Instance(_CLASSES[name])
    if domain == "range":
        return snakes.Range(*(_value(_part(element, tag, owner), owner) for tag in ("first", "last", "step")))
    if domain in _BOUNDS:
        return getattr(snakes, _BOUNDS[domain])(_value(_only_child(element, owner), owner))
    if domain in ("union", "intersection"):
        left, right = (_type(_part(element, side, owner), owner) for side in ("left", "right"))
        return left | right if domain == "union" else left & right
    if domain == "crossproduct":
        return snakes.CrossProduct(*(_type(item, owner) for item in element))
    raise coloured(f"the type {excerpt(domain)} of {described(owner)} is not understood")


def _add_arc(net: Any, arc: Element) -> None:
    source, target = required(arc, "source"), required(arc, "target")
    if kind_of(arc, [arc.get("type", "")]) != "normal":
        raise UnsupportedError(f"{described(arc)} has a type, which SNAKES does not write")
    label = (
        _annotation(_part(arc, "inscription", arc), arc)
        if arc.findall("inscription")
        else snakes.Value(snakes.dot)
    )
    if net.has_place(source):
        net.add_input(source, target, label)
    else:
        net.add_output(target, source, label)


def _annotation(element: Element, arc: Element) -> Any:
    tag, text = element.tag, (element.text or "").strip()
    if tag == "text":
        return dots(natural(text, f"the weight of {described(arc)}"))
    if tag == "value":
        return snakes.Value(_value(_only_child(element, arc), arc))
    if tag == "variable":
        return snakes.Variable(text)
    if tag in ("multiarc", "tuple"):
        parts = [_annotation(part, arc) for part in element]
        return snakes.MultiArc(parts) if tag == "multiarc" else snakes.Tuple(parts)
    if tag == "test":
        return snakes.Test(_annotation(_only_child(element, arc), arc))
    if tag == "inhibitor" and (_part(element, "condition", arc).text or "").strip() == "True":
        return snakes.Inhibitor(_annotation(_part(element, "annotation", arc), arc))
    if tag == "flush" and snakes.Variable.syntax.match(text):  # anything else would be compiled
        return snakes.Flush(text)
    raise _needs_python(arc)


def _may_hide_colours(arc: Element, net: Any) -> bool:
    place = next(net.place(end) for end in (arc.get("source"), arc.get("target")) if net.has_place(end))
    return arc.findtext("inscription/text", "1").strip() != "1" and place.checker() is not snakes.tBlackToken
