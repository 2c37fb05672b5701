"""Which ways each reaction may run: by its flux bounds where it has them, else by `reversible`."""

import math
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.sbml.elements import attribute, flag, id_of, members
from petri_tss.formats.sbml.mathml import Value, number
from petri_tss.formats.sbml.values import Values
from petri_tss.net.reactions import Direction, direction
from petri_tss.tss.system import located
from petri_tss.wording import listed

_Bound = tuple[str, str, Value]
"""The id of a reaction, "lower" or "upper", and the value."""

_ENDS = {
    "greaterEqual": ("lower",),
    "greater": ("lower",),
    "lessEqual": ("upper",),
    "less": ("upper",),
    "equal": ("lower", "upper"),
}
_OLD_NAMES = {"LOWER_BOUND": "lower", "UPPER_BOUND": "upper"}


def directions(model: Element, values: Values, warn: Callable[[str], None]) -> dict[str, Direction]:
    """By the id of the reaction."""
    reactions = members(model, "listOfReactions")
    bounds = [*_listed_bounds(model), *_named_bounds(reactions, values, warn)]
    found = _directions(reactions, bounds)
    if unknown := sorted({id for id, _, _ in bounds} - found.keys()):
        warn(f"flux bounds name {listed(unknown, 5)}, and the model has no such reaction")
    if not bounds:
        old = _directions(reactions, list(_kinetic_bounds(reactions)))
        if differing := [id for id in found if old[id] != found[id]]:
            warn(
                f"LOWER_BOUND and UPPER_BOUND in kinetic laws are not read, and give other directions to "
                f"{listed(differing, 5)}; to use them, save the model with fbc bounds, as cobrapy does"
            )
    return found


def _directions(reactions: list[Element], bounds: list[_Bound]) -> dict[str, Direction]:
    allowed: dict[tuple[str, str], bool] = {}
    for id, end, value in bounds:
        if not (isinstance(value, float) and math.isnan(value)):
            allows = value < 0 if end == "lower" else value > 0
            allowed[id, end] = allows and allowed.get((id, end), True)
    return {
        id_of(reaction): direction(
            forward=allowed.get((id_of(reaction), "upper"), True),
            backward=allowed.get((id_of(reaction), "lower"), flag(reaction, "reversible", True)),
        )
        for reaction in reactions
    }


def _listed_bounds(model: Element) -> Iterator[_Bound]:
    """Version 1 of fbc has a list of bounds."""
    for bound in members(model, "listOfFluxBounds"):
        id, operation = attribute(bound, "reaction") or "", attribute(bound, "operation") or ""
        if operation not in _ENDS:
            raise InputError(f"a flux bound of {excerpt(id)} has the unknown operation {excerpt(operation)}")
        value = number(attribute(bound, "value") or "", f"a flux bound of {excerpt(id)}")
        yield from ((id, end, value) for end in _ENDS[operation])


def _named_bounds(reactions: list[Element], values: Values, warn: Callable[[str], None]) -> Iterator[_Bound]:
    """In versions 2 and 3, a reaction names a parameter for each bound."""
    changing = {}
    for reaction in reactions:
        for end in ("lower", "upper"):
            if parameter := attribute(reaction, f"{end}FluxBound"):
                with located(f"the {end} flux bound of {excerpt(id_of(reaction))}"):
                    value = values.initial(parameter)
                yield id_of(reaction), end, value
                if values.change(parameter):
                    changing[id_of(reaction)] = True
    if changing:
        warn(f"the flux bounds of {listed(list(changing), 5)} change in time; their initial values are used")


def _kinetic_bounds(reactions: list[Element]) -> Iterator[_Bound]:
    """How the COBRA Toolbox wrote bounds before there was fbc."""
    for reaction in reactions:
        for law in reaction.iterfind("kineticLaw"):
            for parameter in members(law, "listOfParameters", "listOfLocalParameters"):
                if end := _OLD_NAMES.get(id_of(parameter)):
                    what = f"the {end} bound of {excerpt(id_of(reaction))}"
                    yield id_of(reaction), end, number(parameter.get("value", "NaN"), what)
