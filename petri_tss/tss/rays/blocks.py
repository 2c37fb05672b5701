"""How the native engine is driven: compress into blocks, then race searches on each.

Effort is handed out in ticks of counted work and never by the clock, so the same search wins on every run.
"""

import sys
from collections.abc import Collection
from operator import add
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays.factored import Factored, sizes
from petri_tss.tss.rays.results import CoreSolver, Optimisations, Statistics
from petri_tss.tss.signs import Groups, Split
from petri_tss.tss.turns import Turns

_FIRST_TICKS = 100_000  # about a millisecond
_TICKS_FOR_A_COVER = 1_600_000  # on a part whose solutions are not wanted
_LONG_TICKS = 25_600_000  # worth a linear program, with the import of its solver, or a trip to a cluster
_HEAD_START_ON_A_CORE_SOLVER = 16
_ENDLESS_TICKS = 1 << 58
_ELIMINATION_SHARE = 8  # it starts afresh each turn, and the enumerations wait for it
_NARROW = 128  # unknowns; the cover of such a block is quick to find, so it can wait for a failure
_WIDEST_DIAGRAM = 20_000  # its operations recurse once for each unknown


class Part:
    """An independent block, its running searches, and the one that has finished."""

    def __init__(self, block: Any, required: int, searches: list[Any], solved: Any = None) -> None:
        self.block = block
        self.required = required
        # No minimal solution spans two parts, so a part must hold all the required unknowns.
        self.is_wanted = bool(block.required == required)
        self.searches = searches
        self.solved = solved
        self.covered: Collection[int] | None = None
        self.ticks = _FIRST_TICKS
        self.eliminated = False

    def matrix(self) -> SparseMatrix:
        return SparseMatrix(self.block.rows(), self.block.width)

    def cover(self, budget: Budget) -> Collection[int]:
        if self.covered is None and self.solved is not None:
            self.covered = self.solved.covered()
        elif self.covered is None:
            from petri_tss.tss.rays.cover import maximal_solution

            budget.check()  # setting up a large program takes a while and cannot be stopped
            self.covered = {column for column, _ in maximal_solution(self.matrix(), budget).solution}
        return self.covered


class Decomposition:
    """A system as independent parts. `solve` works on them, and what it has found survives a limit."""

    def __init__(
        self,
        kernel: Any,
        system: Split,
        required: Groups,
        options: Optimisations,
        budget: Budget,
        *,
        sharing: bool = True,
    ) -> None:
        self.kernel = kernel
        self.system = system
        self.options = options
        self.sharing = sharing
        self.loops = 0 if required else len(system.looping) // 2  # a required column has no twin
        self.expressions = kernel.Expressions(system.matrix.width)
        self.parts: list[Part] = []
        for matrix, columns in system.cases(required):
            self._add(matrix, columns, len(columns), budget)
        if not self.parts:  # nothing is wanted, but the cover still is
            self._add(system.matrix, (), 1, budget)
        self.statistics = Statistics()

    def _add(self, matrix: SparseMatrix, columns: Collection[int], required: int, budget: Budget) -> None:
        budget.check()
        whole = self.kernel.Block(matrix.rows, matrix.width, list(columns))
        if self.options.compress:
            self.parts += self._compressed(whole, required, budget)
        else:
            self.parts.append(self._open_part(whole, required))

    def solve(self, budget: Budget, core_solver: CoreSolver | None) -> Turns[None]:
        """Finishes the wanted parts, or raises `LimitReached`. Turns go round, so easy parts end first."""
        try:
            while any(map(self._is_open, self.parts)):
                for position in reversed(range(len(self.parts))):
                    if self._is_open(part := self.parts[position]):
                        self.parts[position : position + 1] = yield from self._turn(part, budget, core_solver)
        finally:
            for part in self.parts:
                part.searches = []
            self.kernel.release_memory()

    def covered(self, budget: Budget) -> frozenset[int]:
        """The original unknowns in some solution."""
        used: list[int] = []
        for part in self.parts:
            used += map(part.block.nodes().__getitem__, part.cover(budget))
        return self.system.covered(set(self.expressions.unknowns_beneath(used)), budget)

    def solutions(self) -> Factored:
        """The wanted solutions of the parts that are finished."""
        return self._factored([part.solved for part in self.parts if part.solved and part.is_wanted])

    def short_solutions(self, ceiling: int, budget: Budget) -> Factored:
        """Wanted solutions, among them all those of at most `ceiling` unknowns. Needs `sharing` off."""
        least = self.expressions.least_costs(sizes(self.system), False)
        searches = []
        for part in (part for part in self.parts if part.is_wanted):
            costs = [least[node] for node in part.block.nodes()]
            if part.solved:
                searches.append(part.solved)
            elif 2 * min(costs) <= ceiling:  # no unknown of an open part is a solution alone
                searches.append(self.kernel.cheap_enumeration(part.block, costs, ceiling))
                searches[-1].advance(sys.maxsize, budget)
        return self._factored(searches)

    def _factored(self, searches: list[Any]) -> Factored:
        return Factored(self.kernel, self.expressions, searches, self.system, self.loops)

    def _compressed(self, block: Any, required: int, budget: Budget) -> list[Part]:
        finished, *others = self.expressions.compress(block, self.sharing, budget)
        parts = [self._open_part(other, required) for other in others]
        return [Part(finished, required, [], self.kernel.unit_solutions(finished)), *parts]

    def _open_part(self, block: Any, required: int) -> Part:
        orders = (True, False) if self.options.race and block.width <= _WIDEST_DIAGRAM else ()
        searches = [self.kernel.diagram_search(block, cheapest_first) for cheapest_first in orders]
        if self.options.race and (cycles := self.kernel.cycle_search(block)):
            searches.append(cycles)
        return Part(block, required, searches)

    def _enumerations(self, block: Any) -> list[Any]:
        order, diagonalise, bound, _, race = self.options
        searches = [self.kernel.sparse_enumeration(block)] if race and block.width > _NARROW else []
        return [*searches, self.kernel.enumeration(block, order, diagonalise is not False, bound, False)]

    def _is_open(self, part: Part) -> bool:
        return part.solved is None and (part.is_wanted or part.ticks <= _TICKS_FOR_A_COVER)

    def _turn(self, part: Part, budget: Budget, core_solver: CoreSolver | None) -> Turns[list[Part]]:
        """Works on the part, and returns the parts that take its place."""
        budget.check()
        if (simpler := self._simplified(part, budget)) is not None:
            pieces = self._compressed(simpler, part.required, budget)
            if part.covered is not None:  # its zeros are gone, and compression keeps a positive solution
                for piece in pieces:
                    piece.covered = range(piece.block.width)
            return pieces
        if core_solver and part.ticks >= _LONG_TICKS:
            # A core solver replaces the dense search alone. The others may count what it could never list.
            part.searches = [search for search in part.searches if not search.is_dense]
        if core_solver and part.ticks >= _HEAD_START_ON_A_CORE_SOLVER * _LONG_TICKS:
            part.searches = []
            part.solved = self.kernel.known_solutions(part.block, sorted(core_solver(part.matrix(), budget)))
        else:
            yield from self._race(part, budget)
        return [part]

    def _simplified(self, part: Part, budget: Budget) -> Any:
        """The block with more ties or zeros in sight, or None."""
        effort = part.ticks
        if not part.eliminated:
            part.eliminated = part.block.eliminate(_ELIMINATION_SHARE * part.ticks, budget)
            if not part.eliminated:
                effort *= _ELIMINATION_SHARE
            elif self.options.compress and (simpler := part.block.simplified()) is not None:
                return simpler
            else:
                part.searches[:0] = self._enumerations(part.block)
        if self.options.compress and effort >= _LONG_TICKS and part.block.width > _NARROW:
            covered = part.cover(budget)
            if zeros := [column for column in range(part.block.width) if column not in covered]:
                return part.block.with_zeros(zeros)
        return None

    def _race(self, part: Part, budget: Budget) -> Turns[None]:
        if part.ticks > _ENDLESS_TICKS:  # every search has run out of memory or given up
            raise LimitReached("memory")
        position = 0
        while position < len(part.searches):
            if part.ticks > _FIRST_TICKS:
                yield
            try:
                if part.searches[position].advance(part.ticks, budget):
                    part.solved, part.searches = part.searches[position], []
                    self.statistics = Statistics(*map(add, self.statistics, part.solved.statistics()))
                    return
                position += 1
            except LimitReached as stop:
                if stop.limit != "memory":
                    raise
                del part.searches[position]  # another search may still fit
                self.kernel.release_memory()
        part.ticks *= 2
