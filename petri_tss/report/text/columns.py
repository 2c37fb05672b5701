"""Tables as plain text."""

from collections.abc import Sequence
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
