"""A batch's summary as text."""

from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from petri_tss.report.data.junit import details
from petri_tss.report.text.columns import text_table
from petri_tss.wording import counted, listed, printable

Data = Mapping[str, Any]
_LONGEST_COUNT = 10**15
_LONGEST_LINE = 300


def totals(summary: Data) -> str:
    """Such as "7 nets: 5 ok, 2 fails"."""
    statuses = Counter(net["status"] for net in summary["nets"])
    each = ", ".join(f"{number:,} {status}" for status, number in statuses.most_common())
    return f"{counted(statuses.total(), 'net')}: {each}"


def passed_over(summary: Data) -> str:
    files = summary["passed_over"]
    return f"{counted(len(files), 'other file')} passed over{': ' if files else ''}{listed(files, 5)}"


def figures(net: Data, properties_only: bool) -> list[str]:
    """The places, transitions, P-invariants, T-invariants and properties of one net, as table cells."""
    if net["net"] is None:
        return [""] * 5
    sizes = [_number(net["net"][nodes]) for nodes in ("places", "transitions")]
    counts = ["" if properties_only else _number(net["counts"][side]) for side in "pt"]
    holding = sum(result["verdict"] == "holds" for result in net["results"])
    return [*sizes, *counts, f"{holding} of {len(net['results'])}" if net["results"] else ""]


def _number(number: int | None) -> str:
    if number is None:
        return "?"
    return f"{number:,}" if number < _LONGEST_COUNT else f"{Decimal(number):.2e}"


def batch_text(summary: Data, index: str) -> str:
    """A row for each net, then all that is not in order, then the totals."""
    head = ["net", "status", "places", "transitions", "P-inv", "T-inv", "hold"]
    rows = [
        [net["file"], net["status"], *figures(net, summary["properties_only"])] for net in summary["nets"]
    ]
    lines = text_table([head, *rows], left_columns=2)
    for net in summary["nets"]:
        if remarks := list(_remarks(net)):
            lines += ["", net["file"], *(f"  {_shortened(remark)}" for remark in remarks)]
    reused = sum(net["reused"] for net in summary["nets"])
    unchanged = f" ({reused:,} unchanged)" if reused else ""
    lines += ["", passed_over(summary), f"{totals(summary)}{unchanged}. See {index}"]
    return "".join(f"{printable(line)}\n" for line in lines)


def outcome_text(net: Data) -> str:
    lines = [f"{net['file']}: {net['status']}", *(f"  {_shortened(remark)}" for remark in _remarks(net))]
    return "\n".join(map(printable, lines))


def _remarks(net: Data) -> Iterator[str]:
    if net["message"]:
        yield from net["message"].split("\n")
    yield from (f"warning: {warning}" for warning in net["warnings"])
    for result in net["results"]:
        if result["verdict"] != "holds":
            yield f"{result['verdict']}: {result['property']}"
            yield from (f"  {line}" for line in details(result, net["names"]))


def _shortened(line: str) -> str:
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]} ..."
