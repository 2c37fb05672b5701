"""Tables as people type and spreadsheets save them: numbers, and perhaps a title, a header and row labels."""

import re
from collections.abc import Callable
from typing import NamedTuple

from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.systems.cells import MOST_CELLS, Cell, Converter, Row
from petri_tss.formats.systems.spelling import is_numeric, plain_spelling
from petri_tss.formats.systems.splitting import Grid
from petri_tss.tss.gaussian import Exact
from petri_tss.wording import counted

NODE_HEADINGS = ("place", "transition")
_LABEL_HEADINGS = {"", "constraint", "eq", "equation", "id", "label", "name", "row"}
_TITLE_WORD = re.compile(r"\w*matri(?:x|ce|z)\W?", re.IGNORECASE)
_ROWS_SAMPLED = 30


class Table(NamedTuple):
    """`rows` are equally long. `header` names the columns, `labels` the rows, and `corner` the labels."""

    rows: list[Row]
    header: list[Cell] | None
    labels: list[Cell] | None
    corner: str
    decimal_mark: str

    def converter(self, read: Callable[[Cell], Exact]) -> Converter[Exact]:
        """Gives `read` each cell with its number spelled plainly."""
        plain = plain_spelling(self.rows, self.decimal_mark)
        return Converter(lambda cell: read(plain(cell)))


def table_of(grid: Grid, *, sparse: bool = False) -> Table:
    """Finds the parts of a table. If `sparse`, a row may leave out cells where the header shows which."""
    rows = [row for row in grid.rows if any(row.texts)]
    if not rows:
        raise InputError("there is no equation here")
    titles = next(count for count in range(len(rows)) if not _is_title(rows, count, grid, sparse))
    rows = _without_margins(rows[titles:])
    header, rows = (rows[0], rows[1:]) if _is_header(rows) else (None, rows)
    if header and rows and rows[0].texts in ([noun] for noun in NODE_HEADINGS):
        rows = rows[1:]  # a data frame prints the name of its index on a line of its own
    if header and not rows:
        raise header.cell(0).error("there is no row of numbers, and no equation with an = sign")
    named = all(_is_name(row.texts[0]) for row in rows)
    if header and sparse and len(rows) * len(header.texts) <= MOST_CELLS:
        header, rows = _filled(header, rows, grid, named)
    may_lack_corner = named or (header and _counts(header.texts, 0))
    if header and may_lack_corner and all(len(row.texts) == len(header.texts) + 1 for row in rows):
        header = Row(header.line, ["", *header.texts], max(header.skipped - 1, 0))
    _require_rectangle(header, rows)
    return _parts(header, rows, named, sparse, "," if grid.delimiter == ";" else ".")


def _parts(header: Row | None, rows: list[Row], named: bool, sparse: bool, decimal_mark: str) -> Table:
    corner = header.texts[0].lower().rstrip(".") if header else None
    if sparse:
        labelled = named or corner in _LABEL_HEADINGS or corner in NODE_HEADINGS
    else:  # the first column may be an unknown, with a slip in it
        labelled = corner in _LABEL_HEADINGS or (named and (len(rows) > 1 or corner in NODE_HEADINGS))
    labelled = labelled and len(rows[0].texts) > 1
    names = header.cells()[labelled:] if header else None
    labels = [row.cell(0) for row in rows] if labelled else None
    if corner == "":  # as a data frame without names saves itself
        names, labels = (None if _is_index(cells) else cells for cells in (names, labels))
    body = [row.part(1) for row in rows] if labelled else rows
    return Table(body, names, labels, corner or "" if labelled else "", decimal_mark)


def distinct_names(cells: list[Cell], noun: str) -> tuple[str, ...]:
    """`noun` is "row" or "column"."""
    seen = set()
    for cell in cells:
        if not cell.text:
            raise cell.error(f"the {noun} has no name")
        if cell.text in seen:
            raise cell.error(f"two {noun}s are named {excerpt(cell.text)}")
        seen.add(cell.text)
    return tuple(cell.text for cell in cells)


def _is_name(text: str) -> bool:
    """A slip such as 1O is neither a name nor a number."""
    return bool(text) and not is_numeric(text) and not re.fullmatch(r"[-+]?\d\w?|#[A-Z/0]+[!?]?", text)


def _is_index(cells: list[Cell] | None) -> bool:
    return cells is not None and _counts([cell.text for cell in cells], 0)


def _counts(texts: list[str], start: int) -> bool:
    return texts == [str(number) for number in range(start, start + len(texts))]


def _has_numbers(row: Row) -> bool:
    return any(map(is_numeric, set(row.texts)))


def _is_title(rows: list[Row], index: int, grid: Grid, sparse: bool) -> bool:
    """A line of text above the header: a lone cell, or words that do not fit the columns."""
    row, below, last = rows[index], rows[index + 1 : index + _ROWS_SAMPLED], rows[-1]
    words = [text for text in row.texts if text]
    if not below or (row.texts[0] in NODE_HEADINGS and len(words) > 1):
        return False
    if _has_numbers(row):
        return _is_prose(row, below[0], last)
    by_blanks = grid.delimiter == " "
    if by_blanks and (words[-1].endswith((":", "=")) or any(map(_TITLE_WORD.fullmatch, words))):
        return True
    if len(words) == 1:  # unless it heads the only column of numbers
        start = min(map(_start, below))
        return len(last.texts) > 1 and (len(last.texts), _start(row)) != (start + 2, start + 1)
    if len(below) > 1 and not _has_numbers(below[0]) and (by_blanks or len(row.texts) != len(last.texts)):
        return not sparse or sum(map(bool, below[0].texts)) > 1  # else a name, and blanks for zeros
    return sparse and by_blanks and _is_misfit(row, below, grid.lines)


def _is_prose(row: Row, following: Row, last: Row) -> bool:
    """Whether words with a number among them, such as "Exercise 3", cannot be a row with a slip in it."""
    words = [text for text in row.texts if text]
    numbers, names = sum(map(is_numeric, words)), sum(word[0].isalpha() for word in words)
    if numbers >= max(2, sum(map(is_numeric, last.texts))) or not words[0][0].isalpha():
        return False
    if any(map(_TITLE_WORD.fullmatch, words)):
        return True
    if len(row.texts) == len(last.texts):
        return False
    stands_apart = names > 2 or not _has_numbers(following) or not _is_name(last.texts[0])
    return numbers <= 2 and names >= numbers and stands_apart


def _is_misfit(row: Row, below: list[Row], lines: tuple[str, ...]) -> bool:
    """Whether `row` cannot be the header of the equally long rows below it."""
    widths = {len(other.texts) for other in below}
    labelled = _is_name(below[-1].texts[0])
    has_gaps = bool(lines) and any("   " in lines[other.line - 1].rstrip() for other in below)
    full = not has_gaps or any("0" in other.texts for other in below)  # so no blank stands for a zero
    spare = len(below[-1].texts) - len(row.texts)
    return len(widths) == 1 and (spare > labelled or (spare < 0 and full))


def _is_header(rows: list[Row]) -> bool:
    corner, *names = rows[0].texts
    if not _has_numbers(rows[0]) or corner in NODE_HEADINGS:
        return True
    if len(rows) > 1 and len(rows[1].texts) == len(rows[0].texts) + 1 and _counts(rows[0].texts, 0):
        return _counts([row.texts[0] for row in rows[1:]], 0)  # as a data frame prints itself
    if len(rows) == 1 or (corner and corner.lower() not in NODE_HEADINGS):
        return False
    labels = [row.texts[0] for row in rows[1:]]
    return all(map(_is_name, labels)) or _counts(names, 0) or (_counts(names, 1) and _counts(labels, 1))


def _start(row: Row) -> int:
    return next(at for at, text in enumerate(row.texts) if text)


def _without_margins(rows: list[Row]) -> list[Row]:
    """Without the empty columns on the left and the right."""
    start = min(map(_start, rows))
    stop = max(next(at for at in range(len(row.texts), 0, -1) if row.texts[at - 1]) for row in rows)
    return [row.part(start, stop) for row in rows]


def _filled(header: Row, rows: list[Row], grid: Grid, named: bool) -> tuple[Row, list[Row]]:
    """Puts back the empty cells that blanks cannot show, and that editors strip from the end of a line."""
    names = [text for text in header.texts if text]
    if grid.delimiter == "\t" and any(len(row.texts) != len(header.texts) for row in rows):
        packed = [Row(row.line, [text for text in row.texts if text]) for row in rows]
        if {len(row.texts) - len(names) for row in packed} in ({0}, {int(named)}):  # tabs only align it
            return Row(header.line, names), packed
        if all(header.texts[1:]):
            return header, [row.padded(len(header.texts)) for row in rows]
    if grid.lines:
        spans = [word.span() for word in re.finditer(r"\S+", grid.lines[header.line - 1].expandtabs())]
        placed = [_placed(row, grid.lines[row.line - 1], spans[: len(names)], named) for row in rows]
        if all(placed) and len({len(row.texts) for row in placed if row}) == 1:
            return header, [row for row in placed if row]
    return header, rows


def _placed(row: Row, line: str, spans: list[tuple[int, int]], named: bool) -> Row | None:
    """Each word in the column of the one heading that it stands under, or None if that is in doubt."""
    words = [word.span() for word in re.finditer(r"\S+", line.expandtabs())][: len(row.texts)]
    cornerless = named and words[0][1] <= spans[0][0]
    texts = [""] * len(spans)
    column = 0
    for (start, stop), text in list(zip(words, row.texts, strict=True))[cornerless:]:
        while column < len(spans) and spans[column][1] <= start:
            column += 1
        if column == len(spans) or stop <= spans[column][0]:
            return None
        if column + 1 < len(spans) and spans[column + 1][0] < stop:
            return None
        texts[column], column = text, column + 1
    return Row(row.line, row.texts[:cornerless] + texts)


def _require_rectangle(header: Row | None, rows: list[Row]) -> None:
    first = header or rows[0]
    for row in rows:
        if len(row.texts) != len(first.texts):
            model = f"{'the header' if header else f'line {first.line}'} has {len(first.texts)}"
            column = first.skipped + 1 + min(len(row.texts), len(first.texts))
            raise InputError(
                f"the row has {counted(len(row.texts), 'cell')}, and {model}", None, row.line, column
            )
