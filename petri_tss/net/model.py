"""The immutable net."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from petri_tss import native
from petri_tss.display import Displayable
from petri_tss.net.names import NodeNames, drawn_names, shown_names
from petri_tss.net.reactions import Reactions
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.wording import counted

if TYPE_CHECKING:
    import numpy.typing

    from petri_tss.net.coloured.model import ColouredNet

Arcs = SparseVector
"""(place index, weight) pairs in increasing order of place; every weight is positive."""

Marking = tuple[int, ...]
Position = tuple[float, float]
ArcKind = Literal["input", "output", "read", "inhibitor", "reset"]


@dataclass(frozen=True, repr=False)
class Net(Displayable):
    """A place/transition net. `load` and `NetBuilder` make one.

    `places` and `transitions` hold ids, and every other field refers to them by index. A place and a
    transition may share an id. `inputs`, `outputs`, `reads`, `inhibitors` and `resets` go by transition.
    `omitted` names what the source had and the net lacks, such as "time", "priorities" or "guards".

    `bends` go by (kind, place, transition): the points between an arc's ends, from the place onwards, or for
    an output from the transition. `silent` transitions stand for no activity. `reading` says how a file that
    could be read in several ways was read. If `why_no_marking` is set, only the structure has a meaning.
    `file` is the path that the net was loaded from.
    """

    name: str
    places: tuple[str, ...]
    transitions: tuple[str, ...]
    marking: Marking
    inputs: tuple[Arcs, ...]
    outputs: tuple[Arcs, ...]
    reads: Mapping[int, Arcs] = field(default_factory=dict)
    inhibitors: Mapping[int, Arcs] = field(default_factory=dict)
    resets: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    capacities: Mapping[int, int] = field(default_factory=dict)
    place_labels: Mapping[int, str] = field(default_factory=dict)
    transition_labels: Mapping[int, str] = field(default_factory=dict)
    place_positions: Mapping[int, Position] = field(default_factory=dict)
    transition_positions: Mapping[int, Position] = field(default_factory=dict)
    final_markings: tuple[Arcs, ...] = ()
    omitted: tuple[str, ...] = ()
    unfolded: bool = False
    bends: Mapping[tuple[ArcKind, int, int], tuple[Position, ...]] = field(default_factory=dict)
    silent: frozenset[int] = frozenset()
    folding: "Folding | None" = None
    reactions: Reactions | None = None
    reading: str | None = None
    why_no_marking: str | None = None
    file: str | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        places, transitions = counted(len(self.places), "place"), counted(len(self.transitions), "transition")
        return f"<Net {self.name!r}: {places}, {transitions}>"

    def __hash__(self) -> int:
        return hash((self.name, self.places, self.transitions, self.marking))

    @cached_property
    def place_index(self) -> Mapping[str, int]:
        return {place: index for index, place in enumerate(self.places)}

    @cached_property
    def transition_index(self) -> Mapping[str, int]:
        return {transition: index for index, transition in enumerate(self.transitions)}

    @cached_property
    def place_names(self) -> tuple[str, ...]:
        """What to show a person: the names in the drawing, made distinct."""
        return shown_names(self.places, self.place_labels, self._drawn) if self.place_labels else self.places

    @cached_property
    def transition_names(self) -> tuple[str, ...]:
        """What to show a person: the names in the drawing, made distinct."""
        if not self.transition_labels:
            return self.transitions
        return shown_names(self.transitions, self.transition_labels, self._drawn)

    @cached_property
    def _drawn(self) -> frozenset[str]:
        places = drawn_names(self.places, self.place_labels)
        return frozenset(places + drawn_names(self.transitions, self.transition_labels))

    @cached_property
    def place_words(self) -> NodeNames:
        """Finds the places that a word of the user's stands for."""
        groups = (self.folding.net.place_words, self.folding.places) if self.folding else None
        return NodeNames("place", self.place_index, self.place_labels, self.place_names, groups)

    @cached_property
    def transition_words(self) -> NodeNames:
        """Finds the transitions that a word of the user's stands for."""
        groups = (self.folding.net.transition_words, self.folding.transitions) if self.folding else None
        labels = self.transition_labels
        return NodeNames("transition", self.transition_index, labels, self.transition_names, groups)

    @cached_property
    def effects(self) -> SparseMatrix:
        """The transposed incidence matrix: for each transition, its outputs less its inputs."""
        if (compiled := self._compiled_effects()) is not None:
            return SparseMatrix(compiled.rows(), len(self.places))
        return SparseMatrix(tuple(map(_effect, self.inputs, self.outputs)), len(self.places))

    @cached_property
    def incidence(self) -> SparseMatrix:
        """The incidence matrix, a row for each place. Read, inhibitor and reset arcs add nothing to it."""
        if (compiled := self._compiled_effects()) is not None:
            return SparseMatrix(compiled.transposed().rows(), len(self.transitions))
        return self.effects.transposed()

    def _compiled_effects(self) -> Any:
        """On a large net, building the matrix in Python takes longer than solving it."""
        if kernel := native.kernel("rays"):
            return kernel.Matrix(self.outputs, len(self.places)).minus(
                kernel.Matrix(self.inputs, len(self.places))
            )
        return None

    @cached_property
    def reset_places(self) -> frozenset[int]:
        return frozenset(place for places in self.resets.values() for place in places)

    @property
    def arc_count(self) -> int:
        groups = (
            self.inputs,
            self.outputs,
            self.reads.values(),
            self.inhibitors.values(),
            self.resets.values(),
        )
        return sum(sum(map(len, group)) for group in groups)

    def to_numpy(self) -> "numpy.typing.NDArray[Any]":
        """The dense incidence matrix: of int64, or of Python integers where an entry needs them."""
        from petri_tss.net.views import incidence_array

        return incidence_array(self.incidence)

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` on ("place", id) and ("transition", id); edges have `kind` and `weight`."""
        from petri_tss.net.views import graph

        return graph(self)


@dataclass(frozen=True)
class Folding:
    """How an unfolded net relates to the coloured net that the user drew.

    `net` is the drawing: a node for each coloured node, with all its tokens, and an arc for each arc.
    `places` and `transitions` go by its indices, and hold the indices that each node unfolds to.
    If `pruned`, bindings that can never be enabled are missing: the runs stay, but the invariants change.
    `coloured` has the terms, where they are known, so that the net can be unfolded again.
    """

    net: Net
    places: tuple[Sequence[int], ...]
    transitions: tuple[Sequence[int], ...]
    pruned: bool = False
    coloured: "ColouredNet | None" = field(default=None, compare=False, repr=False)

    @cached_property
    def place_origins(self) -> Sequence[int]:
        """For each unfolded place, the coloured place that it comes from."""
        return _origins(self.places)

    @cached_property
    def transition_origins(self) -> Sequence[int]:
        """For each binding, its coloured transition."""
        return _origins(self.transitions)


def _origins(groups: Sequence[Sequence[int]]) -> list[int]:
    origins = [0] * sum(map(len, groups))
    for origin, members in enumerate(groups):
        for member in members:
            origins[member] = origin
    return origins


def _effect(inputs: Arcs, outputs: Arcs) -> SparseVector:
    change = dict(outputs)
    for place, weight in inputs:
        if difference := change.get(place, 0) - weight:
            change[place] = difference
        else:
            del change[place]
    return tuple(sorted(change.items()))
