"""The picture as SVG. Colours are attributes: the file stands alone, and a page's styles override them.

This is no template because a large net has tens of thousands of elements, which a template fills slowly.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from html import escape
from itertools import pairwise

from petri_tss.report.nodes import Node
from petri_tss.report.picture.arrows import Arrow
from petri_tss.report.picture.geometry import FONT_SIZE, PLACE_RADIUS, TRANSITION_RADIUS, Curve, Point
from petri_tss.report.picture.labels import Label
from petri_tss.report.picture.scene import ARC_INK, INK, PAPER, TOKEN_DIAMETER, TRANSITION_FILL, Scene, Tokens
from petri_tss.wording import printable

_FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_MOST_ARCS_ALL_BOLD = 400
_LONGEST_BOLD_ARC = 600


def net_svg(scene: Scene, *, with_caption: bool = False) -> str:
    """`with_caption` writes what is left out into the picture itself, for when it stands alone."""
    return "".join(f"{line}\n" for line in _lines(scene, scene.caption if with_caption else None))


@lru_cache(maxsize=100)
def token_glyph(count: int) -> tuple[str, str, float]:
    """A path of dots, a text and its font size, which together show this many tokens."""
    tokens = Tokens.of(count)
    return "".join(f"M{_point(dot)}h.01" for dot in tokens.dots), tokens.text, tokens.font_size


def _lines(scene: Scene, caption: Label | None) -> Iterator[str]:
    extent = scene.extent(caption)
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="net" width="{extent.width:.1f}" '
        f'height="{extent.height:.1f}" viewBox="{_point(extent.corners[0])} {extent.width:.1f} '
        f'{extent.height:.1f}" role="group" aria-label="The net {escape(printable(scene.diagram.net.name))}" '
        f'font-family="{_FONTS}" font-size="{FONT_SIZE:g}" fill="{INK}">'
    )
    yield f'<g class="arcs" fill="{ARC_INK}" stroke="{ARC_INK}" stroke-width="1.3" stroke-linejoin="round">'
    crowded = scene.automatic and len(scene.arrows) > _MOST_ARCS_ALL_BOLD
    yield from (_arc(arrow, scene.weights.get(index), crowded) for index, arrow in enumerate(scene.arrows))
    yield "</g>"
    yield from (_node(scene, node, centre) for node, centre in scene.positions.items())
    if caption:
        yield _text(caption, 'class="caption"')
    yield "</svg>"


def _arc(arrow: Arrow, weight: Label | None, crowded: bool) -> str:
    """In a `crowded` picture long arcs are faint, or those of a hub would hide all that they pass."""
    source, target, kind, _ = arrow.link
    is_faint = crowded and abs(arrow.curve[-1] - arrow.curve[0]) > _LONGEST_BOLD_ARC
    faint = ' stroke-opacity=".35"' if is_faint else ""
    dashed = ' stroke-dasharray="5 3"' if kind == "reset" else ""
    hollow = f' fill="{PAPER}"' if kind == "inhibitor" else ""
    tail = f'<path class="tail" d="{_polygon(arrow.tail)}" fill="{PAPER}"/>' if arrow.tail else ""
    text = _text(weight, f'class="weight" fill="{INK}" stroke="none"') if weight else ""
    return (
        f'<g class="arc {kind}" data-from="{source.key}" data-to="{target.key}"{faint}>'
        f'<path class="line" d="{_curve(arrow.curve)}" fill="none"{dashed}/>'
        f'<path class="head" d="{_polygon(arrow.head)}"{hollow}/>{tail}{text}</g>'
    )


def _node(scene: Scene, node: Node, centre: Point) -> str:
    dashed = ' stroke-dasharray="4 3"' if node in scene.diagram.cut else ""
    border = f'stroke="{INK}" stroke-width="1.5"{dashed}'
    if node.side == "p":
        dots, count, size = token_glyph(scene.tokens(node))
        kind = "place"
        shape = (
            f'<circle class="shape" r="{PLACE_RADIUS:g}" fill="{PAPER}" {border}/><path class="dots" '
            f'd="{dots}" stroke="{INK}" stroke-width="{TOKEN_DIAMETER:g}" stroke-linecap="round"/>'
            f'<text class="count" y=".35em" text-anchor="middle" font-size="{size:g}">{count}</text>'
        )
    else:
        kind, fill = (
            ("transition silent", ARC_INK) if scene.is_silent(node) else ("transition", TRANSITION_FILL)
        )
        shape = (
            f'<rect class="shape" x="{-TRANSITION_RADIUS:g}" y="{-TRANSITION_RADIUS:g}" rx="2" '
            f'width="{2 * TRANSITION_RADIUS:g}" height="{2 * TRANSITION_RADIUS:g}" fill="{fill}" {border}/>'
        )
    name = _text(scene.names[node], 'class="name"', centre)
    return (
        f'<g class="node {kind}" data-node="{node.key}" transform="translate({_point(centre)})">'
        f"<title>{escape(node.description(scene.diagram.net))}</title>{shape}{name}</g>"
    )


def _text(label: Label, attributes: str, origin: Point = 0) -> str:
    spans = (
        f'<tspan x="{at.real - origin.real:z.1f}" y="{at.imag - origin.imag:z.1f}">{escape(line)}</tspan>'
        for line, at in label.baselines()
    )
    return f'<text {attributes} text-anchor="{label.align}">{"".join(spans)}</text>'


def _point(point: Point) -> str:
    return f"{point.real:z.1f} {point.imag:z.1f}"


def _curve(curve: Curve) -> str:
    if len(curve) == 3 and abs(curve[0] + curve[2] - 2 * curve[1]) < 0.1:
        return f"M{_point(curve[0])} {_point(curve[2])}"
    return f"M{_point(curve[0])}Q{' '.join(map(_point, curve[1:]))}"


def _polygon(corners: Sequence[Point]) -> str:
    return f"M{_point(corners[0])}l{' '.join([_point(b - a) for a, b in pairwise(corners)])}z"
