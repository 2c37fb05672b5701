"""The picture as SVG. Colours are attributes: the file stands alone, and a page's styles override them."""

from collections.abc import Sequence

from petri_tss.report.picture import scene as scenes
from petri_tss.report.picture.arrows import radius
from petri_tss.report.picture.geometry import FONT_SIZE, Curve, Point
from petri_tss.report.picture.scene import Scene, Tokens
from petri_tss.report.templating import fill
from petri_tss.wording import printable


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
        number=_number,
        curve=_curve,
        polygon=_polygon,
    )


def token_glyph(count: int) -> tuple[str, str, float]:
    """A path of dots, a text and its font size, which together show this many tokens."""
    tokens = Tokens.of(count)
    return "".join(f"M{_point(dot)}h.01" for dot in tokens.dots), tokens.text, tokens.font_size


def _number(value: float) -> str:
    return f"{round(value, 1) + 0:.1f}".removesuffix(".0")  # adding 0 turns -0.0 into 0.0


def _point(point: Point) -> str:
    return f"{_number(point.real)} {_number(point.imag)}"


def _curve(curve: Curve) -> str:
    return f"M{_point(curve[0])}Q{' '.join(map(_point, curve[1:]))}"


def _polygon(corners: Sequence[Point]) -> str:
    return f"M{' '.join(map(_point, corners))}Z"
