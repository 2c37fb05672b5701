"""The first half of a layered (Sugiyama) layout: each node's layer, and the order within each layer."""

from bisect import bisect_right, insort
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

Edge = tuple[int, int]
_MOST_WAYPOINTS = 4000
_SWEEPS = 12
_WAYPOINTS_WORTH_A_CROSSING = 5


@dataclass
class Layers:
    """Vertices from `size` up are waypoints: one in each layer that a long edge passes through.

    `chains` holds for each edge its vertices from the upper end down. `above` and `below` are neighbours.
    """

    size: int
    rows: list[list[int]]
    chains: dict[Edge, list[int]]
    above: list[list[int]]
    below: list[list[int]]

    def crossings(self) -> int:
        total = 0
        for upper, lower in pairwise(self.rows):
            slot = {vertex: index for index, vertex in enumerate(lower)}
            seen: list[int] = []
            for vertex in upper:
                for end in sorted(slot[w] for w in self.below[vertex]):
                    total += len(seen) - bisect_right(seen, end)
                    insort(seen, end)
        return total

    def clutter(self) -> float:
        """What makes a drawing hard to follow: crossings, arcs against the flow, and long arcs."""
        backward = sum(chain[0] != source for (source, _), chain in self.chains.items())
        return self.crossings() + backward + (len(self.above) - self.size) / _WAYPOINTS_WORTH_A_CROSSING


def layerings(size: int, edges: Sequence[Edge], marked: Collection[int]) -> Iterator[Layers]:
    """Ways to layer a connected bipartite graph: along its flow if that is affordable, then by distance."""
    fed = {target for _, target in edges}
    starts = sorted(range(size), key=lambda vertex: (vertex not in marked, vertex in fed))
    ranks = _flow_ranks(edges, starts, marked)
    if sum(abs(ranks[u] - ranks[v]) - 1 for u, v in edges) <= _MOST_WAYPOINTS:
        yield _ordered(size, edges, ranks)
        if all(ranks[u] < ranks[v] for u, v in edges):
            return  # a net with no cycle is a process, and is read from start to end
    yield _ordered(size, edges, _distance_ranks(edges, starts[0]))


def _distance_ranks(edges: Sequence[Edge], start: int) -> dict[int, int]:
    """In a bipartite graph every edge then joins neighbouring layers."""
    import networkx

    graph = networkx.Graph(edges)
    graph.add_node(start)
    return dict(networkx.single_source_shortest_path_length(graph, start))


def _flow_ranks(edges: Sequence[Edge], starts: Sequence[int], marked: Collection[int]) -> dict[int, int]:
    """Longest paths once the edges that close a cycle are turned round, with slack taken out afterwards.

    A cycle is opened where its token is, so that the picture reads in the order of firing.
    """
    import networkx

    parts = networkx.strongly_connected_components(networkx.DiGraph(edges))
    part_of = {vertex: index for index, part in enumerate(parts) for vertex in part}
    graph = networkx.DiGraph()
    graph.add_nodes_from(starts)
    graph.add_edges_from((v, u) if v in marked and part_of[u] == part_of[v] else (u, v) for u, v in edges)
    order = list(networkx.dfs_postorder_nodes(graph))[::-1]
    turn = {vertex: index for index, vertex in enumerate(order)}
    earlier = {v: [w for w in networkx.all_neighbors(graph, v) if turn[w] < turn[v]] for v in order}
    later = {v: [w for w in networkx.all_neighbors(graph, v) if turn[w] > turn[v]] for v in order}
    ranks: dict[int, int] = {}
    for vertex in order:
        ranks[vertex] = max((ranks[w] + 1 for w in earlier[vertex]), default=0)
    for vertex in reversed(order):
        if len(later[vertex]) > len(earlier[vertex]):
            ranks[vertex] = min(ranks[w] for w in later[vertex]) - 1
    return ranks


def _ordered(size: int, edges: Sequence[Edge], ranks: dict[int, int]) -> Layers:
    layers = _with_waypoints(size, edges, ranks)
    best, fewest = [row[:] for row in layers.rows], layers.crossings()
    for sweep in range(_SWEEPS):
        if not fewest:
            break
        _sweep(layers, downward=sweep % 2 == 0)
        _swap_neighbours(layers)
        if (crossings := layers.crossings()) < fewest:
            best, fewest = [row[:] for row in layers.rows], crossings
    layers.rows = best
    return layers


def _with_waypoints(size: int, edges: Sequence[Edge], ranks: dict[int, int]) -> Layers:
    top = min(ranks.values())
    rank = [ranks[vertex] - top for vertex in range(size)]
    chains = {}
    for edge in edges:
        upper, lower = sorted(edge, key=rank.__getitem__)
        between = range(rank[upper] + 1, rank[lower])
        chains[edge] = [upper, *range(len(rank), len(rank) + len(between)), lower]
        rank += between
    layers = Layers(size, [[] for _ in range(max(rank) + 1)], chains, [[] for _ in rank], [[] for _ in rank])
    for chain in chains.values():
        for upper, lower in pairwise(chain):
            layers.below[upper].append(lower)
            layers.above[lower].append(upper)
    for vertex in _depth_first(layers, rank.index(0)):
        layers.rows[rank[vertex]].append(vertex)
    return layers


def _depth_first(layers: Layers, start: int) -> Iterator[int]:
    """A first order in which a tree has no crossing."""
    seen, stack = set(), [start]
    while stack:
        if (vertex := stack.pop()) not in seen:
            seen.add(vertex)
            yield vertex
            stack += layers.above[vertex][::-1] + layers.below[vertex][::-1]


def _sweep(layers: Layers, *, downward: bool) -> None:
    """Sorts each layer by the mean slot of its neighbours in the layer before."""
    neighbours = layers.above if downward else layers.below
    for fixed, row in pairwise(layers.rows if downward else layers.rows[::-1]):
        slot = {vertex: index for index, vertex in enumerate(fixed)}
        wish = {v: fmean(slot[w] for w in neighbours[v]) for v in row if neighbours[v]}
        moving = iter(sorted(wish, key=wish.__getitem__))
        row[:] = [next(moving) if vertex in wish else vertex for vertex in row]


def _swap_neighbours(layers: Layers) -> None:
    slot = {vertex: index for row in layers.rows for index, vertex in enumerate(row)}

    def gain(left: int, right: int) -> int:
        pairs = ((a, b) for side in (layers.above, layers.below) for a in side[left] for b in side[right])
        return sum((slot[a] > slot[b]) - (slot[a] < slot[b]) for a, b in pairs)

    for row in layers.rows:
        for index in range(len(row) - 1):
            left, right = row[index : index + 2]
            if gain(left, right) > 0:
                row[index : index + 2] = right, left
                slot[left], slot[right] = index + 1, index
