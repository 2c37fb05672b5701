"""What the methods ask of an engine, and the choice between the kernel and its twin.

Work comes in slices of so many abstract units, so a search does the same on every machine. The kernel raises
`OverflowError` for numbers beyond a machine word, and the twin then takes over.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import repeat
from typing import Any, TypeVar, cast

from petri_tss import native
from petri_tss.checker.engine.components import Components
from petri_tss.checker.engine.loops import Loops
from petri_tss.checker.engine.search import Search
from petri_tss.checker.engine.walker import Walker
from petri_tss.checker.system import System
from petri_tss.metering import spend_steps
from petri_tss.properties.conditions import Condition, Junction
from petri_tss.properties.formulas import Event
from petri_tss.tss.matrix import SparseVector

SLICE = 2_000_000
Result = TypeVar("Result")


def slices() -> Iterator[int]:
    """The work for each slice of a search. The first ones are thin, since most answers come early."""
    yield from (SLICE // 16, SLICE // 8, SLICE // 4, SLICE // 2)
    yield from repeat(SLICE)


class Engine:
    """Starts searches of one system. The twin's classes document what the kernel's do too."""

    def __init__(self, system: System, *, wide: bool = False) -> None:
        self._kernel = None if wide else native.kernel("firing")
        self.is_native = self._kernel is not None
        self._paced, self._budget, self._size = system.paced, system.budget, system.size
        self._system: Any = system
        if self._kernel:
            spend_steps(system.budget, system.size)
            self._system = self._kernel.System(system.marking, system.paced(system.rules))

    def walker(self, goals: Sequence[tuple[Condition, bool]]) -> Walker:
        if self._kernel:
            return cast(Walker, self._kernel.Walker(self._system, self._in_blocks(goals)))
        return Walker(self._system, goals)

    def search(self, goals: Sequence[tuple[Condition, bool]], *, directed: bool = False) -> Search:
        spend_steps(self._budget, self._size // 16)
        if self._kernel:
            return cast(Search, self._kernel.Search(self._system, self._in_blocks(goals), directed))
        return Search(self._system, goals, directed)

    def components(self, events: Sequence[Event]) -> Components:
        return (self._kernel.Components if self._kernel else Components)(self._system, events)

    def loops(self, growth: SparseVector, gate: int | None) -> Loops:
        return (self._kernel.Loops if self._kernel else Loops)(self._system, growth, gate)

    def _in_blocks(self, goals: Sequence[tuple[Condition, bool]]) -> Iterator[object]:
        """The goals for the kernel, which then meets a check of the budget as it reads many or long ones."""
        for goal, rising in self._paced(goals):
            yield (goal.every, self._paced(goal.parts)) if isinstance(goal, Junction) else goal, rising


def widening(system: System, work: Callable[[Engine], Result]) -> Result:
    """Does the work in machine words, and again in whole numbers if those overflow."""
    try:
        return work(Engine(system))
    except OverflowError:
        return work(Engine(system, wide=True))
