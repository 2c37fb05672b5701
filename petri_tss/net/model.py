"""The immutable net."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from petri_tss import native
from petri_tss.display import Displayable
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.wording import counted

if TYPE_CHECKING:
    import numpy.typing

Arcs = SparseVector
"""(place index, weight) pairs in increasing order of place; every weight is positive."""

Marking = tuple[int, ...]
Position = tuple[float, float]
_LONGEST_READABLE_LABEL = 40


@dataclass(frozen=True, repr=False)
class Net(Displayable):
    """A place/transition net. `load` and `NetBuilder` make one.

    `places` and `transitions` hold ids, and every other field refers to them by index. A place and a
    transition may share an id. `inputs`, `outputs`, `reads`, `inhibitors` and `resets` go by transition.
    `omitted` names what the source had and the net lacks, such as "time", "priorities" or "guards".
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
        """What to show a person: the label where it is readable and unique, else the id."""
        return _shown_names(self.places, self.place_labels)

    @cached_property
    def transition_names(self) -> tuple[str, ...]:
        """What to show a person: the label where it is readable and unique, else the id."""
        return _shown_names(self.transitions, self.transition_labels)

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


def _effect(inputs: Arcs, outputs: Arcs) -> SparseVector:
    change = dict(outputs)
    for place, weight in inputs:
        if difference := change.get(place, 0) - weight:
            change[place] = difference
        else:
            del change[place]
    return tuple(sorted(change.items()))


def _shown_names(ids: tuple[str, ...], labels: Mapping[int, str]) -> tuple[str, ...]:
    uses = Counter(labels.values())
    taken = set(ids)
    names = list(ids)
    for index, label in labels.items():
        readable = label.strip() and label.isprintable() and len(label) <= _LONGEST_READABLE_LABEL
        if readable and uses[label] == 1 and label not in taken:
            names[index] = label
    return tuple(names)
