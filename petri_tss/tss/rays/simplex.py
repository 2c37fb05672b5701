"""An exact simplex, for the systems whose numbers defeat floating point."""

from fractions import Fraction
from math import lcm

from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive

_Row = dict[int, Fraction]


def feasible_point(matrix: SparseMatrix, budget: Budget) -> tuple[bool, SparseVector]:
    """Looks for x >= 0 that is zero on every row but the last, and positive on that.

    Returns (True, x), or else (False, y) where y A >= 0 and the last entry of y is negative.
    Minimises the sum of one artificial unknown for each row; Bland's rule rules out cycling.
    """
    width, height = matrix.width, len(matrix.rows)
    constant = width + height
    rows = [{index: Fraction(value) for index, value in row} for row in matrix.rows]
    rows[-1][constant] = Fraction(1)
    costs: _Row = {}
    for number, row in enumerate(rows):
        _subtract(costs, Fraction(1), row)
        row[width + number] = Fraction(1)
    basis = list(range(width, constant))

    while entering := [index for index, cost in costs.items() if cost < 0 and index < width]:
        column = min(entering)
        limiting = (number for number, row in enumerate(rows) if row.get(column, 0) > 0)
        leaving = min(limiting, key=lambda n: (rows[n].get(constant, 0) / rows[n][column], basis[n]))
        pivot = rows[leaving] = {
            index: value / rows[leaving][column] for index, value in rows[leaving].items()
        }
        basis[leaving] = column
        for row in (*rows, costs):
            if row is not pivot and column in row:
                budget.check()
                _subtract(row, row[column], pivot)

    if constant in costs:
        return False, _integral({row: costs.get(width + row, Fraction(0)) - 1 for row in range(height)})
    return True, _integral({basis[n]: row[constant] for n, row in enumerate(rows) if constant in row})


def _subtract(row: _Row, factor: Fraction, source: _Row) -> None:
    for index, value in source.items():
        if difference := row.get(index, 0) - factor * value:
            row[index] = difference
        else:
            del row[index]


def _integral(vector: _Row) -> SparseVector:
    scale = lcm(*(value.denominator for value in vector.values()))
    return primitive({index: int(value * scale) for index, value in vector.items()})
