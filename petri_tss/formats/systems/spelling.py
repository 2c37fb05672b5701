"""Numbers as spreadsheets spell them: with decimal commas and grouped digits."""

import re
from collections.abc import Callable, Iterable

from petri_tss.formats.systems.cells import Cell, Row
from petri_tss.tss.numerals import looks_like_number

ZERO_MARKS = frozenset(".-\u00b7\u2013\u2014\u2212")
"""What people put in a sparse matrix in place of 0."""

_MAYBE_THOUSANDS = re.compile(r"[-+\u2212]?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[^.,]*\d([.,])\d[^.,]*")
_GROUPED = re.compile(r"[-+\u2212]?[1-9]\d{0,2}([ \u00a0\u202f'\u2019.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")


def is_numeric(text: str) -> bool:
    """A lone i or j is more likely a name, unless it stands among numbers."""
    text = text.removeprefix("'")
    if text in ("i", "j"):
        return False
    return text in ZERO_MARKS or bool(looks_like_number(text.replace(",", ".")) or _GROUPED.fullmatch(text))


def plain_spelling(rows: Iterable[Row], decimal_mark: str) -> Callable[[Cell], Cell]:
    """Rewrites decimal commas and grouped digits. In 1,234 the mark's role must be evident from the table."""
    marks = {
        found[1]
        for text in set().union(*(row.texts for row in rows))
        if (found := _DECIMAL.fullmatch(text)) and not _MAYBE_THOUSANDS.fullmatch(text)
    } or {decimal_mark}

    def plain(cell: Cell) -> Cell:
        text = cell.text.removeprefix("'")
        if doubtful := _MAYBE_THOUSANDS.fullmatch(text):
            if marks != {doubtful[1]}:
                whole, decimal = text.replace(doubtful[1], ""), text.replace(",", ".")
                raise cell.error(f"{text} could be {whole} or the decimal {decimal}0; write one of those")
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        if text.count(",") == 1 and looks_like_number(text.replace(",", ".")):
            text = text.replace(",", ".")
        return cell if text == cell.text else cell._replace(text=text)

    return plain
