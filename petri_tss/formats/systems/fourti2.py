"""4ti2's format: NAME.mat, with NAME.rhs, NAME.rel, NAME.sign and NAME.cost beside it."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import TypeVar

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.source import Source
from petri_tss.formats.systems.cells import Cell, Converter, words_by_line
from petri_tss.output import refuse_reserved
from petri_tss.tss.domain import Domain
from petri_tss.tss.system import RELATIONS, Equation, System, Terms, terms_of
from petri_tss.wording import counted

T = TypeVar("T")

_RELATIONS = RELATIONS | {"<": "<=", ">": ">=", "-1": "<=", "0": "=", "1": ">=", "+1": ">="}  # none is strict
_SIGNS = {
    **dict.fromkeys(("1", "+1", "+", "h", "hil", "hilbert"), 1),
    **dict.fromkeys(("-1", "-", "-h", "-hil", "-hilbert"), -1),
    **dict.fromkeys(("0", "f", "free"), 0),
    **dict.fromkeys(("2", "g", "graver", "+/-"), 2),
}
_UNSUPPORTED = {"lb": "lower bounds", "ub": "upper bounds"}
_COMPANIONS = ("rhs", "rel", "sign", "cost", "lb", "ub", "zsol")
_RESULTS = ("ray", "qfree", "qhom", "cir", "hil", "gra", "zhom", "zinhom", "zfree", "mar", "gro", "min")
_MOST_UNUSED_UNKNOWNS = 1_000_000
_TWO_SIZES = re.compile(r"(?:\s++|#.*+|```.*+)*+([0-9]{1,18})[^\S\n]+([0-9]{1,18})[^\S\n]*(?:#.*)?(?:\n|$)")


def require_matrix_file(stem: str, ending: str) -> None:
    """4ti2's other files look just like a .mat, and their rows are not equations."""
    kind = ending.removeprefix(".")
    if kind == "lat":
        raise UnsupportedError(
            "4ti2's .lat holds the generators of a lattice, not a matrix of equations; "
            f"name {os.path.basename(stem)}.mat, or rename this file if its rows are equations"
        )
    if kind in _COMPANIONS:
        raise InputError(f"this file goes with a matrix; name {stem}.mat instead")
    if kind in _RESULTS:
        raise InputError(f"4ti2's {ending} holds solutions, not equations; name {stem}.mat instead")


def starts_with_sizes(text: str, ending: str, warn: Callable[[str], None]) -> bool:
    """Whether the first line gives the numbers of rows and columns. Warns where it could as well be a row."""
    sizes = _TWO_SIZES.match(text)
    if sizes is None or ending in (".csv", ".tsv"):
        return False
    if ending == ".mat":
        return True
    widths = [len(row.texts) for row in words_by_line(text[sizes.end() :].replace("```", ""))]
    if any(width != 2 for width in widths):
        return True
    start = f"took the first line, {sizes[1]} {sizes[2]}, for"
    if int(sizes[1]) * int(sizes[2]) == sum(widths) and (widths or sizes[1] == "0"):
        warn(f"{start} the sizes of a 4ti2 matrix; if it is a row, separate the numbers with commas")
        return True
    if int(sizes[2]) == 2:
        warn(f"{start} a row, since it does not give the sizes of the matrix below it")
    return False


def read_rows(text: str, domain: Domain, budget: Budget) -> tuple[int, tuple[Terms, ...]]:
    """The width and the sparse rows. The kernel reads only a tidy file of short integers."""
    if (sizes := _TWO_SIZES.match(text)) and (kernel := native.kernel("rows")) and text.isascii():
        quick = kernel.sparse_rows(text[sizes.end() :], int(sizes[2]))
        if quick and len(quick) == int(sizes[1]):
            return int(sizes[2]), quick
    width, rows = _grid(re.sub("(?m)^```.*", "", text), budget, lambda cell: cell.number(domain))
    return width, tuple(map(terms_of, rows))


def with_companions(system: System, stem: str, domain: Domain, budget: Budget, *, cost: bool) -> System:
    """Adds what the files named `stem` plus an ending say. The cost is read only if asked for."""

    def companion(ending: str, length: int, each: str, read: Callable[[Cell], T]) -> list[T] | None:
        if not (path := beside(stem, ending)):
            return None
        source = Source(path, budget)
        with source.reading():
            # Early versions of 4ti2 gave a vector's length alone.
            text = re.sub(r"\A(\s*+)(?=[0-9]++[^\S\n]*+\n)", r"\g<1>1 ", source.text())
            width, rows = _grid(text, budget, read)
            if (len(rows), width) not in ((1, length), (length, 1)):
                wanted = f"1 x {length}, an entry for each {each} of the matrix"
                raise InputError(f"this is {len(rows)} x {width}, and it must be {wanted}")
        return [entry for row in rows for entry in row]

    for present in filter(None, (beside(stem, ending) for ending in _COMPANIONS)):
        refuse_reserved(present)  # one that this run does not read is still part of the project
    for ending, meaning in _UNSUPPORTED.items():
        if path := beside(stem, ending):
            raise UnsupportedError(f"{meaning} are not supported; write them as inequalities", path)
    height, width = len(system.equations), len(system.unknowns)
    signs = companion("sign", width, "column", lambda cell: _sign(cell, domain))
    sides = companion("rhs", height, "row", lambda cell: cell.number(domain)) or [0] * height
    relations = companion("rel", height, "row", lambda cell: _relation(cell, domain)) or ["="] * height
    prices = companion("cost", width, "column", lambda cell: cell.number(Domain("Q"))) if cost else None
    equations = tuple(map(Equation, (equation.terms for equation in system.equations), sides, relations))
    if signs and domain.is_natural and set(signs) != {1}:
        system = replace(system, signs=tuple(signs))
    return replace(system, equations=equations, cost=None if prices is None else tuple(prices))


def beside(stem: str, ending: str) -> str | None:
    names = (f"{stem}.{spelled}{packed}" for spelled in (ending, ending.upper()) for packed in ("", ".gz"))
    return next(filter(os.path.lexists, names), None)


def _grid(text: str, budget: Budget, read: Callable[[Cell], T]) -> tuple[int, list[list[T]]]:
    """The width and the rows. Rows may be wrapped or run together, unless that looks like a slip."""
    lines = words_by_line(text)
    first = next(lines, None)
    if first is None or len(first.texts) < 2:
        line = first.line if first else None
        raise InputError("4ti2's format starts with the numbers of rows and of columns", None, line)
    with first.cell(0).blamed():
        height = natural(first.texts[0], "the number of rows")
    with first.cell(1).blamed():
        width = natural(first.texts[1], "the number of columns")
    if max(height, width) > max(len(text), _MOST_UNUSED_UNKNOWNS):
        raise first.cell(0).error(f"the file is too short for {height:,} x {width:,} entries")
    entries: list[T] = []
    lengths: dict[int, int] = {}
    convert = Converter(read)
    for row in chain([first.part(2)] if first.texts[2:] else [], lines):
        budget.check()
        entries += convert(row)
        lengths[row.line] = len(row.texts)
    ragged = next((line for line, length in lengths.items() if length != width), None)
    if ragged and (len(lengths) == height or len(entries) != height * width):
        cause = (
            f"the row has {counted(lengths[ragged], 'entry', 'entries')}, and the first line promises {width}"
        )
        raise InputError(cause, None, ragged, min(lengths[ragged], width) + 1)
    if len(entries) != height * width:
        raise first.cell(0).error(f"{counted(height, 'row')} promised here, and {len(lengths):,} found")
    return width, [entries[row * width : (row + 1) * width] for row in range(height)]


def _relation(cell: Cell, domain: Domain) -> str:
    if cell.text not in _RELATIONS:
        advice = "use =, < or >, or 0, -1 or 1"
        raise cell.error(f"the relation {excerpt(cell.text)} is not supported; {advice}", UnsupportedError)
    return cell.require_relation(_RELATIONS[cell.text], domain)


def _sign(cell: Cell, domain: Domain) -> int:
    if (sign := _SIGNS.get(cell.text.lower())) is None:
        advice = "use 1 for 0 or more, -1 for 0 or less, and 0 or 2 for either sign"
        raise cell.error(f"the sign {excerpt(cell.text)} is not known; {advice}", UnsupportedError)
    if domain.kind != "N" and (sign != 1 if domain.is_natural else sign in (1, -1)):
        cause = f"the sign {cell.text} does not go with the domain {domain}; over N, any mix of signs does"
        raise cell.error(cause, UnsupportedError)
    return sign
