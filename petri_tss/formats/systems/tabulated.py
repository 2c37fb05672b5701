"""A table as a linear system: a row for each equation."""

import re
from collections.abc import Callable

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.systems.cells import Cell
from petri_tss.formats.systems.table import Table, distinct_names
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import Exact
from petri_tss.tss.system import RELATIONS, Equation, System, numbered_names, terms_of

_RHS_NAMES = {"rhs", "righthandside", "rightside"}
_LAST_COLUMN_NAMES = {"=", "const", "constant"}


def read_table(
    table: Table, domain: Domain, budget: Budget, warn: Callable[[str], None], *, transpose: bool = False
) -> System:
    """With `transpose`, each column is an equation, and the labels of the rows name the unknowns."""

    def number(cell: Cell) -> Exact:
        if not cell.text:
            raise cell.error("the cell is empty; write 0 if that is meant")
        return cell.number(domain)

    numbers, header, width = table.converter(number), table.header or [], len(table.rows[0].texts)
    related = width > 2 and any(_relation(row.cell(-2)) for row in table.rows)
    side = None if related else _rhs_column(header, None if transpose else warn)
    if transpose:
        if related or side is not None:
            raise InputError("a table with a right-hand side cannot be transposed; give that with --rhs")
        columns = zip(*map(numbers, table.rows), strict=True)
        names = distinct_names(table.labels, "row") if table.labels else numbered_names(len(table.rows))
        return System(tuple(Equation(terms_of(column)) for column in columns), names)
    count = width - 2 if related else width
    equations = []
    for row in table.rows:
        budget.check()
        values = numbers(row.part(0, count))
        if related:
            relation = _required_relation(row.cell(-2), domain)
            equations.append(Equation(terms_of(values), numbers(row.part(width - 1))[0], relation))
        else:
            rhs = 0 if side is None else values.pop(side)
            equations.append(Equation(terms_of(values), rhs))
    if not header:
        return System(tuple(equations), numbered_names(count))
    unknowns = [cell for column, cell in enumerate(header[:count]) if column != side]
    return System(tuple(equations), distinct_names(unknowns, "column"))


def _relation(cell: Cell) -> str:
    return RELATIONS.get(cell.text.removeprefix("'"), "")


def _required_relation(cell: Cell, domain: Domain) -> str:
    if not _relation(cell):
        raise cell.error(f"expected =, <=, >=, < or > as in the other rows, not {excerpt(cell.text)}")
    return cell.require_relation(_relation(cell), domain)


def _rhs_column(header: list[Cell], warn: Callable[[str], None] | None) -> int | None:
    """The one that is named so. With `warn`, a last column b counts too, unless there is an unknown a."""
    names = [re.sub(r"[-_ .']", "", cell.text.lower()) for cell in header]
    if len(names) < 2:
        return None
    if names[-1] in _LAST_COLUMN_NAMES:
        return len(names) - 1
    if warn and names[-1] == "b" and "a" not in names:
        warn(
            f"took the column {header[-1].text!r} for the right-hand side; "
            "name it rhs to say so, or give it another name if it is an unknown"
        )
        return len(names) - 1
    return next((column for column, name in enumerate(names) if name in _RHS_NAMES), None)
