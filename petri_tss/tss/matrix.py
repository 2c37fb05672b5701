"""The sparse integer matrix that every solver takes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import gcd

SparseVector = tuple[tuple[int, int], ...]
"""(index, value) pairs in increasing order of index, with no zero value."""


@dataclass(frozen=True)
class SparseMatrix:
    """A row for each equation, a column for each unknown.

    >>> SparseMatrix.from_dense([[1, 0, -2]]).rows
    (((0, 1), (2, -2)),)
    """

    rows: tuple[SparseVector, ...]
    width: int

    @classmethod
    def from_dense(cls, rows: Sequence[Sequence[int]], width: int | None = None) -> "SparseMatrix":
        if width is None:
            width = len(rows[0]) if len(rows) else 0
        return cls(tuple(sparse(row) for row in rows), width)

    def transposed(self) -> "SparseMatrix":
        columns: list[list[tuple[int, int]]] = [[] for _ in range(self.width)]
        for index, row in enumerate(self.rows):
            for column, value in row:
                columns[column].append((index, value))
        return SparseMatrix(tuple(map(tuple, columns)), len(self.rows))

    def with_zeros(self, unknowns: Iterable[int]) -> "SparseMatrix":
        """The system with an equation x = 0 for each of these unknowns."""
        return SparseMatrix(self.rows + tuple(((unknown, 1),) for unknown in unknowns), self.width)

    def combined(self, weights: Iterable[tuple[int, int]]) -> dict[int, int]:
        """The sum of the rows by (row, weight) pairs, by column. Entries that cancel stay, as zeros."""
        total: dict[int, int] = {}
        for row, weight in weights:
            for column, value in self.rows[row]:
                total[column] = total.get(column, 0) + weight * value
        return total

    def to_dense(self) -> list[list[int]]:
        return [dense(row, self.width) for row in self.rows]


def sparse(values: Iterable[int]) -> SparseVector:
    return tuple((index, int(value)) for index, value in enumerate(values) if value)


def dense(vector: SparseVector, width: int) -> list[int]:
    values = [0] * width
    for index, value in vector:
        values[index] = value
    return values


def negated(vector: SparseVector) -> SparseVector:
    return tuple([(index, -value) for index, value in vector])


def primitive(entries: dict[int, int]) -> SparseVector:
    """The non-zero entries in order, divided by their greatest common divisor."""
    divisor = gcd(*entries.values())
    return tuple(sorted((index, value // divisor) for index, value in entries.items() if value))
