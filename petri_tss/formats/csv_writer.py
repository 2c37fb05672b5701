"""CSV in which names stay text."""

import csv
import io
from collections.abc import Iterable, Iterator

from petri_tss.wording import without_controls


def spreadsheet_text(name: str) -> str:
    """A name that a spreadsheet will show and not evaluate, and that a terminal will not obey."""
    name = without_controls(name)
    return f"'{name}" if name.lstrip()[:1] in ("=", "+", "-", "@") or name[:1] == "\t" else name


def csv_lines(rows: Iterable[Iterable[str | int]]) -> Iterator[str]:
    """A CSV line for each row. Strings are names, and stay text in a spreadsheet."""
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow([spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row])
        yield line.getvalue()
