"""An incidence matrix in a file: a table, a sheet, a matrix in brackets, or 4ti2's .mat."""

import os
import re
from collections.abc import Sequence
from itertools import islice

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.choice import chosen_index
from petri_tss.formats.csv_writer import spreadsheet_text
from petri_tss.formats.limits import excerpt
from petri_tss.formats.matrix.incidence import incidence_net, numbered, other_side
from petri_tss.formats.source import Source
from petri_tss.formats.systems import fourti2, workbook
from petri_tss.formats.systems.cells import Cell
from petri_tss.formats.systems.spelling import ZERO_MARKS, is_numeric
from petri_tss.formats.systems.splitting import Grid, split
from petri_tss.formats.systems.table import NODE_HEADINGS, Table, distinct_names, table_of
from petri_tss.formats.table import TABLE_ENDINGS
from petri_tss.net.model import Net
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import Exact
from petri_tss.tss.system import terms_of

_MARKING = re.compile(r"(?i:(?:initial[ _]?)?marking|tokens)|M_?[0\u2080]")
_TOTAL = re.compile(r"(?i)(?:grand )?totals?:?|sum:?|\u03a3")
_ROWS_SAMPLED = 200
_CELLS_SAMPLED = 50


def read(source: Source, head: str, rows: str | None, choice: str | None) -> Net | None:
    """None if the file, which starts with `head`, is no matrix. `choice` names a sheet of a workbook."""
    stem, ending = os.path.splitext(source.name.removesuffix(".gz"))
    if (grid := workbook.sheet(source, choice)) is not None:
        return _table_net(source, grid, rows)
    if head.startswith("MATLAB "):
        raise UnsupportedError("this is MATLAB's binary format; save the matrix with writematrix, as CSV")
    if "\0" in head or not re.search(r"\d", head):
        return None
    if choice is not None:
        chosen_index(choice, [(source.stem, source.stem)])
    text, ending = source.text(), ending.lower()
    fourti2.require_matrix_file(stem, ending)
    if fourti2.starts_with_sizes(text, ending, source.warn):
        return _fourti2_net(source, text, stem if ending == ".mat" else None, rows or "places")
    try:
        grid = split(text, source.budget)
    except InputError:
        if (
            rows
            or ending in TABLE_ENDINGS
            or _numbers_in(re.findall(r"[^\s,;\[\]{}()=]+", head[:10_000])) > 1
        ):
            raise
        return None
    return _table_net(source, grid, rows) if rows or _is_matrix(grid, ending) else None


def _is_matrix(grid: Grid, ending: str) -> bool:
    """Whether a fault in the file is better reported as a fault of a matrix than as an unknown format."""
    rows = [row.texts for row in grid.rows[-_ROWS_SAMPLED:] if any(map(is_numeric, set(row.texts)))]
    if ending in TABLE_ENDINGS or (rows and grid.rows[0].texts[:1] in ([noun] for noun in NODE_HEADINGS)):
        return bool(rows)
    counts = list(map(_numbers_in, rows))
    return sum(counts) > 1 and 2 * counts.count(0) <= len(counts)


def _numbers_in(texts: list[str]) -> int:
    """0 if the row is mostly words. Its first cell may be a name."""
    numeric = list(map(is_numeric, islice(filter(None, texts), _CELLS_SAMPLED)))
    return sum(numeric) if sum(numeric) >= 2 * numeric[1:].count(False) else 0


def _fourti2_net(source: Source, text: str, stem: str | None, rows_are: str) -> Net:
    width, rows = fourti2.read_rows(text, Domain("Q"), source.budget)
    for number, row in enumerate(rows, 1):
        for column, value in row:
            if type(value) is not int:
                raise InputError(f"row {number}, column {column + 1}: {_fraction_refusal(str(value))}")
    if unread := [path for kind in ("rhs", "rel", "sign") if stem and (path := fourti2.beside(stem, kind))]:
        source.warn(
            f"{' and '.join(unread)} can be read only by `petri-tss solve`; a net is the matrix alone"
        )
    names = numbered(rows_are, len(rows)), numbered(other_side(rows_are), width)
    return incidence_net(source.stem, rows, *names, rows_are)


def _table_net(source: Source, grid: Grid, asked: str | None) -> Net:
    table = _without_spacers(table_of(grid, sparse=True))
    rows_are = asked or ("transitions" if table.corner == "transition" else "places")
    if rows_are == "places":
        table = _without_marking(table, source)
    _require_no_note(table)
    numbers = table.converter(_change)
    rows = []
    for row in table.rows:
        source.budget.check()
        rows.append(terms_of(numbers(row)))
    row_names = _names(table.labels, "row") or numbered(rows_are, len(rows))
    column_names = _names(table.header, "column") or numbered(other_side(rows_are), len(table.rows[0].texts))
    for noun, names in (("row", row_names), ("column", column_names)):
        if names and _TOTAL.fullmatch(names[-1]):
            source.warn(
                f"the {noun} {excerpt(names[-1])} was read as a node; delete it if it only holds sums"
            )
    if _suggests_other_way(table, rows_are):
        other = other_side(rows_are)
        source.warn(f"the rows were read as {rows_are}, but their names suggest {other}; try --rows {other}")
    return incidence_net(source.stem, rows, row_names, column_names, rows_are)


def _change(cell: Cell) -> Exact:
    if not cell.text or cell.text in ZERO_MARKS:
        return 0
    value = cell.number(Domain("C"))
    if type(value) is not int:
        raise cell.error(_fraction_refusal(cell.text))
    return value


def _fraction_refusal(text: str) -> str:
    return f"{excerpt(text)} is not a whole number of tokens; SBML and from_matrix take stoichiometries"


def _names(cells: list[Cell] | None, noun: str) -> Sequence[str]:
    """Without the apostrophe that keeps a name from being a formula, or the colon that ends a label."""

    def plain(cell: Cell) -> Cell:
        text = cell.text[1:] if spreadsheet_text(cell.text[1:]) == cell.text else cell.text
        return cell._replace(text=text.removesuffix(":") if colons else text)

    colons = noun == "row" and all(cell.text[1:].endswith(":") for cell in cells or ())
    return distinct_names(list(map(plain, cells or ())), noun)


def _without_spacers(table: Table) -> Table:
    """An empty column is only layout if it has no name, where the others have names or zeros are written."""
    rows, header = table.rows, table.header
    if header is None and not any("0" in row.texts for row in rows):
        return table
    blank = [at for at, text in enumerate(rows[0].texts) if not text and not (header and header[at].text)]
    spacers = {at for at in blank if not any(row.texts[at] for row in rows)}
    if not spacers:
        return table
    kept = [at for at in range(len(rows[0].texts)) if at not in spacers]
    rows = [row._replace(texts=[row.texts[at] for at in kept]) for row in rows]
    return table._replace(rows=rows, header=header and [header[at] for at in kept])


def _without_marking(table: Table, source: Source) -> Table:
    """Textbooks put the initial marking beside the matrix. It is no transition."""
    names = [cell.text for cell in table.header or ()]
    if len(names) < 2 or not _MARKING.fullmatch(names[-1]) or "M1" in names:
        return table
    if any(row.texts[-1].startswith("-") for row in table.rows):
        return table
    source.warn(f"left out the column {excerpt(names[-1])} as a marking; rename it if it is a transition")
    return table._replace(rows=[row.part(0, -1) for row in table.rows], header=(table.header or [])[:-1])


def _require_no_note(table: Table) -> None:
    """Where zeros are written out, a line of text alone is a note or a second title, and no isolated node."""
    if table.labels and any("0" in row.texts for row in table.rows):
        for label, row in zip(table.labels, table.rows, strict=True):
            if not any(row.texts):
                raise label.error(
                    f"the row {excerpt(label.text)} has no numbers; delete it, or write its zeros"
                )


def _suggests_other_way(table: Table, rows_are: str) -> bool:
    if table.corner in NODE_HEADINGS or table.corner[:-1] in NODE_HEADINGS:
        return not rows_are.startswith(table.corner)
    pattern = re.compile(rf"{other_side(rows_are)[0]}_?\d+", re.IGNORECASE)
    return bool(table.labels) and all(pattern.fullmatch(label.text) for label in table.labels or ())
