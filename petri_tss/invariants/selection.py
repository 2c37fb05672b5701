"""Which invariants a user's words ask for."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from petri_tss.calls import one_or_many
from petri_tss.errors import InputError
from petri_tss.invariants.results import Side
from petri_tss.net.model import Net
from petri_tss.net.names import NodeNames, Reading
from petri_tss.wording import suggestion


class Selection(NamedTuple):
    """The invariants that have a node from each group in `containing`, and none of `without`."""

    containing: frozenset[frozenset[int]] = frozenset()
    without: frozenset[int] = frozenset()

    def both(self, other: "Selection") -> "Selection":
        return Selection(self.containing | other.containing, self.without | other.without)


class Words:
    """The values of `containing` and `without`. A word for several nodes stands for any of them."""

    def __init__(
        self, net: Net, sides: Sequence[Side], containing: str | Iterable[str], without: str | Iterable[str]
    ) -> None:
        self._net = net
        self._sides = sides
        self._containing = one_or_many(containing)
        self._without = one_or_many(without)
        for word in (*self._containing, *self._without):
            if not any(word in self._names(side) for side in sides):
                noun = " or ".join(self._names(side).noun for side in sides)
                hint = suggestion(word, [known for side in sides for known in self._names(side).words()])
                raise InputError(f"the net {net.name!r} has no {noun} {word!r}{hint}")

    def _names(self, side: Side) -> NodeNames:
        return self._net.place_words if side == "p" else self._net.transition_words

    def selections(self, reading: Reading) -> dict[Side, Selection]:
        """The sides to solve. If there is anything to contain, a side with none of it is left out."""
        found = {}
        for side in self._sides:
            groups = frozenset(self._groups(self._containing, side, reading))
            if groups or not self._containing:
                found[side] = Selection(
                    groups, frozenset().union(*self._groups(self._without, side, reading))
                )
        return found

    def _groups(self, words: list[str], side: Side, reading: Reading) -> list[frozenset[int]]:
        return [
            frozenset(self._names(side).nodes(word, reading))
            for word in words
            if side in self._sides_of(word, reading)
        ]

    def _sides_of(self, word: str, reading: Reading) -> list[Side]:
        """The sides that know the word. If on one it is a mere id, `reading` decides between them."""
        sides = [side for side in self._sides if word in self._names(side)]
        hidden = [side for side in sides if self._is_hidden_id(word, side)]
        if len(sides) < 2 or len(hidden) != 1:
            return sides
        if reading == "label":
            return [side for side in sides if side not in hidden]
        return [side for side in sides if self._index(word, side) is not None]

    def _index(self, word: str, side: Side) -> int | None:
        return (self._net.place_index if side == "p" else self._net.transition_index).get(word)

    def _is_hidden_id(self, word: str, side: Side) -> bool:
        """Whether no node of the side is drawn under the word, though one has it as its id."""
        index = self._index(word, side)
        if index is None or self._names(side).nodes(word, "label") != (index,):
            return False
        labels = self._net.place_labels if side == "p" else self._net.transition_labels
        return labels.get(index, "").strip() not in ("", word)

    def ambiguities(self) -> list[str]:
        """For each word that has two readings, which nodes they are."""
        found: list[str] = []
        for word in dict.fromkeys((*self._containing, *self._without)):
            found += filter(None, (self._names(side).ambiguity(word) for side in self._sides))
            if self._sides_of(word, "id") != self._sides_of(word, "label"):
                found.append(self._across_sides(word))
        return found

    def _across_sides(self, word: str) -> str:
        net = self._net
        (place, *_), (transition, *_) = (self._names(side).nodes(word, "label") for side in self._sides)
        if self._is_hidden_id(word, "p"):
            nodes = "place", net.place_names[place], "transition", net.transitions[transition]
        else:
            nodes = "transition", net.transition_names[transition], "place", net.places[place]
        return "{!r} is the id of the {} drawn as {!r}, and the name of the {} with the id {!r}".format(
            word, *nodes
        )
