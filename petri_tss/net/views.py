"""A net as other libraries' objects."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from petri_tss.net.model import ArcKind, Net
from petri_tss.tss.matrix import SparseMatrix

if TYPE_CHECKING:
    import numpy.typing


class Arc(NamedTuple):
    kind: ArcKind
    place: int
    transition: int
    weight: int


def arcs(net: Net) -> Iterator[Arc]:
    """Every arc, transition by transition. A reset arc has weight 1."""
    for t in range(len(net.transitions)):
        yield from (Arc("input", p, t, weight) for p, weight in net.inputs[t])
        yield from (Arc("output", p, t, weight) for p, weight in net.outputs[t])
        yield from (Arc("read", p, t, weight) for p, weight in net.reads.get(t, ()))
        yield from (Arc("inhibitor", p, t, weight) for p, weight in net.inhibitors.get(t, ()))
        yield from (Arc("reset", p, t, 1) for p in net.resets.get(t, ()))


def incidence_array(matrix: SparseMatrix) -> "numpy.typing.NDArray[Any]":
    import numpy as np

    fits = all(abs(value) < 1 << 63 for row in matrix.rows for _, value in row)
    array = np.zeros((len(matrix.rows), matrix.width), np.int64 if fits else object)
    for index, row in enumerate(matrix.rows):
        for column, value in row:
            array[index, column] = value
    return array


def graph(net: Net) -> Any:
    import networkx

    result = networkx.MultiDiGraph(name=net.name)
    for p, place in enumerate(net.places):
        label = net.place_labels.get(p, place)
        result.add_node(("place", place), label=label, tokens=net.marking[p], capacity=net.capacities.get(p))
    for t, transition in enumerate(net.transitions):
        result.add_node(("transition", transition), label=net.transition_labels.get(t, transition))
    for arc in arcs(net):
        ends = [("place", net.places[arc.place]), ("transition", net.transitions[arc.transition])]
        result.add_edge(*(ends[::-1] if arc.kind == "output" else ends), kind=arc.kind, weight=arc.weight)
    return result
