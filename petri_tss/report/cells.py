"""Tables as plain text and as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from unicodedata import combining, east_asian_width

from petri_tss.wording import printable


def screen_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def text_table(rows: Sequence[Sequence[str]], left_columns: int = 1) -> list[str]:
    """Lines with aligned columns: the first `left_columns` flush left, the others flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(screen_width, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, cell: str) -> str:
        gap = " " * (widths[column] - screen_width(cell))
        return cell + gap if column < left_columns else gap + cell

    return ["  ".join(padded(*pair) for pair in enumerate(row)).rstrip() for row in cells]


def spreadsheet_text(name: str) -> str:
    """A name that a spreadsheet will show and not evaluate."""
    return f"'{name}" if name.lstrip()[:1] in ("=", "+", "-", "@") or name[:1] in ("\t", "\r") else name


def csv_lines(rows: Iterable[Iterable[str | int]]) -> Iterator[str]:
    """A CSV line for each row. Strings are names, and stay text in a spreadsheet."""
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow([spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row])
        yield line.getvalue()
