"""Runs matplotlib so that the same input gives the same bytes and names are never read as mathematics."""

import io
import re
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from petri_tss.errors import PetriTssWarning

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing = Callable[["Figure"], None]
POINTS_PER_INCH = 72
_DOTS_PER_INCH = 200
_MOST_PIXELS_A_SIDE = 5000
_NO_DATES: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Hiragino Sans", "Arial Unicode MS", "Noto Sans")
_SETTINGS: dict[str, Any] = {
    "svg.hashsalt": "petri-tss",
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "text.parse_math": False,
}


def plotted(draw: Drawing, format: str) -> bytes:
    """The drawing as svg, png or pdf, trimmed to what was drawn."""
    from matplotlib import font_manager, style
    from matplotlib.figure import Figure

    installed = set(font_manager.get_font_names())
    fonts = ["DejaVu Sans", *(font for font in _FALLBACK_FONTS if font in installed), "sans-serif"]
    file = io.BytesIO()
    with style.context(["default", _SETTINGS, {"font.family": fonts}]):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            figure = Figure()
            draw(figure)
            figure.savefig(
                file,
                format=format,
                dpi=min(_DOTS_PER_INCH, _MOST_PIXELS_A_SIDE / max(figure.get_size_inches())),
                bbox_inches="tight",
                pad_inches=0.04,
                transparent=format != "png",
                metadata=_NO_DATES[format],
            )
        if format != "svg" and any("missing from" in str(warning.message) for warning in caught):
            message = "no installed font has all the characters of the names; --format svg keeps them as text"
            warnings.warn(message, PetriTssWarning, stacklevel=2)
    return file.getvalue()


def inline_svg(draw: Drawing) -> str:
    """The drawing as an element for a page: no prolog, and no styles or ids that would clash."""
    svg = plotted(draw, "svg").decode()
    svg = re.sub(r"<defs>\s*<style.*?</defs>", "", svg[svg.index("<svg") :], count=1, flags=re.DOTALL)
    return re.sub(r'<g id="[^"]*"', "<g", svg)
