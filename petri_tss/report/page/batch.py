"""A batch's index page, and the page of a net that has no report."""

from urllib.parse import quote

from petri_tss.report.data.junit import details
from petri_tss.report.templating import fill
from petri_tss.report.text.batch import Data, figures, passed_over, totals
from petri_tss.wording import printable

_IN_ORDER_OF_URGENCY = ("error", "fails", "crashed", "unknown", "ok")


def index_page(title: str, summary: Data) -> str:
    """Every net with links to its results; those that need attention come first."""
    nets = sorted(summary["nets"], key=lambda net: _IN_ORDER_OF_URGENCY.index(net["status"]))
    lead = f"{totals(summary)}. {passed_over(summary)}."
    return _page(title, lead, nets, linked=True, properties_only=summary["properties_only"])


def stand_in_page(net: Data) -> str:
    return _page(net["file"], "There is no report for this net.", [net], linked=False)


def _page(title: str, lead: str, nets: list[Data], *, linked: bool, properties_only: bool = False) -> str:
    return fill(
        "batch.html",
        title=title,
        lead=lead,
        nets=nets,
        linked=linked,
        figures=lambda net: figures(net, properties_only),
        details=details,
        text=printable,
        address=lambda path: quote(path, errors="surrogateescape"),
    )
