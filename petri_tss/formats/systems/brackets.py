"""Matrices as MATLAB, numpy, SymPy, Sage and Mathematica write them."""

import re
from collections.abc import Iterator

from petri_tss.errors import InputError
from petri_tss.formats.systems.cells import Row

_OPENING = re.compile(
    r"(?m)^[^\S\n]*+(?:\w++ *+(?::?=|<-|:)\s*+)?(?:[\w.]++\(\s*+)?(?=[\[{][\s\[{]{0,200}+[-+\u2212.\d])"
)
_ENDING = re.compile(r"""\s*+(?:,\s*+dtype *= *[\w.'"]++\s*+)?\)?[\s;]*+""")
_PIECE = re.compile(r"([\[\]{};\n])")


def bracketed_rows(text: str) -> list[Row] | None:
    """The rows between the brackets, or None if `text` is no such matrix. Titles may stand above it.

    >>> [row.texts for row in bracketed_rows("C = [1 -1; 0 2];")]
    [['1', '-1'], ['0', '2']]
    >>> [row.texts for row in bracketed_rows("array([[1, -1],\\n [0, 2]])")]
    [['1', '-1'], ['0', '2']]
    """
    if "[" not in text and "{" not in text:
        return None
    text = re.sub("[#%].*", "", text)
    opening = _OPENING.search(text)
    if opening is None or re.match(r"\[\d+\] *[-\d,;\t]", text[opening.end() :]):  # a row's label
        return None
    start, end = opening.end(), max(text.rfind("]"), text.rfind("}")) + 1
    line = 1 + text.count("\n", 0, start)
    if end < start:
        raise InputError("the bracket is never closed", None, line)
    if re.search(r"(?m)^[^\S\n]*+[-+]?\d++[ ,;\t]++[-+]?\d", text[:start]):
        return None  # rows above it are no title
    if not _ENDING.fullmatch(text, end):
        cause = "only the matrix itself can be read, and something follows its last bracket"
        raise InputError(cause, None, 1 + text.count("\n", 0, end))
    return list(_rows(text[start:end], line))


def _rows(text: str, line: int) -> Iterator[Row]:
    """A line break ends a row, unless the row has brackets of its own or the line ends in MATLAB's "..."."""
    row, depth, continued, closed = Row(line, []), 0, False, False
    for piece in _PIECE.split(text):
        if piece not in ("[", "]", "{", "}", ";", "\n"):
            continued = piece.rstrip().endswith("...") and depth == 1
            words = piece.replace(",", " ").rstrip().removesuffix("..." * continued).split()
            if words and not depth:
                raise InputError(f"{words[0][:40]!r} stands outside the brackets", None, line)
            row = row if row.texts else Row(line, [])
            row.texts.extend(words)
            continue
        if piece in "[{" and closed:
            raise InputError("two matrices stand side by side in one row", None, line)
        depth += (piece in "[{") - (piece in "]}")
        if depth < 0:
            raise InputError("a bracket closes that was never opened", None, line)
        closed = piece in "]}" and not depth
        if row.texts and not (piece == "\n" and (continued or depth > 1)):
            yield row
            row = Row(line, [])
        line += piece == "\n"
    if depth:
        raise InputError("the bracket is never closed", None, line)
