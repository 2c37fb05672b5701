"""What the methods share to work in slices."""

from collections.abc import Callable, Generator
from time import monotonic
from typing import Protocol, TypeVar

from petri_tss.budget import Budget
from petri_tss.checker.tasks import Bench, Kind
from petri_tss.errors import LimitReached

Result = TypeVar("Result")
Work = Generator[bool | None, None, Result]
"""Yields None after each slice, or WAIT when there is nothing to do until the bench makes progress."""
WAIT = True
_ENDED = False

_FIRST_SECONDS = 0.25
_MOST_KEPT = 24


class Storing(Protocol):
    @property
    def bytes(self) -> int: ...


def require_room(search: Storing, budget: Budget) -> None:
    """Stops a growing search early enough to leave the other methods some memory."""
    if search.bytes > 4 * budget.free_memory():
        raise LimitReached("memory")


def completed(work: Work[Result]) -> Result:
    """Runs all slices at once."""
    while True:
        try:
            next(work)
        except StopIteration as stop:
            result: Result = stop.value
            return result


def within(budget: Budget, seconds: float, step: Callable[[Budget], Result]) -> Result | None:
    """What the step returns, or None if it takes longer than this."""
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
        yield None
    return result


def in_turns(bench: Bench, kind: type[Kind], attempt: Callable[[Kind], Work[None]]) -> Work[None]:
    """Gives each open task the same number of slices, twice as many each round, until its attempt ends.

    With many tasks, most attempts start afresh each round, so that they hold no memory in between.
    """
    paused: dict[Kind, Work[None]] = {}
    ended: set[Kind] = set()
    slices = 1
    while tasks := [task for task in bench.open(kind) if task not in ended]:
        paused = {task: paused[task] for task in tasks if task in paused}
        busy, pause_at, progress = False, monotonic() + _FIRST_SECONDS, bench.progress
        for task in filter(bench.is_open, tasks):
            work = paused.pop(task, None) or attempt(task)
            for _ in range(slices):
                signal = _advance(work, bench)
                if signal is not None or not bench.is_open(task):
                    break
                busy = True
                yield None
            if signal is _ENDED:
                ended.add(task)
            elif len(paused) < _MOST_KEPT and bench.is_open(task):
                paused[task] = work
            if monotonic() > pause_at:
                yield None
                pause_at = monotonic() + _FIRST_SECONDS
        slices = min(2 * slices, 64) if len(tasks) <= _MOST_KEPT else 2 * slices
        if not busy and progress == bench.progress and not ended.issuperset(tasks):
            yield WAIT


def _advance(work: Work[None], bench: Bench) -> bool | None:
    """The next signal. An attempt that runs out of memory ends alone."""
    try:
        return next(work, _ENDED)
    except LimitReached as reached:
        if reached.limit != "memory":
            raise
        bench.short_of_memory = True
        return _ENDED
