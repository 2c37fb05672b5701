"""Unknowns of either sign, as non-negative ones.

A free unknown becomes two twins, x = u - v. The minimal solutions are then those that were asked for, and a
loop u + v for each pair of twins whose column is not empty. No other one has both twins, as the loop would
lie inside it. So loops are taken off counts and left out of lists, and they cover nothing.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from math import gcd
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix, SparseVector, negated, primitive

Groups = Collection[frozenset[int]]
"""Sets of unknowns. A solution meets one if it has any of them."""


def meets_all(vector: SparseVector, groups: Groups) -> bool:
    return all(any(unknown in group for unknown, _ in vector) for group in groups)


class Signs(NamedTuple):
    """The unknowns that may have either sign, that are at most 0, and that are 0.

    The others are 0 or more.
    """

    free: frozenset[int] = frozenset()
    negative: frozenset[int] = frozenset()
    zero: frozenset[int] = frozenset()

    def without(self, unknowns: Iterable[int]) -> "Signs":
        zero = self.zero.union(unknowns)
        return Signs(self.free - zero, self.negative - zero, zero)

    def allow(self, vector: SparseVector) -> bool:
        """Whether the vector has these signs, if it has none of the zero unknowns."""
        return all(index in self.free or (value < 0) == (index in self.negative) for index, value in vector)


@dataclass(frozen=True)
class Split:
    """A system over non-negative columns, that stands for one with signs over `width` unknowns.

    `meanings` has a row for each column: its vector over the unknowns. With None, columns are unknowns.
    `twins` pairs off, both ways, the columns of opposite meanings.
    """

    matrix: SparseMatrix
    width: int
    meanings: SparseMatrix | None = None
    twins: Mapping[int, int] = field(default_factory=dict)

    def meaning(self, column: int) -> SparseVector:
        return ((column, 1),) if self.meanings is None else self.meanings.rows[column]

    def meant(self, vector: SparseVector) -> SparseVector:
        """The vector over the unknowns. It is empty for a loop."""
        if self.meanings is None:
            return vector
        return tuple(sorted(entry for entry in self.meanings.combined(vector).items() if entry[1]))

    def columns_of(self, unknown: int) -> tuple[int, ...]:
        """One column, or two twins, or none if the unknown is zero."""
        return (
            (unknown,) if self.meanings is None else tuple(column for column, _ in self._users.rows[unknown])
        )

    @cached_property
    def _users(self) -> SparseMatrix:
        assert self.meanings is not None
        return self.meanings.transposed()

    @cached_property
    def looping(self) -> frozenset[int]:
        """The columns that are in a loop."""
        if not self.twins:
            return frozenset()
        return frozenset(column for row in self.matrix.rows for column, _ in row if column in self.twins)

    def cases(self, required: Groups) -> Iterator[tuple[SparseMatrix, set[int]]]:
        """Systems with required columns, among which each solution that meets every group is just once.

        A solution belongs to the case of the first column that it has from each group.
        """
        groups = {
            tuple(c for unknown in sorted(group) for c in self.columns_of(unknown)) for group in required
        }
        choices = [list(dict.fromkeys(group)) for group in sorted(groups)]
        for positions in product(*(range(len(columns)) for columns in choices)):
            taken = {columns[at] for columns, at in zip(choices, positions, strict=True)}
            unused = {
                column for columns, at in zip(choices, positions, strict=True) for column in columns[:at]
            }
            unused.update(self.twins[column] for column in taken if column in self.twins)
            yield self.matrix.with_zeros(sorted(unused)), taken

    def covered(self, columns: Collection[int], budget: Budget) -> frozenset[int]:
        """The unknowns in some solution, from the columns that are.

        The solutions span all that solves the equations within those columns. So a free unknown is in one
        exactly if it is in a basis of that space.
        """
        if self.meanings is None:
            return frozenset(columns)
        if self.twins:
            from petri_tss.tss.nullspace import null_space

            kept = {c for c in columns if c <= self.twins.get(c, c) or self.twins[c] not in columns}
            others = (column for column in range(self.matrix.width) if column not in kept)
            columns = null_space(self.matrix.with_zeros(others), budget).unknowns()
        return frozenset(unknown for column in columns for unknown, _ in self.meaning(column))


def split(matrix: SparseMatrix, signs: Signs) -> Split:
    """Each unknown keeps its column, and the twins come after them all."""
    width = matrix.width
    if not (signs.free or signs.negative):
        return Split(matrix.with_zeros(sorted(signs.zero)), width)
    meanings = [((unknown, -1 if unknown in signs.negative else 1),) for unknown in range(width)]
    return _over(matrix.with_zeros(sorted(signs.zero)), meanings, sorted(signs.free))


def tied(matrix: SparseMatrix, signs: Signs, budget: Budget) -> Split:
    """As `split`, with one column for all the unknowns that are in a fixed ratio.

    Compression would find those ties among non-negative unknowns, but twins hide them.
    """
    if not signs.free:
        return split(matrix, signs)
    zero = set(signs.zero)
    while True:
        meanings: list[SparseVector] = []
        free: list[int] = []
        known = len(zero)
        for tie in _ties(matrix.with_zeros(sorted(zero)), budget):
            allowed = list(filter(signs.allow, (tie, negated(tie))))
            if not allowed:
                zero.update(unknown for unknown, _ in tie)
            if len(allowed) == 2:
                free.append(len(meanings))
            meanings += allowed[:1]
        if len(zero) == known:
            return _over(matrix, meanings, free)


def _ties(matrix: SparseMatrix, budget: Budget) -> list[SparseVector]:
    """Every solution of A x = 0 is a combination of these vectors, no two of which share an unknown."""
    from petri_tss.tss.nullspace import null_space

    basis = null_space(matrix, budget)
    by_unknown = SparseMatrix(basis.sparse(0, len(basis)), matrix.width).transposed()
    ratios: dict[SparseVector, dict[int, int]] = defaultdict(dict)
    for unknown, row in enumerate(by_unknown.rows):
        budget.check()
        if row:
            factor = gcd(*(value for _, value in row)) * (1 if row[0][1] > 0 else -1)
            ratios[tuple((index, value // factor) for index, value in row)][unknown] = factor
    return list(map(primitive, ratios.values()))


def _over(matrix: SparseMatrix, meanings: Sequence[SparseVector], free: list[int]) -> Split:
    """The system over columns with these meanings, and a twin for each of the `free` ones."""
    twins = {column: twin for twin, column in enumerate(free, len(meanings))}
    table = SparseMatrix((*meanings, *(negated(meanings[column]) for column in free)), matrix.width)
    users = table.transposed()
    rows = (sorted(entry for entry in users.combined(row).items() if entry[1]) for row in matrix.rows)
    twins |= {twin: column for column, twin in twins.items()}
    return Split(SparseMatrix(tuple(map(tuple, rows)), len(table.rows)), matrix.width, table, twins)
