"""The one object that carries time, memory, threads, progress and cancellation into long work."""

import math
import re
from collections.abc import Callable
from time import monotonic

from petri_tss import machine
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError, LimitReached

Progress = Callable[[str, int, int], None]
"""Receives a stage's name, the steps done and the steps in all (0 if unknown)."""

_LARGEST_DEFAULT_MEMORY = 4 << 30
_SECONDS_BETWEEN_MEMORY_CHECKS = 0.02


def size_in_bytes(text: str, what: str) -> int:
    """A size with a unit. `what` names it in an error.

    >>> size_in_bytes("1.5G", "the limit"), size_in_bytes("512 MiB", "the limit")
    (1610612736, 536870912)
    """
    match = re.fullmatch(r"\s*(\d{1,15}(?:\.\d{1,9})?)\s*([KMGT])(?:i?B)?\s*", text, re.IGNORECASE)
    if not match:
        raise InputError(f"{what} takes a size with a unit, such as 512M or 8G, not {text!r}")
    return int(float(match[1]) * (1024 << 10 * "KMGT".index(match[2].upper())))


class Budget:
    """Limits for a piece of work. The clock starts when the budget is made.

    `timeout` is in seconds; None or 0 means no limit. `max_memory` is for the whole process, in bytes or as
    in "1G"; by default 4 GiB or half of the machine's memory, if less. `threads` defaults to all cores.

    >>> Budget(timeout=10, threads=1).remaining() <= 10
    True
    """

    @checks_arguments
    def __init__(
        self,
        timeout: float | None = None,
        *,
        max_memory: float | str | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        if isinstance(max_memory, str):
            max_memory = size_in_bytes(max_memory, "max_memory")
        if timeout is not None and not timeout >= 0:
            raise InputError(f"the timeout must be 0 or more seconds, not {timeout}")
        if threads is not None and threads < 1:
            raise InputError(f"the number of threads must be 1 or more, not {threads}")
        if max_memory is not None and not max_memory >= 1:
            raise InputError(f"the memory limit must be positive, not {max_memory}")
        self.max_memory = int(min(max_memory or 0, 1 << 62)) or min(
            _LARGEST_DEFAULT_MEMORY, machine.installed_memory() // 2
        )
        self.threads = threads or machine.processor_count()
        self._span = timeout or math.inf  # as asked for, and so the same on every run
        self._deadline = monotonic() + self._span
        self._progress = progress
        self._parent: Budget | None = None
        self._cancelled = False
        self._seconds_charged = 0.0
        self._next_memory_check = 0.0

    def remaining(self) -> float:
        """Seconds left: never negative, and infinite with no time limit."""
        return max(0.0, self._deadline - self._now())

    def _now(self) -> float:
        return (monotonic() if self._parent is None else self._parent._now()) + self._seconds_charged

    def _charge(self, seconds: float) -> None:
        """Counts time as spent, here and in the shares already made, for work that will follow them."""
        self._seconds_charged += seconds

    def free_memory(self) -> int:
        """Bytes that the process may still take."""
        return max(0, self.max_memory - machine.resident_memory())

    def cancel(self) -> None:
        """Stops the work under this budget and its shares. Any thread may call it."""
        self._cancelled = True

    @property
    def cancelled(self) -> bool:
        return self._cancelled or (self._parent is not None and self._parent.cancelled)

    def check(self) -> None:
        """Raises `LimitReached` once the budget is spent. Cheap enough for most loops."""
        now = self._now()
        if self.cancelled:
            raise LimitReached("cancelled")
        if now >= self._deadline:
            raise LimitReached("time")
        if now >= self._next_memory_check:
            if not self.free_memory():
                raise LimitReached("memory")
            self._next_memory_check = now + _SECONDS_BETWEEN_MEMORY_CHECKS

    def share(
        self, fraction: float = 1.0, *, seconds: float = math.inf, threads: int | None = None
    ) -> "Budget":
        """A budget for one step: `fraction` of the time left, and at most `seconds`."""
        part = Budget(max_memory=self.max_memory, threads=threads or self.threads, progress=self._progress)
        part._deadline = min(self._deadline, self._now() + min(self.remaining() * fraction, seconds))
        part._span = min(self._span * fraction, seconds)
        part._parent = self
        return part

    def report(self, stage: str, done: int = 0, total: int = 0) -> None:
        """Tells the progress callback, if there is one, how far a stage has come."""
        if self._progress is not None:
            self._progress(stage, done, total)
