"""The nodes and arcs to draw: the whole net where it can be read, and otherwise a connected excerpt."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import chain, count, islice

from petri_tss.net.model import Net
from petri_tss.net.views import Arc, ArcKind, arcs
from petri_tss.report.nodes import Node, place, transition
from petri_tss.report.picture.geometry import Point

_EXCERPT_NODES = 36
_EXCERPT_ARCS = 50
_ARCS_AT_AN_EXCERPT_NODE = 6
_CANDIDATES_FOR_EACH_PLACE = 200
_FARTHEST_POSITION = 1e9


@dataclass(frozen=True)
class Link:
    """An arc by its ends. Only an output arc runs from the transition to the place."""

    source: Node
    target: Node
    kind: ArcKind
    weight: int

    @property
    def pair(self) -> tuple[Node, Node]:
        """The place and the transition, whichever way the arc runs."""
        return (self.target, self.source) if self.kind == "output" else (self.source, self.target)


@dataclass(frozen=True)
class Diagram:
    """`cut` holds the nodes with arcs that are not drawn, and `whole` says that nothing is left out."""

    net: Net
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    whole: bool = True
    cut: frozenset[Node] = frozenset()

    def positions(self) -> dict[Node, Point]:
        """The file's own coordinates, for the nodes that have usable ones."""
        tables = {"p": self.net.place_positions, "t": self.net.transition_positions}
        given = ((node, tables[node.side].get(node.number)) for node in self.nodes)
        return {n: complex(*at) for n, at in given if at and all(abs(v) < _FARTHEST_POSITION for v in at)}


def whole_net(net: Net) -> Diagram:
    nodes = (*map(place, range(len(net.places))), *map(transition, range(len(net.transitions))))
    return Diagram(net, nodes, tuple(map(_link, arcs(net))))


def excerpt(net: Net, focus: Sequence[int] = ()) -> Diagram:
    """A part small enough to read, round the transitions in `focus` or else the first marked place."""
    growth = _Growth(net)
    for t in islice(dict.fromkeys(focus), _EXCERPT_NODES):
        growth.take(t, apart=True)
    marked = (p for p, tokens in enumerate(net.marking) if tokens)
    seeds = chain((t for p in marked for t in growth.neighbours[p][:1]), range(len(net.transitions)))
    for seed in islice(seeds, _EXCERPT_NODES):
        growth.spread()
        if len(growth.nodes) >= _EXCERPT_NODES // 3:
            break
        growth.take(seed, apart=True)
    nodes = tuple(growth.nodes) or tuple(map(place, range(min(len(net.places), _EXCERPT_NODES))))
    cut = frozenset(node for node in nodes if growth.drawn_arcs[node] < growth.arcs_at(node))
    return Diagram(net, nodes, tuple(growth.links), whole=False, cut=cut)


def _link(arc: Arc) -> Link:
    ends = place(arc.place), transition(arc.transition)
    source, target = ends[::-1] if arc.kind == "output" else ends
    return Link(source, target, arc.kind, arc.weight)


class _Growth:
    """Takes next the transition with the fewest new places, so that cycles close before paths branch."""

    def __init__(self, net: Net) -> None:
        self.nodes: dict[Node, None] = {}
        self.links: list[Link] = []
        self.drawn_arcs: Counter[Node] = Counter()
        self.neighbours: list[list[int]] = [[] for _ in net.places]
        self._arcs: list[list[Arc]] = [[] for _ in net.transitions]
        for arc in arcs(net):
            self.neighbours[arc.place].append(arc.transition)
            self._arcs[arc.transition].append(arc)
        self._waiting: list[tuple[int, int, int]] = []
        self._arrivals = count()

    def arcs_at(self, node: Node) -> int:
        return len(self.neighbours[node.number] if node.side == "p" else self._arcs[node.number])

    def take(self, t: int, *, apart: bool = False) -> None:
        """Draws a transition with its places, if there is room and it joins the rest or may stand `apart`."""
        if transition(t) in self.nodes:
            return
        links = [_link(arc) for arc in self._arcs[t][:_EXCERPT_ARCS]]
        links = [link for link in links if self.drawn_arcs[link.pair[0]] < _ARCS_AT_AN_EXCERPT_NODE]
        links.sort(key=lambda link: link.pair[0] not in self.nodes)
        del links[_ARCS_AT_AN_EXCERPT_NODE:]
        new = [p for p in dict.fromkeys(link.pair[0] for link in links) if p not in self.nodes]
        if len(self.nodes) + len(new) >= _EXCERPT_NODES or len(self.links) + len(links) > _EXCERPT_ARCS:
            return
        joined = any(link.pair[0] in self.nodes for link in links)
        if not (joined or (apart and (links or not self._arcs[t]))):
            return
        self.nodes |= dict.fromkeys([*new, transition(t)])
        self.links += links
        self.drawn_arcs.update(end for link in links for end in link.pair)
        self._offer(u for p in new for u in self.neighbours[p.number][:_CANDIDATES_FOR_EACH_PLACE])

    def _offer(self, transitions: Iterable[int]) -> None:
        for t in dict.fromkeys(transitions):
            missing = sum(place(arc.place) not in self.nodes for arc in self._arcs[t][:_EXCERPT_ARCS])
            heappush(self._waiting, (missing, next(self._arrivals), t))

    def spread(self) -> None:
        while self._waiting:
            self.take(heappop(self._waiting)[2])
