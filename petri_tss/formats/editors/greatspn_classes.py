"""GreatSPN's colour classes, domains and variables."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.editors.constants import Constants
from petri_tss.formats.editors.cursors import Elements
from petri_tss.formats.limits import excerpt
from petri_tss.net.coloured.sorts import ColourClass, Sort
from petri_tss.net.coloured.terms import Variable

_ORDER = r"(?:(?:ordered|unordered|circular|enum|agent)\b ?)*+"
_SUBCLASS = r" ?(?P<prefix>\w*+) ?\{(?P<colours>[^{}]*)\}(?: ?is (?P<name>\w+))? ?"
_BYTES_PER_COLOUR = 250


@dataclass(frozen=True)
class SimpleClass:
    """`colours` and `subclasses` give indices by name."""

    sort: Sort
    circular: bool
    colours: dict[str, int]
    subclasses: dict[str, range]


class Declarations:
    """A domain is a simple class, or a product of them."""

    def __init__(self, document: Elements, page: Element, constants: Constants) -> None:
        self.classes: dict[str, SimpleClass] = {}
        self.variables: dict[str, Variable] = {}
        self._products: dict[str, list[str]] = {}
        for node in document.each(page.iterfind("nodes/color-class")):
            name, definition = node.get("name", ""), " ".join(node.get("definition", "").split())
            if "*" in definition and "{" not in definition:
                self._products[name] = [factor.strip() for factor in definition.split("*")]
            else:
                self.classes[name] = _simple_class(name, definition, constants, document.source.budget)
        for node in document.each(page.iterfind("nodes/color-var")):
            name = node.get("name", "")
            self.variables[name] = Variable(name, self._class(node.get("domain", "").strip()).sort)

    def domain(self, name: str) -> list[SimpleClass]:
        """No name stands for black tokens."""
        return list(map(self._class, self._products.get(name, [name]))) if name else []

    def _class(self, name: str) -> SimpleClass:
        if name not in self.classes:
            raise InputError(f"there is no colour class {excerpt(name)}")
        return self.classes[name]


def sort_of(domain: list[SimpleClass]) -> Sort:
    return tuple(each.sort[0] for each in domain)


def _simple_class(name: str, definition: str, constants: Constants, budget: Budget) -> SimpleClass:
    """`definition` is like: circular {a, b} is Few + c{1..N} is Many."""
    order, rest = re.findall(rf"^({_ORDER})(.*)", definition)[0]
    names: list[str] = []
    subclasses = {}
    for part in rest.split("+"):
        if (subclass := re.fullmatch(_SUBCLASS, part)) is None:
            raise InputError(f"in the colour class {excerpt(name)}, {excerpt(part)} is not understood")
        start = len(names)
        if ".." in subclass["colours"]:
            what = f"a bound of the colour class {excerpt(name)}"
            first, last = (constants.amount(bound, what) for bound in subclass["colours"].split("..", 1))
            if (last - first) * _BYTES_PER_COLOUR > budget.free_memory():
                raise UnsupportedError(f"the colour class {excerpt(name)} is larger than --max-memory allows")
            for number in range(first, last + 1):
                budget.check()
                names.append(f"{subclass['prefix']}{number}")
        else:
            names += (colour.strip() for colour in subclass["colours"].split(","))
        if subclass["name"]:
            subclasses[subclass["name"]] = range(start, len(names))
    colours = {colour: index for index, colour in enumerate(names)}
    if len(colours) < len(names) or "" in colours or not colours:
        raise InputError(f"the colour class {excerpt(name)} needs colours with names of their own")
    circular = not {"circular", "ordered"}.isdisjoint(order.split())
    return SimpleClass((ColourClass(name, tuple(names)),), circular, colours, subclasses)
