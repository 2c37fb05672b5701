"""Tables as spreadsheets save them: a row for each equation, perhaps under a header of names."""

import csv
import io
import re
from collections.abc import Callable

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.systems.cells import Cell, words_by_line
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import Exact
from petri_tss.tss.numerals import looks_like_number
from petri_tss.tss.system import RELATIONS, Equation, System, numbered_names, terms_of
from petri_tss.wording import counted

Row = list[Cell]

_DECLARATION = re.compile(r'"?sep=(.)"?[ ,;\t]*\n', re.IGNORECASE)
_RHS_NAMES = {"rhs", "righthandside", "rightside"}
_LAST_COLUMN_NAMES = {"=", "const", "constant"}
_LABEL_NAMES = {"", "constraint", "eq", "equation", "id", "label", "name", "row"}
_MAYBE_THOUSANDS = re.compile(r"[-+\u2212]?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[^.,]*\d([.,])\d[^.,]*")
_GROUPED = re.compile(r"[-+\u2212]?[1-9]\d{0,2}([ \u00a0\u202f'\u2019.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_LINES_SAMPLED = 30


def read_table(text: str, domain: Domain, budget: Budget) -> System:
    if declared := _DECLARATION.match(text):
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text)
    header, rows = _header_and_rows(_trimmed(_rows(text, delimiter, budget)))
    labelled = _has_row_labels(header, rows)
    header, rows = header[labelled:], [row[labelled:] for row in rows]
    width = len(rows[0])
    related = width > 2 and any(_relation(row[-2]) for row in rows)
    count = width - 2 if related else width
    if not related and (side := _rhs_column(header)) is not None:
        header, *rows = ([*row[:side], *row[side + 1 :], row[side]] for row in (header, *rows))
        count -= 1
    spelling = _plain_spelling(rows, delimiter)

    def number(cell: Cell) -> Exact:
        if not cell.text:
            raise cell.error("the cell is empty; write 0 if that is meant")
        return spelling(cell).number(domain)

    equations = []
    for row in rows:
        budget.check()
        terms = terms_of(map(number, row[:count]))
        if related and not _relation(row[-2]):
            raise row[-2].error(
                f"expected =, <=, >=, < or > as in the other rows, not {excerpt(row[-2].text)}"
            )
        relation = row[-2].require_relation(_relation(row[-2]), domain) if related else "="
        equations.append(Equation(terms, number(row[-1]) if count < width else 0, relation))
    return System(tuple(equations), _names(header[:count]) if header else numbered_names(count))


def _delimiter(text: str) -> str:
    """Of those that most lines have, the one least likely to be part of a number or a name."""
    lines = [line for line in re.sub(r'"[^"]*"', "q", text).split("\n") if line.strip()[:1] not in ("", "#")]
    sample = [line.strip() for line in lines[-_LINES_SAMPLED:]]
    for delimiter in ";\t|,":
        having = sum(delimiter in line for line in sample)
        padding = delimiter == "\t" and any(re.search(r",\t|\t,", line) for line in sample)
        if having and 2 * having >= len(sample) and not padding:
            return delimiter
    return " "


def _rows(text: str, delimiter: str, budget: Budget) -> list[Row]:
    if delimiter == " ":
        return [[cell._replace(text=cell.text.strip('"')) for cell in row] for row in words_by_line(text)]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for fields in reader:
            budget.check()
            if fields and not re.match(
                r"#(?![A-Z/0]+[!?]?$)", fields[0]
            ):  # a comment, but not #N/A or #DIV/0!
                rows.append([Cell(field.strip(), reader.line_num, n) for n, field in enumerate(fields, 1)])
    except csv.Error as error:
        raise InputError(f"this is not a table ({error})", None, reader.line_num) from None
    return rows


def _trimmed(rows: list[Row]) -> list[Row]:
    """Without the empty rows, and the empty columns on the left and the right."""
    rows = [row for row in rows if any(cell.text for cell in row)]
    if not rows:
        raise InputError("there is no equation here")
    used = {cell.column for row in rows for cell in row if cell.text}
    return [row[min(used) - 1 : max(used)] for row in rows]


def _is_numeric(cell: Cell) -> bool:
    """A lone i or j is more likely a name, unless it stands among numbers."""
    text = cell.text.removeprefix("'")
    return text not in ("i", "j") and bool(
        looks_like_number(text.replace(",", ".")) or _GROUPED.fullmatch(text)
    )


def _header_and_rows(rows: list[Row]) -> tuple[Row, list[Row]]:
    """Titles may stand above the header: lines with one cell of text, where the table is wider."""
    while len(rows) > 1 and not any(map(_is_numeric, rows[0])) and _is_title(rows[0], rows[1:]):
        rows = rows[1:]
    first = rows[0]
    is_index_header = not first[0].text and [c.text for c in first[1:]] == [
        str(n) for n in range(len(first) - 1)
    ]
    if is_index_header and len(rows) > 1:  # as a data frame without names saves itself
        first = [first[0], *(cell._replace(text=f"x{cell.column - 1}") for cell in first[1:])]
    header = [] if any(map(_is_numeric, first)) else first
    body = rows[1:] if header else rows
    if not body:
        raise first[0].error("there is no row of numbers, and no equation with an = sign")
    for row in body:
        if len(row) != len(first):
            model = f"{'the header' if header else f'line {first[0].line}'} has {len(first)}"
            column = first[0].column + min(len(row), len(first))
            raise InputError(
                f"the row has {counted(len(row), 'cell')}, and {model}", None, row[0].line, column
            )
    return header, body


def _is_title(row: Row, below: list[Row]) -> bool:
    lone = sum(bool(cell.text) for cell in row) == 1 and bool(row[0].text) and len(below[-1]) > 1
    return lone or (len(below) > 1 and not any(map(_is_numeric, below[0])) and len(row) != len(below[-1]))


def _has_row_labels(header: Row, rows: list[Row]) -> bool:
    """The first column names the rows if its heading says so, or if several rows all start with a word."""
    if len(header) < 2:
        return False
    words = all(row[0].text[:1].isalpha() and not looks_like_number(row[0].text) for row in rows)
    return header[0].text.lower().rstrip(".") in _LABEL_NAMES or (words and len(rows) > 1)


def _relation(cell: Cell) -> str:
    return RELATIONS.get(cell.text.removeprefix("'"), "")


def _rhs_column(header: Row) -> int | None:
    """The one that is named so. A last column b counts too, unless the unknowns are a, b and so on."""
    names = [re.sub(r"[-_ .']", "", cell.text.lower()) for cell in header]
    if len(names) < 2:
        return None
    if names[-1] in _LAST_COLUMN_NAMES or (names[-1] == "b" and "a" not in names):
        return len(names) - 1
    return next((column for column, name in enumerate(names) if name in _RHS_NAMES), None)


def _names(header: Row) -> tuple[str, ...]:
    seen = set()
    for cell in header:
        if not cell.text:
            raise cell.error("the column has no name")
        if cell.text in seen:
            raise cell.error(f"two columns are named {excerpt(cell.text)}")
        seen.add(cell.text)
    return tuple(cell.text for cell in header)


def _plain_spelling(rows: list[Row], delimiter: str) -> Callable[[Cell], Cell]:
    """Rewrites decimal commas and grouped digits. In 1,234 the mark's role must be evident from the table."""
    marks = {
        found[1]
        for row in rows
        for cell in row
        if (found := _DECIMAL.fullmatch(cell.text)) and not _MAYBE_THOUSANDS.fullmatch(cell.text)
    } or {"," if delimiter == ";" else "."}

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
