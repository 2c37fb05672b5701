"""Sorts, colours and variables. Each is read when first used, so an unused one may be of any kind."""

from collections import defaultdict
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.pnml.labels import children, coloured, required
from petri_tss.formats.safe_xml import KEY
from petri_tss.net.coloured.sorts import BOOLEAN, DOT, ColourClass, Sort
from petri_tss.net.coloured.terms import MAX_DEPTH, Constant, Variable

_ENUMERATIONS = ("cyclicenumeration", "finiteenumeration")
_NAMED = {
    **dict.fromkeys(("namedsort", "arbitrarysort", "partition"), "sort"),
    **dict.fromkeys(("namedoperator", "arbitraryoperator", "partitionelement"), "operator"),
    "variabledecl": "variable",
}
_MOST_CLASSES = 100


class Declarations:
    """What `scopes` declare. `current` is the element that an error is about."""

    def __init__(self, scopes: Iterable[Element]) -> None:
        self.current: Element | None = None
        self.partition_of: dict[Element, Element] = {}
        self._named: defaultdict[tuple[str, str | None], list[Element]] = defaultdict(list)
        self._colours: defaultdict[str | None, list[tuple[Element, int]]] = defaultdict(list)
        self._sort_names: dict[Element, str] = {}
        self._sorts: dict[Element, Sort] = {}
        self._variables: dict[Element, Variable] = {}
        for element in (element for scope in scopes for element in scope.iter()):
            key = KEY[element.tag]
            if key in _NAMED:
                self._named[_NAMED[key], element.get("id")].append(element)
            if key == "namedsort":
                self._sort_names.update(dict.fromkeys(element, _name(element)))
            elif key == "partition":
                self.partition_of.update(dict.fromkeys(element, element))
            elif key in _ENUMERATIONS:
                for index, colour in enumerate(element):
                    self._colours[colour.get("id")].append((element, index))

    def find(self, kind: str, id: str) -> Element | None:
        """The "sort", "operator" or "variable" with this id."""
        found = self._named.get((kind, id), [])
        if len(found) > 1:
            if len({tuple((part.tag, *part.items()) for part in each.iter()) for each in found}) > 1:
                raise InputError(f"the {kind} {excerpt(id)} is declared in several ways")
            del found[1:]
        return found[0] if found else None

    def declared(self, kind: str, id: str) -> Element:
        if (found := self.find(kind, id)) is None:
            raise InputError(f"the {kind} {excerpt(id)} is not declared")
        return found

    def sort(self, element: Element, depth: int = 0) -> Sort:
        if element not in self._sorts:
            outer, self.current = self.current, element
            if depth > MAX_DEPTH:
                raise InputError(f"a sort is defined by itself, or is nested over {MAX_DEPTH} levels deep")
            self._sorts[element] = self._read_sort(element, depth + 1)
            self.current = outer
        return self._sorts[element]

    def variable(self, id: str) -> Variable:
        element = self.declared("variable", id)
        if element not in self._variables:
            self._variables[element] = Variable(self._distinct_name(element), self.sort(only_child(element)))
        return self._variables[element]

    def colour(self, id: str, likely: Sort | None) -> Constant | None:
        """TAPAAL lets several enumerations use one id, and then the sort that is `likely` decides."""
        found = [Constant(self.sort(owner), index) for owner, index in self._colours.get(id, ())]
        if len(found) > 1:
            found = [each for each in found if likely and each.sort == likely[:1]]
            if len({each.value for each in found}) != 1:
                raise InputError(f"several colours have the id {excerpt(id)}")
        return found[0] if found else None

    def _distinct_name(self, variable: Element) -> str:
        name = _name(variable)
        taken = any(known.name == name for known in self._variables.values())
        return required(variable, "id") if taken else name

    def _read_sort(self, element: Element, depth: int) -> Sort:
        key, name = KEY[element.tag], self._sort_names.get(element)
        if key == "usersort":
            id = required(element, "declaration")
            if id == "dot" and self.find("sort", id) is None:
                return DOT
            return self.sort(self.declared("sort", id), depth)
        if key == "namedsort":
            return self.sort(only_child(element), depth)
        if key in ("dot", "bool"):
            return DOT if key == "dot" else BOOLEAN
        if key in _ENUMERATIONS:
            if len(children(element, "feconstant")) < len(element):
                raise InputError(f"<{key}> may hold only <feconstant>")
            return (_enumeration(name or "enumeration", list(element)),)
        if key == "partition":
            return (_enumeration(_name(element), children(element, "partitionelement")),)
        if key == "finiteintrange":
            start, end = (
                integer(required(element, side), f"the {side} of a range") for side in ("start", "end")
            )
            return (ColourClass(name or f"{start}..{end}", range(start, end + 1)),)
        if key == "productsort":
            classes = tuple(each for part in element for each in self.sort(part, depth))
            if len(classes) > _MOST_CLASSES:
                raise UnsupportedError(f"a product has more sorts than the limit of {_MOST_CLASSES}")
            return classes
        raise coloured(f"the sort <{element.tag[:60]}> is not one of a symmetric net's finite sorts")


def only_child(element: Element) -> Element:
    parts = [part for part in element if KEY[part.tag] not in ("name", "text", "graphics", "toolspecific")]
    if len(parts) != 1:
        raise InputError(f"<{element.tag[:60]}> must hold one element, not {len(parts)}")
    return parts[0]


def integer(text: str, what: str) -> int:
    text = text.strip()
    return -natural(text[1:], what) if text.startswith("-") else natural(text, what)


def _name(declaration: Element) -> str:
    return declaration.get("name") or declaration.get("id", "")


def _enumeration(name: str, colours: list[Element]) -> ColourClass:
    """A colour goes by its name, or by its id where names do not tell: TAPAAL puts the sort's name there."""
    names = tuple(map(_name, colours))
    if len(set(names)) < len(names) or names == (name,):
        names = tuple(required(colour, "id") for colour in colours)
        if len(set(names)) < len(names):
            raise InputError(f"two colours of the sort {excerpt(name)} have the same id")
    return ColourClass(name, names)
