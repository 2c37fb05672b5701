"""4ti2's format: NAME.mat, with NAME.rhs, NAME.rel, NAME.sign and NAME.cost beside it."""

import os
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import TypeVar

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.source import Source
from petri_tss.formats.systems.cells import Cell, words_by_line
from petri_tss.tss.domain import Domain
from petri_tss.tss.system import Equation, System, numbered_names, terms_of
from petri_tss.wording import counted

T = TypeVar("T")

_RELATIONS = {"=": "=", "<": "<=", "<=": "<=", ">": ">=", ">=": ">="}  # 4ti2's < and > are not strict
_UNSUPPORTED = {"lb": "lower bounds", "ub": "upper bounds"}
_MOST_UNUSED_UNKNOWNS = 1_000_000


def read_matrix(text: str, domain: Domain, budget: Budget) -> System:
    width, rows = _grid(text, budget, lambda cell: cell.number(domain))
    return System(tuple(Equation(terms_of(row)) for row in rows), numbered_names(width))


def with_companions(system: System, stem: str, domain: Domain, budget: Budget, *, cost: bool) -> System:
    """Adds what the files named `stem` plus an ending say. The cost is read only if asked for."""

    def companion(ending: str, length: int, each: str, read: Callable[[Cell], T]) -> list[T] | None:
        if not (path := beside(stem, ending)):
            return None
        source = Source(path, budget)
        with source.reading():
            width, rows = _grid(source.text(), budget, read)
            if (len(rows), width) not in ((1, length), (length, 1)):
                wanted = f"1 x {length}, an entry for each {each} of the matrix"
                raise InputError(f"this is {len(rows)} x {width}, and it must be {wanted}")
        return [entry for row in rows for entry in row]

    for ending, meaning in _UNSUPPORTED.items():
        if path := beside(stem, ending):
            raise UnsupportedError(f"{meaning} are not supported; write them as inequalities", path)
    height, width = len(system.equations), len(system.unknowns)
    companion("sign", width, "column", lambda cell: _require_sign(cell, domain))
    sides = companion("rhs", height, "row", lambda cell: cell.number(domain)) or [0] * height
    relations = companion("rel", height, "row", lambda cell: _relation(cell, domain)) or ["="] * height
    prices = companion("cost", width, "column", lambda cell: cell.number(Domain("Q"))) if cost else None
    equations = tuple(map(Equation, (equation.terms for equation in system.equations), sides, relations))
    return replace(system, equations=equations, cost=None if prices is None else tuple(prices))


def beside(stem: str, ending: str) -> str | None:
    names = (f"{stem}.{spelled}{packed}" for spelled in (ending, ending.upper()) for packed in ("", ".gz"))
    return next(filter(os.path.lexists, names), None)


def _grid(text: str, budget: Budget, read: Callable[[Cell], T]) -> tuple[int, list[list[T]]]:
    """The width and the rows. Rows may be wrapped or run together, unless that looks like a slip."""
    words = words_by_line(text)
    first = next(words, [])
    if len(first) < 2:
        line = first[0].line if first else None
        raise InputError("4ti2's format starts with the numbers of rows and of columns", None, line)
    with first[0].blamed():
        height = natural(first[0].text, "the number of rows")
    with first[1].blamed():
        width = natural(first[1].text, "the number of columns")
    if max(height, width) > max(len(text), _MOST_UNUSED_UNKNOWNS):
        raise first[0].error(f"the file is too short for {height:,} x {width:,} entries")
    entries: list[T] = []
    lengths: dict[int, int] = {}
    for cells in chain([first[2:]] if first[2:] else [], words):
        budget.check()
        entries += map(read, cells)
        lengths[cells[0].line] = len(cells)
    ragged = next((line for line, length in lengths.items() if length != width), None)
    if ragged and (len(lengths) == height or len(entries) != height * width):
        cause = (
            f"the row has {counted(lengths[ragged], 'entry', 'entries')}, and the first line promises {width}"
        )
        raise InputError(cause, None, ragged, min(lengths[ragged], width) + 1)
    if len(entries) != height * width:
        raise first[0].error(f"{counted(height, 'row')} promised here, and {len(lengths):,} found")
    return width, [entries[row * width : (row + 1) * width] for row in range(height)]


def _relation(cell: Cell, domain: Domain) -> str:
    if cell.text not in _RELATIONS:
        raise cell.error(
            f"the relation {excerpt(cell.text)} is not supported; use =, < or >", UnsupportedError
        )
    return cell.require_relation(_RELATIONS[cell.text], domain)


def _require_sign(cell: Cell, domain: Domain) -> None:
    if cell.text not in ("0", "1"):
        raise cell.error(
            f"the sign {excerpt(cell.text)} is not supported; only 1 and 0 are", UnsupportedError
        )
    if (cell.text == "1") != domain.is_natural:
        meaning = "0 is a free unknown" if domain.is_natural else "1 is a non-negative unknown"
        advice = "all 1 goes with --over N, all 0 with --over Z, and a mix is not supported"
        raise cell.error(f"the sign {meaning}, and the domain is {domain}; {advice}", UnsupportedError)
