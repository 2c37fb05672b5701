"""The picture as SVG. Colours are attributes: the file stands alone, and a page's styles override them."""

from collections.abc import Sequence
from itertools import pairwise

from petri_tss.report.picture import scene as scenes
from petri_tss.report.picture.arrows import Arrow, radius
from petri_tss.report.picture.geometry import FONT_SIZE, Curve, Point
from petri_tss.report.picture.scene import Scene, Tokens
from petri_tss.report.templating import fill
from petri_tss.wording import printable

_LONGEST_BOLD_ARC, _MOST_ARCS_ALL_BOLD = 600, 400


def net_svg(scene: Scene, *, with_caption: bool = False) -> str:
    """`with_caption` writes what is left out into the picture itself, for when it stands alone."""
    caption = scene.caption if with_caption else None
    return fill(
        "net.svg",
        scene=scene,
        net=scene.diagram.net,
        title=printable(scene.diagram.net.name),
        caption=caption,
        extent=scene.extent(caption),
        style=scenes,
        font_size=FONT_SIZE,
        radius=radius,
        tokens=token_glyph,
        is_faint=lambda arrow: (
            scene.automatic and len(scene.arrows) > _MOST_ARCS_ALL_BOLD and _is_long(arrow)
        ),
        number=_number,
        curve=_curve,
        polygon=_polygon,
    )


def token_glyph(count: int) -> tuple[str, str, float]:
    """A path of dots, a text and its font size, which together show this many tokens."""
    tokens = Tokens.of(count)
    return "".join(f"M{_point(dot)}h.01" for dot in tokens.dots), tokens.text, tokens.font_size


def _is_long(arrow: Arrow) -> bool:
    return abs(arrow.curve[-1] - arrow.curve[0]) > _LONGEST_BOLD_ARC


def _number(value: float) -> str:
    return f"{value:z.1f}".removesuffix(".0")


def _point(point: Point) -> str:
    return f"{point.real:z.1f} {point.imag:z.1f}"


def _curve(curve: Curve) -> str:
    if len(curve) == 3 and abs(curve[0] + curve[2] - 2 * curve[1]) < 0.1:
        return f"M{_point(curve[0])} {_point(curve[2])}"
    return f"M{_point(curve[0])}Q{' '.join(map(_point, curve[1:]))}"


def _polygon(corners: Sequence[Point]) -> str:
    return f"M{_point(corners[0])}l{' '.join([_point(b - a) for a, b in pairwise(corners)])}z"
