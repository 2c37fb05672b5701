"""How the native engine is driven: compress into blocks, then race searches on each.

Effort is handed out in ticks of counted work and never by the clock, so the same search wins on every run.
"""

from collections.abc import Collection
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays.results import CoreSolver, Optimisations, Statistics

_FIRST_TICKS = 100_000  # about a millisecond
_TICKS_FOR_A_COVER = 1_600_000
_TICKS_BEFORE_LINEAR_PROGRAM = 25_600_000  # about what importing and running its solver costs
_TICKS_BEFORE_CORE_SOLVER = 25_600_000
_ELIMINATION_SHARE = 16  # it starts afresh each turn, and the enumerations wait for it
_ENDLESS = 1 << 62
_NARROW = 128  # unknowns; the cover of such a block is quick to find, so it can wait for a failure
_WIDEST_DIAGRAM = 20_000  # its operations recurse once for each unknown


class Part:
    """An independent block, its running searches, and the one that has finished."""

    def __init__(self, block: Any, solved: Any = None) -> None:
        self.block = block
        self.solved = solved
        self.searches: list[Any] = []
        self.covered: Collection[int] | None = None
        self.ticks = _FIRST_TICKS
        self.eliminated = False

    def matrix(self) -> SparseMatrix:
        return SparseMatrix(self.block.rows(), self.block.width)


class Decomposition:
    """A system as independent parts. `solve` works on them, and what it has found survives a limit."""

    def __init__(
        self,
        kernel: Any,
        matrix: SparseMatrix,
        required: Collection[int],
        options: Optimisations,
        budget: Budget,
    ) -> None:
        self.kernel = kernel
        self.options = options
        self.required = len(required)
        self.expressions = kernel.Expressions(matrix.width)
        whole = kernel.Block(matrix.rows, matrix.width, list(required))
        self.parts = self._compressed(whole, budget) if options.compress else [Part(whole)]
        self.statistics = Statistics()

    def _compressed(self, block: Any, budget: Budget) -> list[Part]:
        finished, *others = self.expressions.compress(block, budget)
        return [Part(finished, self.kernel.unit_solutions(finished)), *map(Part, others)]

    def is_wanted(self, part: Part) -> bool:
        """Whether the part holds every required unknown. No minimal solution spans two parts."""
        return bool(part.block.required == self.required)

    def solve(self, budget: Budget, core_solver: CoreSolver | None) -> None:
        """Finishes the wanted parts, or raises `LimitReached`. Turns go round, so easy parts end first."""
        try:
            while any(self._is_open(part) for part in self.parts):
                turned: list[Part] = []
                waiting = self.parts[::-1]
                try:
                    while waiting:
                        part = waiting[-1]
                        turned += self._turn(part, budget, core_solver) if self._is_open(part) else [part]
                        waiting.pop()
                finally:
                    self.parts = turned + waiting[::-1]
        finally:
            for part in self.parts:
                part.searches = []
            self.kernel.release_memory()

    def _is_open(self, part: Part) -> bool:
        if part.solved is not None:
            return False
        return self.is_wanted(part) or part.ticks <= _TICKS_FOR_A_COVER  # for its cover alone

    def _turn(self, part: Part, budget: Budget, core_solver: CoreSolver | None) -> list[Part]:
        if (simpler := self._simplified(part, budget)) is not None:
            return self._compressed(simpler, budget)
        if core_solver and part.ticks >= _TICKS_BEFORE_CORE_SOLVER:
            part.searches = []
            rays = sorted(core_solver(part.matrix(), budget))
            part.solved = self.kernel.known_solutions(part.block, rays)
        else:
            self._race(part, budget)
        return [part]

    def _simplified(self, part: Part, budget: Budget) -> Any:
        """The block with more ties or zeros in sight, once it has proved hard enough to look for them."""
        if not part.eliminated and part.block.eliminate(_ELIMINATION_SHARE * part.ticks, budget):
            part.eliminated = True
            if self.options.compress and (simpler := part.block.simplified()) is not None:
                return simpler
            part.searches[:0] = self._enumerations(part.block)
        if (
            self.options.compress
            and part.ticks >= _TICKS_BEFORE_LINEAR_PROGRAM
            and part.block.width > _NARROW
        ):
            covered = self._cover(part, budget)
            if zeros := [column for column in range(part.block.width) if column not in covered]:
                return part.block.with_zeros(zeros)
        return None

    def _enumerations(self, block: Any) -> list[Any]:
        order, diagonalise, bound, _, race = self.options
        searches = [self.kernel.sparse_enumeration(block)] if race and block.width > _NARROW else []
        return [*searches, self.kernel.enumeration(block, order, diagonalise is not False, bound, False)]

    def _race(self, part: Part, budget: Budget) -> None:
        if part.ticks == _FIRST_TICKS and self.options.race and part.block.width <= _WIDEST_DIAGRAM:
            part.searches += [self.kernel.diagram_search(part.block, cheapest) for cheapest in (True, False)]
        index = 0
        while index < len(part.searches):
            try:
                if part.searches[index].advance(min(part.ticks, _ENDLESS), budget):
                    part.solved, part.searches = part.searches[index], []
                    self.statistics = Statistics(
                        *map(sum, zip(self.statistics, part.solved.statistics(), strict=True))
                    )
                    return
                index += 1
                continue
            except LimitReached as stop:
                if stop.limit != "memory" or len(part.searches) == 1:
                    raise
            del part.searches[index]  # the other search may still fit
            self.kernel.release_memory()
        part.ticks *= 2

    def _cover(self, part: Part, budget: Budget) -> Collection[int]:
        if part.covered is None and part.solved is not None:
            part.covered = part.solved.covered()
        elif part.covered is None:
            from petri_tss.tss.rays.cover import maximal_solution

            part.covered = {column for column, _ in maximal_solution(part.matrix(), budget).solution}
        return part.covered

    def covered(self, budget: Budget) -> frozenset[int]:
        """The original unknowns in some solution."""
        used: list[int] = []
        for part in self.parts:
            used += map(part.block.nodes().__getitem__, self._cover(part, budget))
        return frozenset(self.expressions.unknowns_beneath(used))

    def searches(self) -> list[Any]:
        """The finished searches that hold wanted solutions."""
        return [part.solved for part in self.parts if part.solved is not None and self.is_wanted(part)]

    def count(self, budget: Budget) -> int:
        return sum(self.expressions.count(search, budget) for search in self.searches())
