"""Tables as plain text."""

from collections.abc import Sequence
from itertools import repeat
from unicodedata import combining, east_asian_width

from petri_tss.wording import printable


def screen_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def text_table(rows: Sequence[Sequence[str]], left_columns: int = 1) -> list[str]:
    """Lines with aligned columns: the first `left_columns` flush left, the others flush right."""
    columns = (_padded(cells, number < left_columns) for number, cells in enumerate(zip(*rows, strict=True)))
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def _padded(cells: Sequence[str], flush_left: bool) -> list[str]:
    pad = str.ljust if flush_left else str.rjust
    if (whole := "".join(cells)).isascii() and whole.isprintable():
        return list(map(pad, cells, repeat(max(map(len, cells)))))
    cells = list(map(printable, cells))
    width = max(map(screen_width, cells))
    return [pad(cell, width - screen_width(cell) + len(cell)) for cell in cells]
