"""Some minimal solutions of a system that has too many to find them all. Each is confirmed exactly."""

from collections.abc import Collection, Iterator
from math import inf

from petri_tss.budget import Budget
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseVector, primitive
from petri_tss.tss.nullspace import Columns
from petri_tss.tss.signs import Groups, Split, meets_all


def covering_rays(
    system: Split, targets: Collection[int], required: Groups, budget: Budget, *, short: bool = False
) -> Iterator[SparseVector]:
    """Minimal solutions that meet all the `required` groups, each with a target that the earlier ones lack.

    `targets` are the unknowns in some solution. Those not yet covered cost little, so that few solutions
    cover them all. With `short` the costs stay equal, which favours short solutions.
    """
    vertices = Vertices(system, targets, 1 if short else 1 / (system.matrix.width + 1))
    waiting = set(targets)
    anchors = sorted(waiting & min(required, key=len) if required else waiting)
    for exactly in (False, True):
        for anchor in anchors:
            # Other costs lead to other vertices through a required unknown, until they bring nothing new.
            while anchor in waiting or (required and not exactly):
                budget.report("covering", len(targets) - len(waiting), len(targets))
                ray = vertices.through(anchor, budget, exactly=exactly)
                if not (fresh := waiting.intersection(dict(ray))):
                    break
                waiting -= fresh
                vertices.make_dear(fresh)
                if meets_all(ray, required):
                    yield ray


class Vertices:
    """A vertex of A x = 0, x >= 0, x[j] >= 1 is a minimal solution. With j's twin at 0 it is no loop."""

    def __init__(self, system: Split, possible: Collection[int], cost: float) -> None:
        width, zeros = system.matrix.width, [0] * len(system.matrix.rows)
        upper = [inf if system.meaning(column)[0][0] in possible else 0 for column in range(width)]
        self._system = system
        self._columns = Columns(system.matrix.transposed())
        self._program = highs.program(highs.scaled(system.matrix)[0], (zeros, zeros), ([0] * width, upper))
        self._program.changeColsCost(width, range(width), [cost] * width)

    def make_dear(self, unknowns: Collection[int]) -> None:
        columns = sorted({column for unknown in unknowns for column in self._system.columns_of(unknown)})
        self._program.changeColsCost(len(columns), columns, [1.0] * len(columns))

    def through(
        self, unknown: int, budget: Budget, *, without: int | None = None, exactly: bool = False
    ) -> SparseVector:
        """A minimal solution with this unknown, or (). Unless it works `exactly`, it may miss one."""
        avoided = [] if without is None else list(self._system.columns_of(without))
        for column in self._system.columns_of(unknown):
            twins = [self._system.twins[column]] if column in self._system.twins else []
            if ray := (self._by_simplex if exactly else self._by_program)(column, avoided + twins, budget):
                return primitive(dict(self._system.meant(ray)))
        return ()

    def _by_program(self, column: int, zero: list[int], budget: Budget) -> SparseVector:
        program = self._program
        program.changeColBounds(column, 1, inf)
        for twin in zero:
            program.changeColBounds(twin, 0, 0)
        values = program.getSolution().col_value if highs.run(program, budget) == "optimal" else []
        for changed in (column, *zero):
            program.changeColBounds(changed, 0, inf)
        ray = self._columns.only_solution([index for index, value in enumerate(values) if value], budget)
        return ray if all(value > 0 for _, value in ray) else ()

    def _by_simplex(self, column: int, zero: list[int], budget: Budget) -> SparseVector:
        from petri_tss.tss.rays.simplex import Simplex

        return Simplex(self._system.matrix.with_zeros(zero), budget).decide(column, budget).ray
