"""The transitions that always occur together in T-invariants, found without listing the invariants."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.invariants.domains import generators
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, SparseVector, primitive
from petri_tss.tss.rays.cover import maximal_solution
from petri_tss.tss.rays.solving import covered_unknowns
from petri_tss.tss.tableau import signed


def kernel_basis(matrix: SparseMatrix, budget: Budget) -> list[SparseVector]:
    """A basis of the solutions of A x = 0 over Q. Raises `LimitReached`."""
    distinct = dict.fromkeys(signed(dict(row)) for row in matrix.rows if row)
    basis = generators(SparseMatrix(tuple(distinct), matrix.width), over="Q", basis="support", budget=budget)
    if basis.stopped_by:
        raise LimitReached(basis.stopped_by)
    return list(basis.vectors)


class Companions:
    """Groups the unknowns of A x = 0, x >= 0 that are zero in exactly the same solutions.

    Unknowns in a fixed ratio are companions at once. Others may be too, as u and v are where u <= v <= 2 u.
    So all start in one block, solutions split the blocks, and what no solution can split stays together.
    Until `finish` returns, `groups` may lack members.
    """

    def __init__(self, matrix: SparseMatrix, budget: Budget) -> None:
        inside = maximal_solution(matrix, budget).solution
        self._unknowns = [unknown for unknown, _ in inside]
        self._inside = [value for _, value in inside]
        self._matrix = _restricted(matrix, self._unknowns)
        self._columns = self._matrix.transposed()
        self._basis = kernel_basis(self._matrix, budget)
        by_ratio = defaultdict(list)
        for index, row in enumerate(SparseMatrix(tuple(self._basis), len(inside)).transposed().rows):
            budget.check()
            by_ratio[primitive(dict(row))].append(index)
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
        for vector in self._basis:
            budget.check()
            for unknowns in self._faces_along(vector):
                self._split(unknowns)
        for done, leader in enumerate(self._followers):
            budget.report("transitions that occur together", done, len(self._followers))
            while len(block := self._block[leader]) > 1:
                other = next(member for member in block if member != leader)
                self._split(self._vertex(other, leader, budget))
                if other in self._block[leader]:
                    self._split(self._possible_without(leader, budget))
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
    def _program(self) -> Any:
        width, zeros = self._matrix.width, [0] * len(self._matrix.rows)
        program = highs.program(self._matrix, (zeros, zeros), ([0] * width, [math.inf] * width))
        program.changeColsCost(width, list(range(width)), [1] * width)
        return program

    def _vertex(self, positive: int, zero: int, budget: Budget) -> Mapping[int, int]:
        """A small solution with one unknown positive and another zero; empty if none was confirmed."""
        program = self._program
        program.changeColBounds(positive, 1, math.inf)
        program.changeColBounds(zero, 0, 0)
        solved = highs.run(program, budget) == "optimal"
        values, _ = highs.nearest_integers(program.getSolution().col_value if solved else ())
        for unknown in (positive, zero):
            program.changeColBounds(unknown, 0, math.inf)
        exact = min(values.values(), default=0) > 0 and not any(
            self._columns.combined(values.items()).values()
        )
        return values if exact else {}

    def _possible_without(self, zero: int, budget: Budget) -> frozenset[int]:
        matrix = SparseMatrix((*self._matrix.rows, ((zero, 1),)), self._matrix.width)
        return covered_unknowns(matrix, budget)


def _restricted(matrix: SparseMatrix, unknowns: list[int]) -> SparseMatrix:
    position = {unknown: index for index, unknown in enumerate(unknowns)}
    rows = (tuple((position[u], value) for u, value in row if u in position) for row in matrix.rows)
    return SparseMatrix(tuple(filter(None, rows)), len(unknowns))
