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
_ARCS_A_SLICE = 10_000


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
    """Shares the slices between attempts at the open tasks. All minor tasks together get half of the time."""
    spent = {_rounds(bench, kind, minor, attempt): 0.0 for minor in (False, True)}
    idle_at: dict[Work[None], int] = {}
    while spent:
        ready = [lane for lane in spent if idle_at.get(lane) != bench.progress]
        if not ready:
            yield WAIT
            continue
        lane, start = min(ready, key=spent.__getitem__), monotonic()
        signal = next(lane, _ENDED)
        spent[lane] += monotonic() - start
        if signal is _ENDED:
            del spent[lane]
        elif signal is WAIT:
            idle_at[lane] = bench.progress
        else:
            yield None


def _rounds(bench: Bench, kind: type[Kind], minor: bool, attempt: Callable[[Kind], Work[None]]) -> Work[None]:
    """Gives each task the same number of slices, twice as many each round, until its attempt ends.

    With many tasks, most attempts start afresh each round, so that they hold no memory in between.
    """
    paused: dict[Kind, Work[None]] = {}
    ended: set[Kind] = set()
    slices = 1
    while tasks := [task for task in bench.open(kind) if task.minor == minor and task not in ended]:
        paused = {task: paused[task] for task in tasks if task in paused}
        busy, progress = False, bench.progress
        for number, task in enumerate(filter(bench.is_open, tasks), 1):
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
            if number % (1 + _ARCS_A_SLICE // bench.system.size) == 0:
                yield None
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
