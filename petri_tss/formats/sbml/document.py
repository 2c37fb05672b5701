"""From an SBML document to a net."""

from dataclasses import replace
from fractions import Fraction
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.choice import chosen_index
from petri_tss.formats.editors.cursors import Elements
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.sbml.bounds import directions
from petri_tss.formats.sbml.elements import id_of, members, species_of
from petri_tss.formats.sbml.mathml import Value, number
from petri_tss.formats.sbml.values import SIDES, Values, is_place
from petri_tss.formats.source import Source
from petri_tss.net.model import Net
from petri_tss.net.stoichiometry import Amount, Reaction, Species, reaction_net
from petri_tss.tss.system import located
from petri_tss.wording import listed


def read(source: Source, choice: str | None = None) -> Net:
    """Places are the species that reactions can change, and transitions are the reactions."""
    document = Elements(source)
    root = document.root
    level = natural(root.get("level", "3"), "the level")
    if not 1 <= level <= 3:
        raise UnsupportedError(f"this is SBML Level {level}, and only Levels 1 to 3 are read")
    model = root.find("model")
    if model is None:
        raise UnsupportedError("this SBML file has no model, and so no reactions")
    if choice is not None:
        chosen_index(choice, [(id_of(model), model.get("name", ""))])
    with document.reading():
        _require_plain_network(model, level)
        _require_ids(model, document)
        return _Reader(model, level, document).net()


def _require_plain_network(model: Element, level: int) -> None:
    if members(model, "listOfSubmodels"):
        raise UnsupportedError(
            "the model has submodels (SBML's comp package); flatten it first, as libSBML's converter does"
        )
    if level == 3 and members(model, "listOfSpeciesTypes"):
        raise UnsupportedError("the model's species are patterns (SBML's multi package); expand it first")
    if model.find("./*/*/listOfDimensions/*") is not None:
        raise UnsupportedError("the model has arrays (SBML's arrays package); flatten it first")
    if not members(model, "listOfReactions"):
        if members(model, "listOfQualitativeSpecies"):
            raise UnsupportedError("this is a logical model (SBML's qual package), which has no reactions")
        raise UnsupportedError("the model has no reactions, so there is no network to analyse")


def _require_ids(model: Element, document: Elements) -> None:
    for list_name, noun in (("listOfSpecies", "species"), ("listOfReactions", "reactions")):
        seen = set()
        for id in map(id_of, document.each(members(model, list_name))):
            if not id:
                raise InputError(f"one of the {noun} has no id")
            if id in seen:
                raise InputError(f"there are two {noun} with the id {excerpt(id)}")
            seen.add(id)


class _Reader:
    def __init__(self, model: Element, level: int, document: Elements) -> None:
        self._model = model
        self._level = level
        self._source = document.source
        self._each = document.each
        self._values = Values(model, level, self._source.budget)
        self._species = {id_of(species): species for species in members(model, "listOfSpecies")}
        ids = [id for id, species in self._species.items() if is_place(species)]
        self._places = {id: index for index, id in enumerate(ids)}
        self._factors = [self._conversion_factor(id) for id in ids]
        self._assumed: dict[str, None] = {}

    def net(self) -> Net:
        model = self._model
        ways = directions(model, self._values, self._source.warn)
        reactions = []
        for element in members(model, "listOfReactions"):
            reactants, products = (self._side(element, side) for side in SIDES)
            id = id_of(element)
            reactions.append(Reaction(id, element.get("name"), ways[id], reactants, products))
        species = [Species(id, self._species[id].get("name"), self._amount(id)) for id in self._places]
        net = reaction_net(model.get("name") or id_of(model) or self._source.stem, species, reactions)
        self._warn(net)
        return replace(net, omitted=self._omitted())

    def _warn(self, net: Net) -> None:
        if self._assumed:
            names = listed(list(self._assumed), 5)
            self._source.warn(f"a stoichiometry is missing in {names}, and is taken to be 1")
        setters = self._values.setters
        if names_set := [net.place_names[place] for id, place in self._places.items() if id in setters]:
            self._source.warn(
                f"a rule or an event sets {listed(names_set, 10)}, so the conservation relations "
                f"that contain {'it' if len(names_set) == 1 else 'them'} may not hold"
            )

    def _omitted(self) -> tuple[str, ...]:
        """Only what could change a result: kinetics and the size of a bound cannot."""
        setters = {setter for id, setter in self._values.setters.items() if id in self._places}
        features = {"events": "an event" in setters, "rules": "a rule" in setters}
        features["user-defined flux constraints"] = bool(members(self._model, "listOfUserDefinedConstraints"))
        return tuple(feature for feature, present in features.items() if present)

    def _amount(self, species: str) -> Fraction | None:
        try:
            amount = self._values.amount(species)
        except InputError:  # the structure does not need it, and the net will say that it has no marking
            return None
        return amount if isinstance(amount, Fraction) else None

    def _conversion_factor(self, species: str) -> Amount:
        """Level 3 multiplies each change of a species by it, so it is part of the stoichiometry."""
        parameter = self._species[species].get("conversionFactor") or self._model.get("conversionFactor")
        if not parameter:
            return 1
        with located(f"the conversion factor of {excerpt(species)}"):
            return self._constant(parameter.strip())

    def _side(self, reaction: Element, side: str) -> dict[int, Amount]:
        amounts: dict[int, Amount] = {}
        for reference in self._each(members(reaction, side)):
            species = species_of(reference)
            if species not in self._species:
                where = f"the reaction {excerpt(id_of(reaction))}"
                raise InputError(f"{where} names {excerpt(species)}, which is not a species")
            with located(f"the stoichiometry of {excerpt(species)} in {excerpt(id_of(reaction))}"):
                amount = self._stoichiometry(reference, id_of(reaction))
            if (place := self._places.get(species)) is not None:
                amounts[place] = amounts.get(place, 0) + amount * self._factors[place]
        return amounts

    def _stoichiometry(self, reference: Element, reaction: str) -> Amount:
        if (formula := reference.find("stoichiometryMath/math")) is not None:
            return self._constant(formula)
        id = reference.get("id", "").strip()
        if id and (self._values.is_assigned(id) or id in self._values.setters):
            return self._constant(id)
        text = reference.get("stoichiometry")
        if text is None and self._level == 3:
            self._assumed[reaction] = None
        amount = 1 if text in (None, "1") else _finite(number(text or "", "it"))
        if (written := reference.get("denominator")) is None:
            return amount
        if not (denominator := natural(written, "its denominator")):
            raise InputError("its denominator is 0")
        return Fraction(amount, denominator)

    def _constant(self, subject: str | Element) -> Fraction:
        if reason := self._values.change(subject):
            raise UnsupportedError(f"it changes in time, since {reason}")
        return _finite(self._values.initial(subject))


def _finite(value: Value) -> Fraction:
    if isinstance(value, float):
        raise InputError("it has no finite value")
    return value
