"""Long work as a generator that pauses now and then, so that two jobs can share one budget."""

from collections.abc import Callable, Generator, Iterator, Mapping
from threading import Semaphore
from time import monotonic
from typing import TypeVar

from petri_tss.budget import Budget

_SECONDS_IN_A_TURN = 0.05

Key = TypeVar("Key")
T = TypeVar("T")
Turns = Generator[None, None, T]
"""Yields wherever it can pause without loss, and returns its result."""


def finished(work: Generator[object, None, T]) -> T:
    """Runs the work to its end, with no pause."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result


def in_turns(jobs: Mapping[Key, Turns[T]]) -> Iterator[tuple[Key, T]]:
    """The results as they come. The job that has had the least time goes next, so an easy one ends early."""
    seconds = dict.fromkeys(jobs, 0.0)
    try:
        while seconds:
            key = min(seconds, key=seconds.__getitem__)
            start = monotonic()
            try:
                next(jobs[key])
            except StopIteration as end:
                del seconds[key]
                yield key, end.value
            else:
                seconds[key] += monotonic() - start
    finally:
        for job in jobs.values():
            job.close()


class _Turn(Budget):
    """All of another budget, whose `check` waits once the turn is over."""

    def __init__(self, budget: Budget) -> None:
        vars(self).update(vars(budget.share()))
        self.begun, self.over = Semaphore(0), Semaphore(0)
        self._ends = monotonic() + _SECONDS_IN_A_TURN

    def check(self) -> None:
        if monotonic() > self._ends and not self._cancelled:
            self.over.release()
            self.begun.acquire()
            self._ends = monotonic() + _SECONDS_IN_A_TURN
        super().check()


def pausing(work: Callable[[Budget], T], budget: Budget) -> Turns[T]:
    """Turns for work that cannot pause by itself. It gets a thread, which waits where it checks a limit."""
    from concurrent.futures import ThreadPoolExecutor

    turn = _Turn(budget)
    with ThreadPoolExecutor(1) as pool:
        try:
            call = pool.submit(work, turn)
            call.add_done_callback(lambda _: turn.over.release())
            while turn.over.acquire() and not call.done():
                yield
                turn.begun.release()
        finally:
            turn.cancel()
            turn.begun.release()
    return call.result()
