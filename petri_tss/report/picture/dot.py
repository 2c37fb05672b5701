"""The whole net in Graphviz's language, for those who would rather lay it out themselves."""

from petri_tss.net.model import Net
from petri_tss.report.nodes import Node, drawing, rounded
from petri_tss.report.picture.coordinates import own_layout
from petri_tss.report.picture.diagram import Link, whole_net
from petri_tss.report.picture.scene import ARC_INK, TRANSITION_FILL, Tokens, is_drawn_whole, remark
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


def net_dot(net: Net, layout: str = "file") -> str:
    """`dot` lays the result out afresh, and `neato -n` keeps the coordinates of the net's own file."""
    net = drawing(net)
    diagram = whole_net(net)
    own = own_layout(diagram) if layout != "auto" and is_drawn_whole(net) else None
    positions = own.positions if own else {}
    lines = [*_HEADER, *(_node(net, node, positions.get(node)) for node in diagram.nodes)]
    lines += (_arc(net, link) for link in diagram.links)
    return f"digraph {_quoted(net.name)} {{\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _node(net: Net, node: Node, position: complex | None) -> str:
    name = node.name(net) + remark(net, node)
    attributes = [f"xlabel={_quoted(name)}", f"tooltip={_quoted(node.description(net))}"]
    if node.side == "t":
        fill = ARC_INK if node.number in net.silent else TRANSITION_FILL
        attributes.append(f'shape=box, width=0.36, height=0.36, style=filled, fillcolor="{fill}"')
    else:
        count = 0 if net.why_no_marking else net.marking[node.number]
        label = "•" * count if count <= 3 else rounded(count, 5)
        attributes.append(
            f'shape=circle, width=0.48, label="{label}", fontsize={Tokens.of(count).font_size:g}'
        )
    if position is not None:
        attributes.append(f'pos="{round(position.real)},{round(-position.imag)}"')
    return f"{node.key} [{', '.join(attributes)}];"


def _arc(net: Net, link: Link) -> str:
    weight = link.caption(net)
    attributes = [f'label="{weight}"'] if weight else []
    attributes += ["dir=both, arrowtail=empty"] if link.is_reversible(net) else []
    attributes += [_ARC_STYLES[link.kind]] if link.kind in _ARC_STYLES else []
    tail = f" [{', '.join(attributes)}]" if attributes else ""
    return f"{link.source.key} -> {link.target.key}{tail};"


def _quoted(text: str) -> str:
    """Graphviz reads both backslash escapes and character entities in a quoted string."""
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
