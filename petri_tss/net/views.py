"""A net as arcs, and as other libraries' objects."""

from bisect import bisect_left
from collections.abc import Iterator
from operator import add
from typing import TYPE_CHECKING, Any, NamedTuple

from petri_tss.net.model import ArcKind, Arcs, Net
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
        yield from arcs_of(net, t)


def arcs_of(net: Net, t: int) -> Iterator[Arc]:
    return (Arc(kind, p, t, weight) for kind, pairs in _by_kind(net, t) for p, weight in pairs)


def arcs_between(net: Net, p: int, t: int) -> Iterator[Arc]:
    for kind, pairs in _by_kind(net, t):
        if (at := bisect_left(pairs, (p, 0))) < len(pairs) and pairs[at][0] == p:
            yield Arc(kind, p, t, pairs[at][1])


def _by_kind(net: Net, t: int) -> Iterator[tuple[ArcKind, Arcs]]:
    yield "input", net.inputs[t]
    yield "output", net.outputs[t]
    yield "read", net.reads.get(t, ())
    yield "inhibitor", net.inhibitors.get(t, ())
    yield "reset", tuple((p, 1) for p in sorted(net.resets.get(t, ())))


def neighbours(net: Net) -> list[list[int]]:
    """For each place, the transition of each of its arcs. Far quicker than making every `Arc`."""
    found: list[list[int]] = [[] for _ in net.places]
    special = {*net.reads, *net.inhibitors, *net.resets}
    for t, pairs in enumerate(map(add, net.inputs, net.outputs)):
        for p, _ in [(arc.place, 1) for arc in arcs_of(net, t)] if t in special else pairs:
            found[p].append(t)
    return found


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
