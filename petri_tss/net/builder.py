"""Puts a net together node by node, and checks each piece as it arrives."""

import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Literal

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.net.model import ArcKind, Arcs, Net, Position

Kind = Literal["normal", "read", "inhibitor", "reset"]
_Pairs = list[tuple[int, int]]


class NetBuilder:
    """Makes a `Net`. Nodes come before the arcs that join them.

    Parallel arcs act together: ordinary weights add up, and the strictest read or inhibitor arc counts.
    An ordinary or read arc of weight 0 is no arc.

    >>> builder = NetBuilder("switch")
    >>> on, flip = builder.place("on", tokens=1), builder.transition("flip")
    >>> builder.arc("on", "flip")
    >>> builder.build().inputs
    (((0, 1),),)
    """

    def __init__(self, name: str = "net") -> None:
        self.name = name
        self.place_index: dict[str, int] = {}
        self.transition_index: dict[str, int] = {}
        self._marking: list[int] = []
        self._unit_pairs: _Pairs = []  # most arcs have weight 1, and share one pair for each place
        self._inputs: list[_Pairs] = []
        self._outputs: list[_Pairs] = []
        self._special: dict[str, dict[int, _Pairs]] = {"read": {}, "inhibitor": {}, "reset": {}}
        self._capacities: dict[int, int] = {}
        self._place_labels: dict[int, str] = {}
        self._transition_labels: dict[int, str] = {}
        self._place_positions: dict[int, Position] = {}
        self._transition_positions: dict[int, Position] = {}
        self._bends: dict[tuple[ArcKind, int, int], tuple[Position, ...]] = {}
        self._silent: set[int] = set()
        self._final_markings: list[Arcs] = []
        self._omitted: set[str] = set()

    def place(
        self,
        id: str,
        tokens: int = 0,
        *,
        label: str | None = None,
        capacity: int | None = None,
        position: Position | None = None,
    ) -> int:
        """Adds a place and returns its index. A `capacity` of None means no limit."""
        tokens = _natural(tokens, "the marking of place", id)
        if capacity is not None and tokens > (capacity := _natural(capacity, "the capacity of place", id)):
            raise InputError(f"place {id!r} starts with {tokens} tokens, above its capacity of {capacity}")
        index = _register(self.place_index, "place", id)
        self._marking.append(tokens)
        self._unit_pairs.append((index, 1))
        if capacity is not None:
            self._capacities[index] = capacity
        if label and label != id:
            self._place_labels[index] = label
        if position is not None:
            self._place_positions[index] = position
        return index

    def transition(
        self, id: str, *, label: str | None = None, position: Position | None = None, silent: bool = False
    ) -> int:
        """Adds a transition and returns its index. A `silent` one stands for no activity."""
        index = _register(self.transition_index, "transition", id)
        if silent:
            self._silent.add(index)
        self._inputs.append([])
        self._outputs.append([])
        if label and label != id:
            self._transition_labels[index] = label
        if position is not None:
            self._transition_positions[index] = position
        return index

    def arc(self, source: str, target: str, weight: int = 1, *, kind: Kind = "normal") -> None:
        """Joins a place and a transition by their ids. Only a normal arc's direction matters."""
        if kind != "normal" and kind not in self._special:
            raise InputError(f"an arc is normal, read, inhibitor or reset, not {kind!r}")
        places, transitions = self.place_index, self.transition_index
        inward = source in places and target in transitions
        if inward == (source in transitions and target in places):
            raise InputError(f"the arc from {source!r} to {target!r} {self._fault(source, target)}")
        place, transition = (source, target) if inward else (target, source)
        role: ArcKind = kind if kind != "normal" else "input" if inward else "output"
        self.connect(role, places[place], transitions[transition], weight)

    def connect(self, kind: ArcKind, place: int, transition: int, weight: int = 1) -> None:
        """Adds an arc by the indices of its ends, which also serves where two nodes share an id."""
        if weight == 1:
            pair = self._unit_pairs[place]
        elif type(weight) is int and weight > 0:
            pair = (place, weight)
        else:
            pair = (place, self._unusual_weight(kind, place, transition, weight))
            if not pair[1] and kind != "reset":
                return
        if kind == "input":
            self._inputs[transition].append(pair)
        elif kind == "output":
            self._outputs[transition].append(pair)
        else:
            self._special[kind].setdefault(transition, []).append(pair)

    def bend(self, kind: ArcKind, place: int, transition: int, points: Iterable[Position]) -> None:
        """Draws an arc through `points`: from the place onwards, or for an output from the transition."""
        if route := tuple(points):
            self._bends[kind, place, transition] = route

    def final_marking(self, tokens: Mapping[str, int]) -> None:
        """Adds a marking in which the net is meant to end."""
        pairs = []
        for place, count in tokens.items():
            if place not in self.place_index:
                raise InputError(f"a final marking names {place!r}, which is not a place")
            if count := _natural(count, "the final marking of place", place):
                pairs.append((self.place_index[place], count))
        self._final_markings.append(tuple(sorted(pairs)))

    def omit(self, feature: str) -> None:
        """Records that the source had something, such as "time", that the net lacks."""
        self._omitted.add(feature)

    def build(self, *, unfolded: bool = False, budget: Budget | None = None) -> Net:
        """The net so far. `unfolded` says that it stands for a coloured net."""
        special = {kind: sorted(arcs.items()) for kind, arcs in self._special.items()}
        return Net(
            name=self.name,
            places=tuple(self.place_index),
            transitions=tuple(self.transition_index),
            marking=tuple(self._marking),
            inputs=_summed(self._inputs, budget),
            outputs=_summed(self._outputs, budget),
            reads={t: _merged(pairs, max) for t, pairs in special["read"]},
            inhibitors={t: _merged(pairs, min) for t, pairs in special["inhibitor"]},
            resets={t: tuple(sorted(dict(pairs))) for t, pairs in special["reset"]},
            capacities=dict(self._capacities),
            place_labels=dict(self._place_labels),
            transition_labels=dict(self._transition_labels),
            place_positions=dict(self._place_positions),
            transition_positions=dict(self._transition_positions),
            final_markings=tuple(self._final_markings),
            omitted=tuple(sorted(self._omitted)),
            unfolded=unfolded,
            bends=dict(self._bends),
            silent=frozenset(self._silent),
        )

    def _fault(self, source: str, target: str) -> str:
        for verb, end in (("starts", source), ("ends", target)):
            if end not in self.place_index and end not in self.transition_index:
                return f"{verb} at {end!r}, which is neither a place nor a transition"
        if source in self.place_index and target in self.transition_index:
            return "is ambiguous: each id names both a place and a transition"
        return "joins two places" if {source, target} <= self.place_index.keys() else "joins two transitions"

    def _unusual_weight(self, kind: ArcKind, place: int, transition: int, weight: int) -> int:
        if type(weight) is not int and hasattr(weight, "__index__"):
            weight = operator.index(weight)
        if type(weight) is int and weight >= (1 if kind == "inhibitor" else 0):
            return weight
        ends = f"{list(self.place_index)[place]!r} and {list(self.transition_index)[transition]!r}"
        least = "1" if kind == "inhibitor" else "0"
        raise InputError(
            f"the {kind} arc between {ends} needs a whole weight of {least} or more, not {weight!r}"
        )


def _register(index: dict[str, int], noun: str, id: str) -> int:
    if not isinstance(id, str):
        raise InputError(f"the id of a {noun} must be a string, not {id!r}")
    if id in index:
        raise InputError(f"there are two {noun}s with the id {id!r}")
    index[id] = position = len(index)
    return position


def _natural(value: int, what: str, id: str) -> int:
    if not hasattr(value, "__index__") or value < 0:
        raise InputError(f"{what} {id!r} must be a whole number of 0 or more, not {value!r}")
    return operator.index(value)


def _summed(by_transition: list[_Pairs], budget: Budget | None) -> tuple[Arcs, ...]:
    result = []
    for index, pairs in enumerate(by_transition):
        if budget is not None and not index % 4096:
            budget.check()
        result.append(_merged(pairs, operator.add))
    return tuple(result)


def _merged(pairs: _Pairs, combine: Callable[[int, int], int]) -> Arcs:
    if len(pairs) < 2 or len(dict(pairs)) == len(pairs):
        pairs.sort()
        return tuple(pairs)
    weights: dict[int, int] = {}
    for place, weight in pairs:
        weights[place] = combine(weights[place], weight) if place in weights else weight
    return tuple(sorted(weights.items()))
