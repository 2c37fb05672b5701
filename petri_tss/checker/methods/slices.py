"""How a method works in slices, so that the scheduler can share the time."""

from collections.abc import Callable, Generator
from enum import Enum, auto
from typing import Protocol, TypeVar

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda, SomeTask
from petri_tss.errors import LimitReached
from petri_tss.metering import clock, spend


class Signal(Enum):
    """How a slice of work ended."""

    BUSY = auto()
    """There is more to do."""
    WAIT = auto()
    """There is nothing to do until the agenda makes progress."""
    ENDED = auto()
    """The work has returned. It never yields this itself."""


BUSY, WAIT, ENDED = Signal
Result = TypeVar("Result")
Work = Generator[Signal, None, Result]

_FIRST_SECONDS = 0.25
_MOST_KEPT = 24
_MOST_SLICES_IF_KEPT = 64
_ARCS_A_SLICE = 10_000
_SECONDS_A_TURN = 3e-5


class Storing(Protocol):
    @property
    def bytes(self) -> int: ...


def require_room(search: Storing, budget: Budget) -> None:
    """Stops a growing search early enough to leave the other methods some memory."""
    if search.bytes > 4 * budget.free_memory():
        raise LimitReached("memory")


def advance(work: Work[None], agenda: Agenda, budget: Budget) -> Signal:
    """Runs one slice. Work that runs out of memory ends alone, which the agenda notes for the reason."""
    spend(budget, _SECONDS_A_TURN)
    try:
        return next(work, ENDED)
    except MemoryError:
        agenda.setbacks.add("memory")
    except LimitReached as reached:
        if reached.limit != "memory":
            raise
        agenda.setbacks.add("memory")
    return ENDED


def within(budget: Budget, seconds: float, step: Callable[[Budget], Result]) -> Result | None:
    """What the step returns, or None if it takes longer than this. Any other limit is raised."""
    try:
        return step(budget.share(seconds=seconds, threads=1))
    except LimitReached as reached:
        if reached.limit != "time":
            raise
        budget.check()
        return None


def patiently(budget: Budget, step: Callable[[Budget], Result]) -> Work[Result]:
    """Starts a step that cannot pause again and again, each time with more time, until it returns."""
    seconds = _FIRST_SECONDS
    while (result := within(budget, seconds, step)) is None:
        seconds *= 3
        yield BUSY
    return result


def in_turns(
    agenda: Agenda,
    kind: type[SomeTask],
    attempt: Callable[[SomeTask], Work[None]],
    budget: Budget,
    *,
    minor_too: bool = True,
) -> Work[None]:
    """Shares the slices between attempts at the open tasks.

    There is one lane for the minor tasks and one for the others, and the two get equal time.
    """
    lanes = (False, True) if minor_too else (False,)
    seconds_used = {_rounds(agenda, kind, minor, attempt, budget): 0.0 for minor in lanes}
    waiting_since: dict[Work[None], int] = {}
    while seconds_used:
        ready = [lane for lane in seconds_used if waiting_since.get(lane) != agenda.progress]
        if not ready:
            yield WAIT
            continue
        lane = min(ready, key=seconds_used.__getitem__)
        start, progress = clock(budget), agenda.progress
        signal = next(lane, ENDED)
        seconds_used[lane] += clock(budget) - start
        if signal is ENDED:
            del seconds_used[lane]
        elif signal is WAIT:
            waiting_since[lane] = progress
        else:
            yield BUSY


def _rounds(
    agenda: Agenda,
    kind: type[SomeTask],
    minor: bool,
    attempt: Callable[[SomeTask], Work[None]],
    budget: Budget,
) -> Work[None]:
    """Gives each task the same number of slices, twice as many each round, until its attempt ends.

    With many tasks, most attempts start afresh each round, so that they hold no memory in between.
    """
    paused: dict[SomeTask, Work[None]] = {}
    ended: set[SomeTask] = set()
    slices = 1
    tasks_a_slice = 1 + _ARCS_A_SLICE // agenda.system.size
    while True:
        tasks = [task for task in agenda.open(kind) if task.minor == minor and task not in ended]
        if not tasks:
            return
        paused = {task: paused[task] for task in tasks if task in paused}
        progress_before = agenda.progress
        any_busy = False
        for number, task in enumerate(filter(agenda.is_open, tasks), 1):
            work = paused.pop(task, None) or attempt(task)
            for _ in range(slices):
                signal = advance(work, agenda, budget)
                if signal is not BUSY or not agenda.is_open(task):
                    break
                any_busy = True
                yield BUSY
            if signal is ENDED:
                ended.add(task)
            elif agenda.is_open(task) and len(paused) < _MOST_KEPT:
                paused[task] = work
            if number % tasks_a_slice == 0:  # attempts that end at once take time too
                yield BUSY
        slices *= 2
        if len(tasks) <= _MOST_KEPT:  # none starts afresh, so none needs a longer turn
            slices = min(slices, _MOST_SLICES_IF_KEPT)
        stalled = not any_busy and agenda.progress == progress_before
        if stalled and not ended.issuperset(tasks):
            yield WAIT
