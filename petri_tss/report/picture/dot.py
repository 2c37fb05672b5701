"""The whole net in Graphviz's language, for those who would rather lay it out themselves."""

from petri_tss.net.model import Net
from petri_tss.report.nodes import Node, rounded
from petri_tss.report.picture.coordinates import own_positions
from petri_tss.report.picture.diagram import Link, whole_net
from petri_tss.report.picture.scene import LARGEST_FIGURE, TRANSITION_FILL, Tokens, node_caption
from petri_tss.wording import printable

_HEADER = (
    'graph [rankdir=LR, forcelabels=true, nodesep=0.5, fontname="Helvetica"];',
    'node [fontname="Helvetica", fixedsize=true, label=""];',
    'edge [fontname="Helvetica", arrowsize=0.7];',
)
_ARC_STYLES = {
    "read": "arrowhead=dot",
    "inhibitor": "arrowhead=odot",
    "reset": "arrowhead=normalnormal, style=dashed",
}


def net_dot(net: Net) -> str:
    """`dot` lays the result out afresh, and `neato -n` keeps the coordinates of the net's own file."""
    diagram = whole_net(net)
    positions = (own_positions(diagram) if LARGEST_FIGURE.holds(net) else None) or {}
    lines = [*_HEADER, *(_node(net, node, positions.get(node)) for node in diagram.nodes)]
    lines += map(_arc, diagram.links)
    return f"digraph {_quoted(net.name)} {{\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _node(net: Net, node: Node, position: complex | None) -> str:
    attributes = [f"xlabel={_quoted(node_caption(net, node))}", f"tooltip={_quoted(node.description(net))}"]
    if node.side == "t":
        attributes.append(f'shape=box, width=0.36, height=0.36, style=filled, fillcolor="{TRANSITION_FILL}"')
    else:
        count = net.marking[node.number]
        label = "•" * count if count <= 3 else rounded(count, 5)
        attributes.append(
            f'shape=circle, width=0.48, label="{label}", fontsize={Tokens.of(count).font_size:g}'
        )
    if position is not None:
        attributes.append(f'pos="{round(position.real)},{round(-position.imag)}"')
    return f"{node.key} [{', '.join(attributes)}];"


def _arc(link: Link) -> str:
    attributes = [f'label="{rounded(link.weight, 100)}"'] if link.weight != 1 else []
    attributes += [_ARC_STYLES[link.kind]] if link.kind in _ARC_STYLES else []
    tail = f" [{', '.join(attributes)}]" if attributes else ""
    return f"{link.source.key} -> {link.target.key}{tail};"


def _quoted(text: str) -> str:
    """Graphviz reads both backslash escapes and character entities in a quoted string."""
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
