"""What the page's script needs to draw an invariant, a node or a step by itself."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import islice

from petri_tss.net.views import Arc, arcs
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
    places, transitions = ({node.number for node in nodes if node.side == side} for side in "pt")
    arcs_at: defaultdict[Node, list[Arc]] = defaultdict(list)
    for arc in arcs(net):
        if arc.place in places:
            arcs_at[Node("p", arc.place)].append(arc)
        if arc.transition in transitions:
            arcs_at[Node("t", arc.transition)].append(arc)
    kept: dict[Arc, None] = {}
    for node in nodes:
        if len(kept) < 3 * most:
            kept |= dict.fromkeys(arcs_at[node][:_MOST_ARCS_AT_A_NODE])
    links = tuple(dict.fromkeys([*drawn.links, *(link_of(net, arc) for arc in kept)]))
    cut = frozenset(node for node in nodes if not all(arc in kept for arc in arcs_at[node]))
    ends = (end for link in links for end in link.pair)
    return Diagram(net, tuple(dict.fromkeys([*nodes, *ends])), links, whole=False, cut=cut)
