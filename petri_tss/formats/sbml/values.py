"""The initial value of each id of a model, and whether it stays so."""

import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from xml.etree.ElementTree import Element

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.sbml.elements import attribute, flag, id_of, members, species_of
from petri_tss.formats.sbml.mathml import Evaluator, Value, number, symbol

SIDES = ("listOfReactants", "listOfProducts")
_CLOCKS = ("time", "delay", "rateOf")


class Values:
    """`setters` says, for each id that something other than a reaction sets, "a rule" or "an event"."""

    def __init__(self, model: Element, level: int, budget: Budget) -> None:
        self._level = level
        reactions = members(model, "listOfReactions")
        references = [reference for reaction in reactions for reference in members(reaction, *SIDES)]
        self._species = {id_of(species): species for species in members(model, "listOfSpecies")}
        self._elements = {id_of(e): e for e in members(model, "listOfCompartments", "listOfParameters")}
        self._elements |= {id_of(e): e for e in references if e.get("id")} | self._species
        reacting = set(map(species_of, references)) & self._species.keys()
        self._moving = {id for id in reacting if is_place(self._species[id])} | set(map(id_of, reactions))
        self._formulas: dict[str, Element | None] = {}  # None stands for one in the text of Level 1
        self._always: dict[str, Element] = {}
        self.setters: dict[str, str] = {}
        self._read_assignments(model)
        self._functions = {
            id_of(definition): body
            for definition in members(model, "listOfFunctionDefinitions")
            for body in definition.iterfind("math//lambda")
        }
        self._evaluator = Evaluator(self._initial, self._functions, budget)
        self._known: dict[str, Value] = {}

    def _read_assignments(self, model: Element) -> None:
        for assignment in members(model, "listOfInitialAssignments"):
            if (formula := _formula(assignment)) is not None:
                self._formulas[assignment.get("symbol", "").strip()] = formula
        for event in members(model, "listOfEvents"):
            for assignment in members(event, "listOfEventAssignments"):
                if _formula(assignment) is not None:
                    self.setters[assignment.get("variable", "").strip()] = "an event"
        algebraic = []
        for rule in members(model, "listOfRules"):
            formula = _formula(rule)
            if formula is None and not rule.get("formula"):
                continue  # Level 3 Version 2 allows a rule without a formula, which says nothing
            if rule.tag == "algebraicRule":
                algebraic += [*re.findall(r"\w+", rule.get("formula", "")), *map(symbol, rule.iter("ci"))]
                continue
            id = attribute(rule, "variable", "species", "specie", "compartment", "name") or ""
            self.setters[id] = "a rule"
            if rule.tag != "rateRule" and rule.get("type") != "rate":
                self._formulas[id] = formula
                if formula is not None:
                    self._always[id] = formula
        # An algebraic rule determines one of its ids that nothing else does.
        for id in filter(self._may_vary, algebraic):
            if id not in self._moving and self.setters.get(id) != "a rule":
                self.setters[id] = "a rule"
                self._formulas[id] = None

    def _may_vary(self, id: str) -> bool:
        default = id not in self._species and self._level > 1
        return id in self._elements and not flag(self._elements[id], "constant", default)

    def is_assigned(self, id: str) -> bool:
        return id in self._formulas

    def initial(self, subject: str | Element) -> Value:
        """The value of an id or a formula at time 0, or not a number if the model gives none."""
        try:
            return self._initial(subject) if isinstance(subject, str) else self._evaluator.value(subject, {})
        except RecursionError:
            raise InputError("its formulas refer to each other in a circle, or nest too deeply") from None

    def amount(self, species: str) -> Value:
        """The initial amount, though the model may give a concentration."""
        element = self._species[species]
        if species in self._formulas:
            value, is_amount = self.initial(species), self._counts_amount(element)
        else:
            value, is_amount = _stated_quantity(element)
        return value if is_amount or not value else value * self.initial(_compartment(element))

    def change(self, subject: str | Element) -> str | None:
        """Why an id or a formula may change in time, or None if it cannot."""
        waiting = [subject] if isinstance(subject, str) else list(_mentions(subject))
        seen = set(waiting)
        while waiting:
            id = waiting.pop()
            if id.startswith("<"):
                return f"it depends on {id[1:]}"
            if id in self._moving:
                return f"it depends on {excerpt(id)}, which changes as the reactions run"
            if id in self.setters and id not in self._always:
                return f"{self.setters[id]} sets {excerpt(id)}"
            waiting += (fresh := sorted(set(self._sources(id)) - seen))
            seen.update(fresh)
        return None

    def _sources(self, id: str) -> Iterable[str]:
        if id in self._always:
            return _mentions(self._always[id])
        if id in self._functions:
            arguments = {symbol(name) for name in self._functions[id].iterfind("bvar/ci")}
            return set(_mentions(self._functions[id])) - arguments
        if id in self._species and not self._counts_amount(self._species[id]):
            return [_compartment(self._species[id])]
        return ()

    def _initial(self, id: str) -> Value:
        if id not in self._known:
            self._known[id] = self._computed(id)
        return self._known[id]

    def _computed(self, id: str) -> Value:
        if id in self._formulas:
            if (formula := self._formulas[id]) is None:
                raise UnsupportedError(f"the rule that sets {excerpt(id)} is not one that can be evaluated")
            return self._evaluator.value(formula, {})
        if id not in self._elements:
            raise InputError(f"it uses {excerpt(id)}, which has no value in the model")
        element = self._elements[id]
        if id not in self._species:
            text = attribute(element, "value", "size", "volume", "stoichiometry")
            if text is None:
                return Fraction(1) if self._level == 1 and element.tag == "compartment" else math.nan
            return number(text, f"the value of {excerpt(id)}")
        value, is_amount = _stated_quantity(element)
        if is_amount == self._counts_amount(element):
            return value
        size = self._initial(_compartment(element))
        return value / (size or math.nan) if is_amount else value * size

    def _counts_amount(self, species: Element) -> bool:
        """Whether the id of a species stands for its amount in a formula, and not for its concentration."""
        compartment = self._elements.get(_compartment(species))
        is_point = compartment is not None and compartment.get("spatialDimensions") in ("0", "0.0")
        return is_point or flag(species, "hasOnlySubstanceUnits", False)


def is_place(species: Element) -> bool:
    return not (flag(species, "boundaryCondition", False) or flag(species, "constant", False))


def _compartment(species: Element) -> str:
    return species.get("compartment", "").strip()


def _stated_quantity(species: Element) -> tuple[Value, bool]:
    """The initial value in the attributes, and whether it is an amount."""
    text = attribute(species, "initialAmount", "initialConcentration") or "NaN"
    return number(text, f"the amount of {excerpt(id_of(species))}"), "initialAmount" in species.attrib


def _formula(element: Element) -> Element | None:
    return element.find("math/*")


def _mentions(formula: Element) -> Iterator[str]:
    """The ids in a formula. What depends on the clock is marked with a "<", which no id has."""
    for element in formula.iter():
        if element.tag == "ci":
            yield symbol(element)
        elif element.tag == "csymbol" and symbol(element) in _CLOCKS:
            yield "<time"
