"""The transitions that always occur together in T-invariants, found without listing the invariants."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property

from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive
from petri_tss.tss.nullspace import null_space
from petri_tss.tss.rays.cover import maximal_solution
from petri_tss.tss.rays.solving import covered_unknowns
from petri_tss.tss.rays.vertices import Vertices
from petri_tss.tss.rows import Rows
from petri_tss.tss.signs import Signs, split
from petri_tss.tss.tableau import signed


def kernel_basis(matrix: SparseMatrix, budget: Budget) -> Rows:
    """A basis of the solutions of A x = 0 over Q. Raises `LimitReached`."""
    return Rows(null_space(matrix, budget), matrix.width)


class Companions:
    """Groups the unknowns of A x = 0, with `signs`, that are zero in exactly the same solutions.

    Unknowns in a fixed ratio are companions at once. Others may be too, as u and v are where u <= v <= 2 u.
    So all start in one block, solutions split the blocks, and what no solution can split stays together.
    Until `finish` returns, `groups` may lack members.
    """

    def __init__(self, matrix: SparseMatrix, budget: Budget, signs: Signs | None = None) -> None:
        signs = signs or Signs()
        self._inside: list[int] = []  # a solution that is positive everywhere, where no unknown is free
        if signs.free:
            self._unknowns = sorted(covered_unknowns(matrix, budget, signs))
        else:
            inside = maximal_solution(split(matrix, signs).matrix, budget).solution
            self._unknowns = [unknown for unknown, _ in inside]
            self._inside = [value for _, value in inside]
        self._matrix = _restricted(split(matrix, Signs(negative=signs.negative)).matrix, self._unknowns)
        self._signs = Signs(frozenset(i for i, unknown in enumerate(self._unknowns) if unknown in signs.free))
        self._basis = tuple(kernel_basis(self._matrix, budget))
        by_ratio = defaultdict(list)
        for index, row in enumerate(SparseMatrix(self._basis, len(self._unknowns)).transposed().rows):
            budget.check()
            by_ratio[signed(dict(primitive(dict(row))))].append(index)
        self._followers = {group[0]: group for group in by_ratio.values()}
        one_block = set(self._followers)
        self._block = dict.fromkeys(self._followers, one_block)
        self._finished = False

    def groups(self) -> list[tuple[int, ...]]:
        """The groups of two or more unknowns, in order."""
        merged: dict[int, list[int]] = defaultdict(list)
        for leader, followers in self._followers.items():
            merged[id(self._block[leader]) if self._finished else leader] += followers
        return sorted(
            tuple(self._unknowns[index] for index in sorted(group))
            for group in merged.values()
            if len(group) > 1
        )

    def finish(self, budget: Budget) -> None:
        for vector in self._basis if self._inside else ():
            budget.check()
            for unknowns in self._faces_along(vector):
                self._split(unknowns)
        for done, leader in enumerate(self._followers):
            budget.report("transitions that occur together", done, len(self._followers))
            while len(block := self._block[leader]) > 1:
                other = next(member for member in block if member != leader)
                self._split(dict(self._vertices.through(other, budget, without=leader)))
                if other in self._block[leader]:
                    self._split(covered_unknowns(self._matrix, budget, self._signs.without([leader])))
                    break
        self._finished = True

    def _split(self, unknowns: Iterable[int]) -> None:
        """Parts the unknowns, which are the support or the zeros of a solution, from all others."""
        parts: dict[int, set[int]] = defaultdict(set)
        for unknown in unknowns:
            if block := self._block.get(unknown):
                parts[id(block)].add(unknown)
        for part in parts.values():
            self._block[min(part)] -= part
            self._block.update(dict.fromkeys(part, part))

    def _faces_along(self, vector: SparseVector) -> Iterator[list[int]]:
        """The unknowns that reach zero first, on going from the inside along the vector or against it."""
        speeds = {i: Fraction(value, self._inside[i]) for i, value in vector if i in self._followers}
        if (fastest_fall := min(speeds.values())) < 0:
            yield [i for i, speed in speeds.items() if speed == fastest_fall]
        if (fastest_rise := max(speeds.values())) > 0:
            yield [i for i, speed in speeds.items() if speed == fastest_rise]
        if fastest_fall > 0 or fastest_rise < 0:  # the vector, or its opposite, is itself a solution
            yield list(speeds)

    @cached_property
    def _vertices(self) -> Vertices:
        return Vertices(split(self._matrix, self._signs), range(self._matrix.width), 1)


def _restricted(matrix: SparseMatrix, unknowns: list[int]) -> SparseMatrix:
    position = {unknown: index for index, unknown in enumerate(unknowns)}
    rows = (tuple((position[u], value) for u, value in row if u in position) for row in matrix.rows)
    return SparseMatrix(tuple(filter(None, rows)), len(unknowns))
