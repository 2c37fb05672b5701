"""The nodes and arcs to draw: the whole net where it can be read, and otherwise a connected excerpt."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from itertools import chain, count, groupby, islice, zip_longest
from operator import attrgetter
from typing import NamedTuple

from petri_tss.net.model import ArcKind, Net, Position
from petri_tss.net.views import Arc, arcs, arcs_of, neighbours
from petri_tss.report.nodes import Node, place, stoichiometry, transition
from petri_tss.report.picture.geometry import Point

_EXCERPT_SIZES = (48, 38, 30, 24, 18)
_ARCS_FOR_EACH_NODE = 1.1
_MOST_ARCS_AT_A_PLACE, _MOST_ARCS_AT_A_TRANSITION = 5, 6
_CANDIDATES_FOR_EACH_PLACE = 40
_MOST_TRIES = 400
_FARTHEST_POSITION = 1e9
_MOST_DIGITS = 9


class Link(NamedTuple):
    """An arc by its ends. Only an output arc runs from the transition to the place."""

    source: Node
    target: Node
    kind: ArcKind
    weight: int

    @property
    def pair(self) -> tuple[Node, Node]:
        """The place and the transition, whichever way the arc runs."""
        return (self.target, self.source) if self.kind == "output" else (self.source, self.target)

    def caption(self, net: Net) -> str:
        """The weight, unless it is 1."""
        if self.weight == 1 and net.reactions is None:
            return ""
        text = stoichiometry(net, self.pair[0].number, self.weight, _MOST_DIGITS)
        return "" if text == "1" else text

    def is_reversible(self, net: Net) -> bool:
        return net.reactions is not None and net.reactions.directions[self.pair[1].number] == "both"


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
        return {node: complex(*at) for node, at in given if at and _is_usable(at)}

    def bends(self) -> dict[Link, list[Point]]:
        """The corners that the file gives an arc, from its source onwards."""
        given = (
            (link, self.net.bends.get((link.kind, link.pair[0].number, link.pair[1].number)))
            for link in (self.links if self.net.bends else ())
        )
        return {
            link: [complex(*at) for at in way] for link, way in given if way and all(map(_is_usable, way))
        }


def _is_usable(position: Position) -> bool:
    return all(abs(value) < _FARTHEST_POSITION for value in position)


def whole_net(net: Net) -> Diagram:
    nodes = (*map(place, range(len(net.places))), *map(transition, range(len(net.transitions))))
    return Diagram(net, nodes, tuple(link_of(net, arc) for arc in arcs(net)))


def excerpts(net: Net, focus: Sequence[int] = ()) -> Iterator[Diagram]:
    """Ever smaller parts of the net, round the transitions in `focus` or else the first marked place."""
    around = neighbours(net)
    for size in _EXCERPT_SIZES:
        growth = _Growth(net, around, size)
        for t in islice(dict.fromkeys(focus), size):
            growth.take(t, apart=True)
        fed = (t for p, tokens in enumerate(net.marking) if tokens for t in around[p][:1])
        for seed in islice(chain(fed, range(len(net.transitions))), size):
            growth.spread()
            if len(growth.nodes) >= size // 3:
                break
            growth.take(seed, apart=True)
        nodes = tuple(growth.nodes) or tuple(map(place, range(min(len(net.places), size))))
        cut = frozenset(node for node in nodes if growth.drawn_arcs[node] < growth.arcs_at(node))
        yield Diagram(net, nodes, tuple(growth.links), whole=False, cut=cut)


def link_of(net: Net, arc: Arc) -> Link:
    """The arcs of a reaction that runs only backward are turned round."""
    if net.reactions and net.reactions.directions[arc.transition] == "backward":
        arc = arc._replace(kind="input" if arc.kind == "output" else "output")
    ends = place(arc.place), transition(arc.transition)
    source, target = ends[::-1] if arc.kind == "output" else ends
    return Link(source, target, arc.kind, arc.weight)


class _Growth:
    """Grows breadth first, but takes early what closes a cycle and late what needs many new places."""

    def __init__(self, net: Net, neighbours: list[list[int]], size: int) -> None:
        self._net = net
        self.nodes: dict[Node, None] = {}
        self.links: list[Link] = []
        self.drawn_arcs: Counter[Node] = Counter()
        self._neighbours = neighbours
        self._arcs = cache(lambda t: list(arcs_of(net, t)))
        self._most_nodes = size
        self._most_arcs = int(size * _ARCS_FOR_EACH_NODE)
        self._waiting: list[tuple[int, int, int]] = []
        self._arrivals = count()

    def arcs_at(self, node: Node) -> int:
        return len(self._neighbours[node.number] if node.side == "p" else self._arcs(node.number))

    def take(self, t: int, *, apart: bool = False) -> None:
        """Draws a transition with its places, if there is room and it joins the rest or may stand `apart`."""
        if transition(t) in self.nodes:
            return
        by_kind = [
            list(islice(same, self._most_arcs)) for _, same in groupby(self._arcs(t), attrgetter("kind"))
        ]
        links = [link_of(self._net, arc) for in_turn in zip_longest(*by_kind) for arc in in_turn if arc]
        links = [link for link in links if self.drawn_arcs[link.pair[0]] < _MOST_ARCS_AT_A_PLACE]
        links.sort(key=lambda link: link.pair[0] not in self.nodes)
        del links[_MOST_ARCS_AT_A_TRANSITION:]
        new = [p for p in dict.fromkeys(link.pair[0] for link in links) if p not in self.nodes]
        if len(self.nodes) + len(new) >= self._most_nodes or len(self.links) + len(links) > self._most_arcs:
            return
        joined = any(link.pair[0] in self.nodes for link in links)
        if not (joined or (apart and (links or not self._arcs(t)))):
            return
        self.nodes |= dict.fromkeys([*new, transition(t)])
        self.links += links
        self.drawn_arcs.update(end for link in links for end in link.pair)
        self._offer(u for p in new for u in self._neighbours[p.number][:_CANDIDATES_FOR_EACH_PLACE])

    def _offer(self, transitions: Iterable[int]) -> None:
        for t in dict.fromkeys(transitions):
            missing = sum(place(arc.place) not in self.nodes for arc in self._arcs(t)[: self._most_arcs])
            heappush(self._waiting, ((missing + 2) // 3, next(self._arrivals), t))

    def spread(self) -> None:
        for _ in range(_MOST_TRIES):
            if not self._waiting:
                break
            self.take(heappop(self._waiting)[2])
