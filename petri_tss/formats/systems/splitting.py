"""From the text of a table to its rows of cells, whatever separates them."""

import csv
import io
import re
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.formats.systems.brackets import bracketed_rows
from petri_tss.formats.systems.cells import Row, words_by_line
from petri_tss.formats.systems.spelling import is_numeric

_DECLARATION = re.compile(r'"?sep=(.)"?[ ,;\t]*\n', re.IGNORECASE)
_OWN_HEADER = re.compile(r"(?:place|transition),")
_DECORATION = re.compile(
    r"(?m)^[^\S\n]*+(?:```.*|%.*|\\(?:begin|end|hline|\w+rule).*|(?=.*[-=]{3})[-=+|:, \t]++$)|\\\\[^\S\n]*+$"
)
"""Markdown's fences and rules, and LaTeX's comments, environments and row ends."""
_R_INDICES = re.compile(r"\[(?:,\d+|\d+,)\]")
_ROW_BRACKETS = re.compile(r"(?m)[(\[]( *+[-+]?\d++(?: ++[-+]?\d++)++ *+)[)\]][^\S\n]*+$")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)")  # but not #N/A or #DIV/0!
_LINES_SAMPLED = 30


class Grid(NamedTuple):
    """`delimiter` is " " for any blanks, and "" for a sheet. `lines` is the text, where position matters."""

    rows: list[Row]
    delimiter: str
    lines: tuple[str, ...] = ()


def split(text: str, budget: Budget) -> Grid:
    if declared := _DECLARATION.match(text):
        return Grid(_delimited("\n" + text[declared.end() :], declared[1], budget), declared[1])
    if _OWN_HEADER.match(text):  # as `convert` writes it, where a name may hold anything
        return Grid(_delimited(text, ",", budget, own=True), ",")
    text = _R_INDICES.sub("", _DECORATION.sub("", text))
    if (rows := bracketed_rows(text)) is not None:
        return Grid(rows, " ")
    text = _ROW_BRACKETS.sub(r" \1", text)
    delimiter = _delimiter(text)
    if delimiter != " ":
        rows = _delimited(text, delimiter, budget)
        if not _holds_runs(rows[-_LINES_SAMPLED:]):
            return Grid(rows, delimiter)
        if delimiter == ";":  # it ends a row, as in MATLAB
            parts = (Row(row.line, part.replace(",", " ").split()) for row in rows for part in row.texts)
            return Grid(list(parts), " ")
        text = text.replace(delimiter, " ")
    rows = list(words_by_line(text))
    if '"' in text:
        rows = [Row(row.line, [word.strip('"') for word in row.texts]) for row in rows]
    return Grid(rows, " ", tuple(text.split("\n")))


def _delimiter(text: str) -> str:
    """Of those that most lines have, the one least likely to be part of a number or a name."""
    lines = [line for line in re.sub(r'"[^"]*"', "q", text).split("\n") if line.strip()[:1] not in ("", "#")]
    lines = lines[-_LINES_SAMPLED:]
    sample = [line.strip() for line in lines]
    for delimiter in ";\t|&,:":
        having = sum(delimiter in line for line in sample)
        padding = delimiter == "\t" and any(re.search(r",\t|\t,", line) for line in sample)
        if having and 2 * having >= len(sample) and not padding:
            return delimiter
    only_tabs = all("\t" in line for line in lines) and not any(" " in line for line in sample)
    return "\t" if only_tabs else " "


def _holds_runs(rows: list[Row]) -> bool:
    """Whether most rows have several numbers in one cell, so that the delimiter is not what parts them."""

    def is_run(text: str) -> bool:
        words = text.replace(", ", " ").split(maxsplit=2)[:2]
        return len(words) == 2 and all(is_numeric(word) for word in words) and not is_numeric(text)

    return 2 * sum(any(map(is_run, set(row.texts))) for row in rows) >= max(len(rows), 1)


def _delimited(text: str, delimiter: str, budget: Budget, *, own: bool = False) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for fields in reader:
            budget.check()
            is_data = own and bool(rows) and len(fields) == len(rows[0].texts)
            if fields and (is_data or not _COMMENT.match(fields[0])):
                rows.append(Row(reader.line_num, list(map(str.strip, fields))))
    except csv.Error as error:
        raise InputError(f"this is not a table ({error})", None, reader.line_num) from None
    return rows
