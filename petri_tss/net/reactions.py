"""What a biochemical network has beyond a net."""

from dataclasses import dataclass
from typing import Literal

Direction = Literal["forward", "backward", "both", "blocked"]
SIGNS = {"forward": (1,), "backward": (-1,), "both": (1, -1), "blocked": ()}
"""The signs that a flux can have, by direction."""


@dataclass(frozen=True)
class Reactions:
    """`directions` says which way each transition may run; its arcs are those of the forward direction.

    Arcs and markings are whole numbers, so each place counts in its own unit: `scales` has the number of
    tokens in one of the model's units. A stoichiometry is an arc's weight divided by its place's scale.
    """

    directions: tuple[Direction, ...]
    scales: tuple[int, ...]


def direction(forward: bool, backward: bool) -> Direction:
    """The direction of a reaction that may run in these ways."""
    if forward:
        return "both" if backward else "forward"
    return "backward" if backward else "blocked"
