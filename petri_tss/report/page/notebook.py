"""How nets and results show themselves in Jupyter."""

from html import escape

from petri_tss.checker.results import Verdicts
from petri_tss.invariants.results import Invariants
from petri_tss.net.model import Net
from petri_tss.report.page.html import assets
from petri_tss.report.page.sections import Contents
from petri_tss.report.picture.scene import compose
from petri_tss.report.picture.svg import net_svg
from petri_tss.report.rendering import MARKDOWN_ROOM, Report
from petri_tss.report.templating import fill


def as_html(shown: object) -> str:
    """Markup with no script, which also reads in an untrusted notebook. A report comes in a frame.

    A result with no richer form shows its command's text.
    """
    picture = frame = None
    match shown:
        case Net():
            contents = Contents(shown, MARKDOWN_ROOM)
            picture = net_svg(compose(shown), with_caption=True)
        case Invariants():
            contents = Contents(shown.net, MARKDOWN_ROOM, invariants=shown)
        case Verdicts():
            contents = Contents(shown.net, MARKDOWN_ROOM, results=shown)
        case Report():
            contents, frame = Contents(shown.net, MARKDOWN_ROOM), shown.render("html")
        case _:
            return f'<pre style="overflow-x: auto; white-space: pre">{escape(str(shown))}</pre>'
    return fill(
        "notebook.html", report=contents, picture=picture, frame=frame, style=assets(["notebook.css"])
    )
