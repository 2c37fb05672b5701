"""Reports: the analysis behind one, and its pages, tables and figures."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments, one_or_many
from petri_tss.checker.results import Verdicts
from petri_tss.display import Displayable
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.formats.arguments import NetOrPath, as_net
from petri_tss.invariants.results import Invariants
from petri_tss.net.model import Net
from petri_tss.net.names import Reading
from petri_tss.output import format_of, write_atomically
from petri_tss.report.page.heatmaps import draw_cover
from petri_tss.report.page.html import PAGE_ROOM, html_page
from petri_tss.report.page.sections import Contents
from petri_tss.report.page.tables import Room
from petri_tss.report.picture.dot import net_dot
from petri_tss.report.picture.painting import paint
from petri_tss.report.picture.plotting import plotted
from petri_tss.report.picture.scene import compose
from petri_tss.report.picture.svg import net_svg
from petri_tss.report.templating import fill
from petri_tss.wording import suggestion

FORMATS = ("html", "markdown", "latex", "svg", "png", "pdf", "dot")
FIGURE_FORMATS = ("svg", "png", "pdf", "dot")
_LAYOUTS = ("file", "auto")
MARKDOWN_ROOM = Room(rows=100, characters=40_000, characters_in_a_row=600, matrix_rows=50, matrix_columns=24)
_LATEX_ROOM = Room(rows=1000, characters=200_000, characters_in_a_row=1200, matrix_rows=36, matrix_columns=16)
_SECONDS_TO_RENDER, _SECONDS_TO_RENDER_AN_ARC = 4, 5e-6


@dataclass(frozen=True)
class Report(Displayable):
    """A net with what was found out about it. `build_report` makes one; a part that is None is not shown.

    >>> from petri_tss.examples import load_example
    >>> print(Report(load_example("mutex")).render("markdown").splitlines()[0])
    # mutex
    """

    net: Net
    invariants: Invariants | None = None
    verdicts: Verdicts | None = None
    bounds: tuple[int | None, ...] | None = None

    @checks_arguments
    def render(
        self, format: str = "html", *, figure: str = "net", layout: str = "file", budget: Budget | None = None
    ) -> str | bytes:
        """The page (html), the tables (markdown, latex) or a figure (svg, dot; png and pdf as bytes).

        `figure` is "net" for the picture of the net, or "cover" for the heat map of the invariants.
        `layout` is "file" to follow the drawing in the net's file where it has one, or "auto" to ignore it.
        If `budget` has too little time left, the page has no heat maps, and a large net's has shorter tables.
        """
        return render(
            format,
            net=self.net,
            invariants=self.invariants,
            verdicts=self.verdicts,
            bounds=self.bounds,
            figure=figure,
            layout=layout,
            budget=budget,
        )

    @checks_arguments
    def save(self, path: str | os.PathLike[str], *, figure: str = "net", layout: str = "file") -> None:
        """Writes the report in the format that the file's ending names."""
        write_atomically(path, self.render(format_of(path), figure=figure, layout=layout))


@checks_arguments
def build_report(
    net: NetOrPath,
    properties: str | Iterable[str] = (),
    *,
    files: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
    names: Reading | None = None,
    budget: Budget | None = None,
) -> Report:
    """Finds a net's invariants and place bounds, and decides the properties given as text or in `files`.

    The three share the budget, less a little time for rendering. What they leave undecided the report
    shows as partial or unknown. `names` is as for `check`.

    >>> from petri_tss.examples import load_example
    >>> report = build_report(load_example("mutex"), ["mutex critical1, critical2"])
    >>> report.invariants.p.count, report.verdicts.verdict
    (3, 'holds')
    """
    from petri_tss.checker.checking import check
    from petri_tss.invariants.bounds import place_bounds
    from petri_tss.invariants.compute import find_invariants

    budget = budget or Budget()
    net = as_net(net, budget)
    texts = one_or_many(properties)
    files = one_or_many(files)
    # The properties come first, so that a mistyped one is reported before any long work.
    verdicts = None
    if texts or files:
        verdicts = check(net, texts, files=files, source=net.file, names=names, budget=budget.share(0.55))
    budget = before_rendering(net, budget)
    # A coloured net has many nodes that take part alike, and its forms say more.
    invariants = find_invariants(
        net, limit=PAGE_ROOM.rows, shortest=True, participation=net.folding is None, budget=budget.share(0.8)
    )
    bounds = None if net.why_no_marking else place_bounds(net, budget)
    return Report(net, invariants, verdicts, bounds)


def before_rendering(net: Net, budget: Budget) -> Budget:
    """The share for finding what a report shows. Rendering gets the rest, which is half at most."""
    kept_back = _SECONDS_TO_RENDER + _SECONDS_TO_RENDER_AN_ARC * net.arc_count
    return budget.share(seconds=max(budget.remaining() / 2, budget.remaining() - kept_back))


def check_figure(format: str, figure: str, layout: str) -> None:
    """Raises `InputError` unless the format and the layout exist, and the format can show the figure."""
    if layout not in _LAYOUTS:
        raise InputError(f"the layout is file or auto, not {layout!r}")
    if format not in FORMATS:
        raise InputError(
            f"a report is one of {', '.join(FORMATS)}, not {format!r}{suggestion(format, FORMATS)}"
        )
    if figure not in ("net", "cover"):
        raise InputError(f"the figure is net or cover, not {figure!r}")
    if figure == "cover" and format not in ("svg", "png", "pdf"):
        raise InputError(f"the cover figure alone comes as svg, png or pdf, not as {format}")


def render(
    format: str,
    *,
    net: Net,
    invariants: Invariants | None = None,
    verdicts: Verdicts | None = None,
    bounds: Sequence[int | None] | None = None,
    figure: str = "net",
    layout: str = "file",
    budget: Budget | None = None,
) -> str | bytes:
    """The parts given, in one of `FORMATS`.

    The work is limited by size: a spent budget still gets its report. The same results give the same bytes,
    unless `budget` has too little time left for a whole page.
    """
    check_figure(format, figure, layout)
    budget = budget or Budget()
    budget.report("writing the report")
    contents = partial(Contents, net, invariants=invariants, results=verdicts, place_bounds=bounds)
    if format == "html":
        return html_page(contents(PAGE_ROOM), layout, budget)
    if format == "markdown":
        return fill("tables.md", report=contents(MARKDOWN_ROOM))
    if format == "latex":
        return fill("tables.tex", report=contents(_LATEX_ROOM))
    if format == "dot":
        return net_dot(net, layout)
    if figure == "cover":
        return _cover_figure(contents(PAGE_ROOM), format)
    return _net_figure(net, format, layout)


def _net_figure(net: Net, format: str, layout: str) -> str | bytes:
    scene = compose(net, layout)
    if scene.omission:
        message = "the net is too large to draw, so the figure is an excerpt; --format dot has all of it"
        warnings.warn(message, PetriTssWarning, stacklevel=3)
    return net_svg(scene, with_caption=True) if format == "svg" else plotted(partial(paint, scene), format)


def _cover_figure(contents: Contents, format: str) -> str | bytes:
    sides = [side for side in contents.sides if side.vectors]
    if not sides:
        raise InputError("there is no invariant to show in the cover figure")
    picture = plotted(partial(draw_cover, sides), format)
    return picture.decode() if format == "svg" else picture
