"""SBML's elements and attributes, under the names that any of its levels gives them."""

from xml.etree.ElementTree import Element

from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt

_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def members(parent: Element, *lists: str) -> list[Element]:
    """What these lists of `parent` hold. Lists of the same names inside an annotation are not read."""
    found = (member for child in parent if child.tag in lists for member in child)
    return [member for member in found if member.tag not in ("notes", "annotation")]


def attribute(element: Element, *names: str) -> str | None:
    """The first of these that the element has, in any package's namespace."""
    for name in names:
        if (value := element.get(name)) is not None:
            return value.strip()
    for key, value in element.items():
        if key[0] == "{" and key.rpartition("}")[2] in names:
            return value.strip()
    return None


def id_of(element: Element) -> str:
    """Level 1 has names where the later levels have ids."""
    return (element.get("id") or element.get("name") or "").strip()


def flag(element: Element, name: str, default: bool) -> bool:
    text = element.get(name)
    if text is None:
        return default
    if (truth := _TRUTH.get(text.strip().lower())) is None:
        raise InputError(f"{name} of {excerpt(id_of(element))} must be true or false, not {excerpt(text)}")
    return truth


def species_of(element: Element) -> str:
    """The species that a reference or a Level 1 rule names. The first version of SBML wrote "specie"."""
    return attribute(element, "species", "specie") or ""
