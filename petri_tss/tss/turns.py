"""Long work as a generator that pauses now and then, so that two jobs can share one budget."""

from collections.abc import Generator, Iterator, Mapping
from time import monotonic
from typing import TypeVar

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
