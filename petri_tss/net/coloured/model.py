"""A coloured net, as every reader hands it to the unfolder."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.net.coloured.sorts import Sort
from petri_tss.net.coloured.terms import Term, of_sort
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

    def __post_init__(self) -> None:
        for arc in self.arcs:
            with about("an arc of transition", self.drawing.transition_names[arc.transition]):
                of_sort(arc.tokens, self.sorts[arc.place])
        for p, marking in self.markings.items():
            with about("place", self.drawing.place_names[p]):
                if of_sort(marking, self.sorts[p]).variables:
                    raise InputError("the initial marking has a variable")

    def arcs_by_transition(self) -> list[list[ColouredArc]]:
        arcs: list[list[ColouredArc]] = [[] for _ in self.drawing.transitions]
        for arc in self.arcs:
            arcs[arc.transition].append(arc)
        return arcs


class TooLarge(UnsupportedError):
    """The unfolding does not fit in the memory that is allowed."""

    _net: ColouredNet | None = None

    def of(self, net: ColouredNet) -> "TooLarge":
        self._net = net
        return self

    def coloured_net(self) -> ColouredNet | None:
        """The net that was refused. A reader that adds its file's name raises a copy of the first error."""
        first = self.__context__
        return first.coloured_net() if self._net is None and isinstance(first, TooLarge) else self._net


def consecutive(sizes: Iterable[int]) -> tuple[range, ...]:
    """The indices of an unfolding's nodes, by coloured node.

    >>> consecutive([2, 3])
    (range(0, 2), range(2, 5))
    """
    return tuple(range(*ends) for ends in pairwise(accumulate(sizes, initial=0)))


@contextmanager
def about(noun: str, name: str) -> Iterator[None]:
    """Names a node in the block's errors."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"in {noun} {name[:60]!r}, {error.cause}") from None
