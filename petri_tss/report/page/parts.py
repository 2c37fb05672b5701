"""What the page's script needs to draw an invariant, a node or a step by itself."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import filterfalse, groupby, islice

from petri_tss.net.views import Arc, arcs_between, arcs_of, neighbours
from petri_tss.report.nodes import Node
from petri_tss.report.picture.diagram import Diagram, link_of

_MOST_ARCS_AT_A_NODE = 60


def surroundings(drawn: Diagram, wanted: Iterable[Node], most: int) -> Diagram:
    """What is `drawn`, and up to `most` of the `wanted` nodes with their arcs. The first are served first.

    The `cut` nodes of the result are the wanted ones that lack some of their arcs.
    """
    if drawn.whole:
        return drawn
    net = drawn.net
    nodes = list(islice(dict.fromkeys([*drawn.nodes, *wanted]), most))
    around = neighbours(net)

    def arcs_at(node: Node) -> Iterator[Arc]:
        if node.side == "t":
            return arcs_of(net, node.number)
        return (arc for t, _ in groupby(around[node.number]) for arc in arcs_between(net, node.number, t))

    kept: dict[Arc, None] = {}
    for node in nodes:
        if len(kept) < 3 * most:
            kept |= dict.fromkeys(islice(arcs_at(node), _MOST_ARCS_AT_A_NODE))
    links = tuple(dict.fromkeys([*drawn.links, *(link_of(net, arc) for arc in kept)]))
    shown = Counter(arc.place for arc in kept)

    def is_whole(node: Node) -> bool:
        if node.side == "p":
            return shown[node.number] == len(around[node.number])
        return all(arc in kept for arc in arcs_at(node))

    cut = frozenset(filterfalse(is_whole, nodes))
    ends = (end for link in links for end in link.pair)
    return Diagram(net, tuple(dict.fromkeys([*nodes, *ends])), links, whole=False, cut=cut)
