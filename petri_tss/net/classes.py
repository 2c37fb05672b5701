"""The structural classes of a net.

State machines, marked graphs and free-choice nets are classes of ordinary nets. Their theorems fail with
weights, special arcs or capacities, so a net that has any of those is in none of them.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.wording import listed

_MOST_NAMES = 6
_SECONDS_FOR_AN_ARC, _SECONDS_OF_GRACE = 1e-6, 0.1  # for one class

Graph = Sequence[Sequence[int]]
"""The successors of each node. Places come first, and transition t is node `len(net.places) + t`."""


@dataclass(frozen=True)
class NetClasses:
    """The classes that a net is in. The functions of `petri_tss.net.classes` define them.

    None says that the time was up, which happens only on a net of over 100,000 arcs.
    """

    ordinary: bool | None
    pure: bool | None
    state_machine: bool | None
    marked_graph: bool | None
    free_choice: bool | None
    extended_free_choice: bool | None
    workflow_net: bool | None
    connected: bool | None
    strongly_connected: bool | None


@dataclass(frozen=True)
class _Ends:
    """The places with no arc in, those with no arc out, and the nodes on no path from one to the other."""

    sources: tuple[int, ...]
    sinks: tuple[int, ...]
    stray_places: tuple[int, ...]
    stray_transitions: tuple[int, ...]

    def flaws(self, places: Sequence[str], transitions: Sequence[str]) -> list[str]:
        flaws = []
        for ends, noun, way in ((self.sources, "source", "in"), (self.sinks, "sink", "out")):
            if not ends:
                flaws.append(f"it has no {noun}, since every place has an arc {way}")
            elif len(ends) > 1:
                names = listed([places[p] for p in ends], _MOST_NAMES)
                flaws.append(f"it has {len(ends):,} {noun}s, with no arc {way}: {names}")
        if len(self.sources) == 1 and self.sources == self.sinks:
            flaws.append(f"{places[self.sources[0]]} has no arc, so it is both the source and the sink")
        elif stray := [places[p] for p in self.stray_places] + [
            transitions[t] for t in self.stray_transitions
        ]:
            flaws.append(f"no path from a source to a sink passes {listed(stray, _MOST_NAMES)}")
        return flaws


def classify(net: Net, budget: Budget | None = None) -> NetClasses:
    """Decides every class, in time linear in the size of the net. On a large one, `budget` may leave some."""
    tests: dict[str, Callable[[Net], bool]] = {
        "ordinary": is_ordinary,
        "pure": is_pure,
        "state_machine": is_state_machine,
        "marked_graph": is_marked_graph,
        "free_choice": is_free_choice,
        "extended_free_choice": is_extended_free_choice,
        "workflow_net": lambda net: workflow_ends(net) is not None,
        "strongly_connected": is_strongly_connected,
        "connected": lambda net: found["strongly_connected"] or is_connected(net),
    }
    found: dict[str, bool | None] = dict.fromkeys(tests)
    seconds = _SECONDS_FOR_AN_ARC * net.arc_count
    for name, test in tests.items():
        if budget is None or seconds < budget.remaining() + _SECONDS_OF_GRACE:
            found[name] = test(net)
    return NetClasses(**found)


def extensions(net: Net) -> tuple[str, ...]:
    """What the net has beyond input and output arcs, in words."""
    present = {
        "read arcs": any(net.reads.values()),
        "inhibitor arcs": any(net.inhibitors.values()),
        "reset arcs": any(net.resets.values()),
        "capacities": bool(net.capacities),
    }
    return tuple(name for name, found in present.items() if found)


def is_ordinary(net: Net) -> bool:
    """Every arc is an input or output arc of weight 1, and no place has a capacity."""
    return not extensions(net) and all(
        weight == 1 for arcs in (*net.inputs, *net.outputs) for _, weight in arcs
    )


def is_pure(net: Net) -> bool:
    """There is no self-loop and no read arc."""
    return not any(net.reads.values()) and all(
        dict(inputs).keys().isdisjoint(dict(outputs))
        for inputs, outputs in zip(net.inputs, net.outputs, strict=True)
    )


def is_state_machine(net: Net) -> bool:
    """Ordinary, and every transition has one input place and one output place."""
    return all(len(arcs) == 1 for arcs in (*net.inputs, *net.outputs)) and is_ordinary(net)


def is_marked_graph(net: Net) -> bool:
    """Ordinary, and every place has one input transition and one output transition."""
    every_place = list(range(len(net.places)))
    sides = (sorted(p for arcs in side for p, _ in arcs) for side in (net.inputs, net.outputs))
    return all(side == every_place for side in sides) and is_ordinary(net)


def is_free_choice(net: Net) -> bool:
    """Ordinary, and transitions that share an input place have no other input place."""
    joined = [p for arcs in net.inputs if len(arcs) > 1 for p, _ in arcs]
    return len(joined) == len(set(joined)) and is_extended_free_choice(net)


def is_extended_free_choice(net: Net) -> bool:
    """Ordinary, and transitions that share an input place share all of their input places."""
    places = [p for arcs in set(net.inputs) for p, _ in arcs]
    return len(places) == len(set(places)) and is_ordinary(net)


def is_asymmetric_choice(net: Net) -> bool:
    """Ordinary, and of two places that feed one transition, one feeds all that the other does."""
    if not is_ordinary(net):
        return False
    takers: list[set[int]] = [set() for _ in net.places]
    for t, arcs in enumerate(net.inputs):
        for p, _ in arcs:
            takers[p].add(t)
    for arcs in set(net.inputs):
        nested = sorted((takers[p] for p, _ in arcs), key=len)
        if not all(smaller <= larger for smaller, larger in pairwise(nested)):
            return False
    return True


def workflow_ends(net: Net) -> tuple[int, int] | None:
    """The source and the sink place of a workflow net; None for any other net.

    A workflow net has one place with no arc in and one with no arc out, and every node lies on a path from
    the first to the second. Weights, inhibitor arcs, reset arcs and capacities play no part.
    """
    shape = _ends(net)
    return None if shape.flaws(net.places, net.transitions) else (shape.sources[0], shape.sinks[0])


def _ends(net: Net) -> _Ends:
    size = len(net.places)
    given, taken = (
        {p for arcs in chain(side, net.reads.values()) for p, _ in arcs} for side in (net.outputs, net.inputs)
    )
    sources = tuple(p for p in range(size) if p not in given)
    sinks = tuple(p for p in range(size) if p not in taken)
    if not sources or not sinks:
        return _Ends(sources, sinks, (), ())
    forward = _flow_graph(net)
    backward = _reversed(forward)
    on_paths = _reached(forward, sources) & _reached(backward, sinks)
    stray = [node for node in range(len(forward)) if node not in on_paths]
    return _Ends(
        sources, sinks, tuple(p for p in stray if p < size), tuple(t - size for t in stray if t >= size)
    )


def workflow_flaws(net: Net) -> list[str]:
    """What keeps a net from being a workflow net, as clauses in the drawing's names; none if it is one."""
    return _ends(net).flaws(net.place_names, net.transition_names)


def is_connected(net: Net) -> bool:
    """The net is in one piece, by arcs of any kind taken in either direction."""
    graph = _flow_graph(net)
    first_transition = len(net.places)
    for t, arcs in net.inhibitors.items():
        graph[first_transition + t] += [p for p, _ in arcs]
    for t, places in net.resets.items():
        graph[first_transition + t] += places
    both_ways = [out + back for out, back in zip(graph, _reversed(graph), strict=True)]
    return not graph or _reaches_all(both_ways, [0])


def is_strongly_connected(net: Net) -> bool:
    """Input, output and read arcs lead from every node to every other."""
    graph = _flow_graph(net)
    return not graph or (_reaches_all(graph, [0]) and _reaches_all(_reversed(graph), [0]))


def _flow_graph(net: Net) -> list[list[int]]:
    """Input and output arcs, with a read arc as a self-loop."""
    graph: list[list[int]] = [[] for _ in net.places]
    for t, (inputs, outputs) in enumerate(zip(net.inputs, net.outputs, strict=True)):
        reads = net.reads.get(t, ())
        for p, _ in (*inputs, *reads):
            graph[p].append(len(graph))
        graph.append([p for p, _ in (*outputs, *reads)])
    return graph


def _reversed(graph: Graph) -> list[list[int]]:
    predecessors: list[list[int]] = [[] for _ in graph]
    for node, successors in enumerate(graph):
        for successor in successors:
            predecessors[successor].append(node)
    return predecessors


def _reaches_all(graph: Graph, starts: Iterable[int]) -> bool:
    return len(_reached(graph, starts)) == len(graph)


def _reached(graph: Graph, starts: Iterable[int]) -> set[int]:
    seen = set(starts)
    waiting = list(seen)
    for node in waiting:
        for successor in graph[node]:
            if successor not in seen:
                seen.add(successor)
                waiting.append(successor)
    return seen
