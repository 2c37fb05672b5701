"""A coloured net, as every reader hands it to the unfolder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from petri_tss.net.coloured.sorts import Sort
from petri_tss.net.coloured.terms import Term
from petri_tss.net.model import ArcKind, Net


class ColouredArc(NamedTuple):
    """It unfolds to an arc of its kind for each colour in `tokens`, with that colour's count as the weight.

    So an inhibitor arc tests each colour apart, and `All` makes it a test for an empty place.
    """

    kind: ArcKind
    place: int
    transition: int
    tokens: Term


@dataclass(frozen=True)
class ColouredNet:
    """`drawing` has a node for each coloured node and an arc for each arc, and all else goes by its indices.

    It gives the ids, labels, positions and whatever else needs no colour. Its marking and weights are not
    read. A place with no entry in `markings` is empty, and a transition with none in `guards` has no guard.
    """

    drawing: Net
    sorts: Sequence[Sort]
    arcs: Sequence[ColouredArc]
    markings: Mapping[int, Term] = field(default_factory=dict)
    guards: Mapping[int, Term] = field(default_factory=dict)
