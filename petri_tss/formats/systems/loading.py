"""Tells the formats of systems apart, and reads them."""

import os
import re
from dataclasses import replace

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.source import Path, Source
from petri_tss.formats.systems import fourti2, workbook
from petri_tss.formats.systems.cells import Cell
from petri_tss.formats.systems.splitting import split
from petri_tss.formats.systems.table import table_of
from petri_tss.formats.systems.tabulated import read_table
from petri_tss.tss.domain import Domain
from petri_tss.tss.numerals import Number
from petri_tss.tss.system import Equation, System, Terms, numbered_names, numbers

_RELATION_SIGN = re.compile("[=<>\u2264\u2265\u2a7d\u2a7e\u2261]")
_RELATION_CELL = re.compile(
    r"""(?:^|[,;\t|])[ "']*(?:[<>=]{1,2}|\u2264|\u2265)[ "]*(?:[,;|]|$)""", re.MULTILINE
)
_ASSIGNED_MATRIX = re.compile(
    r"\A[^=<>]*+=\s*+(?:[\w.]++\(\s*+)?[\[{][\s\[{]*+[-+]?[\d.]++[ ,;]++[-+]?[\d.]"
    r"|dtype *=|\A\s*+\w++ *= *\n\s*+[-\d]"
)


@checks_arguments
def load_system(
    source: Path,
    *,
    over: str = "C",
    rhs: str | None = None,
    cost: str | bool = False,
    transpose: bool = False,
    budget: Budget | None = None,
) -> System:
    """Reads a 4ti2 project, a table or typed equations from a file, or from standard input for "-".

    What the domain `over` does not allow is refused by line and column. `rhs` is "last" to take the last
    column as the right-hand side, or its numbers, such as "1, -2". `cost` is a linear form such as "3x + 2y",
    or True to read a 4ti2 project's .cost file. With `transpose`, the columns of a matrix are the equations.
    """
    path = os.fspath(source)
    if not os.path.isfile(path) and (project := fourti2.beside(path, "mat")):
        path = project
    return _read(Source(path, budget), Domain.parse(over), rhs, cost, transpose, path)


@checks_arguments
def parse_system(
    text: str,
    *,
    over: str = "C",
    rhs: str | None = None,
    cost: str | bool = False,
    transpose: bool = False,
    budget: Budget | None = None,
) -> System:
    """Like `load_system`, from text.

    >>> parse_system("2x - 3y + z = 1", over="Z").unknowns
    ('x', 'y', 'z')
    """
    return _read(Source("the equations", budget, text), Domain.parse(over), rhs, cost, transpose)


def is_typed(argument: str) -> bool:
    """Whether a command-line argument holds equations, and not the name of a file."""
    return bool(_RELATION_SIGN.search(argument)) and not os.path.lexists(argument)


def _read(
    source: Source, domain: Domain, rhs: str | None, cost: str | bool, transpose: bool, path: str = ""
) -> System:
    stem, ending = os.path.splitext(path.removesuffix(".gz"))
    with source.reading():
        fourti2.require_matrix_file(stem, ending.lower())
        system = _parsed(source, ending.lower(), domain, transpose)
        if ending.lower() == ".mat":
            system = fourti2.with_companions(system, stem, domain, source.budget, cost=cost is True)
        if rhs is not None:
            system = _with_rhs(system, rhs)
    if isinstance(cost, str):
        from petri_tss.formats.systems.equations import read_cost

        with Source("--cost").reading():
            system = replace(system, cost=read_cost(Cell(cost, 1, 1), system.unknowns))
    return system


def _parsed(source: Source, ending: str, domain: Domain, transpose: bool) -> System:
    if (grid := workbook.sheet(source)) is None:
        text = source.text()
        if ending == ".mat" or fourti2.starts_with_sizes(text, ending, source.warn):
            return _of_rows(*fourti2.read_rows(text, domain, source.budget), transpose)
        text = re.sub("(?m)^```.*", "", text)  # pasted with its Markdown fence
        content = re.sub("#.*", "", text)
        if content.lstrip().startswith("<"):
            raise UnsupportedError("this is XML, not a linear system; for a net, use `petri-tss invariants`")
        if _are_equations(content, ending):
            from petri_tss.formats.systems.equations import read_equations

            if transpose:
                raise InputError("--transpose is for a matrix or a table, and these are equations")
            return read_equations(text, domain, source.budget)
        grid = split(text, source.budget)
    return read_table(table_of(grid), domain, source.budget, source.warn, transpose=transpose)


def _of_rows(width: int, rows: tuple[Terms, ...], transpose: bool) -> System:
    if transpose:
        columns: list[list[tuple[int, Number]]] = [[] for _ in range(width)]
        for index, row in enumerate(rows):
            for column, value in row:
                columns[column].append((index, value))
        width, rows = len(rows), tuple(map(tuple, columns))
    return System(tuple(map(Equation, rows)), numbered_names(width))


def _are_equations(content: str, ending: str) -> bool:
    """A table has relation signs only as cells of their own, in a title, or as in `A = [1 2; 3 4]`."""
    if ending in (".csv", ".tsv") or re.match('"?sep=', content) or _RELATION_CELL.search(content):
        return False
    if _ASSIGNED_MATRIX.search(content):
        return False
    related = [line for line in content.split("\n") if _RELATION_SIGN.search(line)]
    return any(not re.fullmatch(r"(?:\s*[-+]?[0-9./]+\s){2,}\s*[<>=]+\s*\S+\s*", line) for line in related)


def _with_rhs(system: System, rhs: str) -> System:
    if any(equation.rhs for equation in system.equations):
        raise InputError("it has a right-hand side already, so leave out --rhs")
    if rhs != "last":
        sides = numbers(re.split(r"[\s,;]+", rhs.strip()), len(system.equations), "--rhs")
        pairs = zip(system.equations, sides, strict=True)
        return replace(system, equations=tuple(replace(equation, rhs=side) for equation, side in pairs))
    if system.signs is not None:
        raise InputError("its .sign file makes the last column an unknown, so leave out --rhs last")
    last = len(system.unknowns) - 1
    equations = (
        Equation(
            tuple(term for term in row.terms if term[0] != last), dict(row.terms).get(last, 0), row.relation
        )
        for row in system.equations
    )
    return System(tuple(equations), system.unknowns[:last], system.cost and system.cost[:last])
