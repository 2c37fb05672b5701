"""From species and reactions with rational stoichiometries to a net, whose arcs are whole numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net
from petri_tss.net.reactions import Direction, Reactions

Amount = int | Fraction


class Species(NamedTuple):
    """`amount` is the initial one, or None if that is not known."""

    id: str
    label: str | None = None
    amount: Amount | None = None


class Reaction(NamedTuple):
    """`reactants` and `products` go by the index of a species. A negative entry counts on the other side."""

    id: str
    label: str | None
    direction: Direction
    reactants: Mapping[int, Amount]
    products: Mapping[int, Amount]


def reaction_net(name: str, species: Sequence[Species], reactions: Sequence[Reaction]) -> Net:
    """A place for each species and a transition for each reaction.

    The net has a marking only if one token can stand for one of the model's units in every place.

    >>> half = Reaction("burn", None, "forward", {0: Fraction(1, 2)}, {1: 1})
    >>> net = reaction_net("fire", [Species("O2"), Species("H2O")], [half])
    >>> net.inputs, net.reactions.scales
    ((((0, 1),),), (2, 1))
    """
    scales = [1] * len(species)
    for reaction in reactions:
        for place, amount in (*reaction.reactants.items(), *reaction.products.items()):
            scales[place] = lcm(scales[place], amount.denominator)
    why_no_marking = _why_no_marking(species, scales)
    builder = NetBuilder(name)
    for one in species:
        builder.place(one.id, 0 if why_no_marking else int(one.amount or 0), label=one.label)
    for reaction in reactions:
        transition = builder.transition(reaction.id, label=reaction.label)
        for side, sign in ((reaction.reactants, -1), (reaction.products, 1)):
            for place, amount in side.items():
                change = sign * amount.numerator * (scales[place] // amount.denominator)
                kind: ArcKind = "output" if change > 0 else "input"
                builder.connect(kind, place, transition, abs(change))
    directions = tuple(reaction.direction for reaction in reactions)
    return replace(
        builder.build(), reactions=Reactions(directions, tuple(scales)), why_no_marking=why_no_marking
    )


def _why_no_marking(species: Sequence[Species], scales: Sequence[int]) -> str | None:
    if species and all(one.amount is None for one in species):
        return "the model gives no initial amounts"
    for one, scale in zip(species, scales, strict=True):
        name = repr(one.label or one.id)
        if one.amount is None:
            return f"the initial amount of {name} is not known"
        if one.amount.denominator != 1 or one.amount < 0:
            return f"the initial amount of {name} is not a whole number of tokens"
        if scale != 1:
            return f"a stoichiometry of {name} is not a whole number of tokens"
    return None
