"""Counted work in place of the clock, so that what depends on effort is the same on every run.

Work is counted in seconds as an ordinary machine would take them. A poor estimate makes the shares of
time uneven, and nothing else: the limits that a user sets stay on the real clock.
"""

import copy
import math

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached

_SECONDS_BETWEEN_CHECKS = 5e-6
_SECONDS_A_STEP = 2e-7


class Metered(Budget):
    """A budget whose clock advances by each `check` and each `spend`. Its shares have the same clock.

    It has no limit of its own, and obeys those of the `real` budget. Only one thread may use it.

    >>> part = Metered(Budget(60)).share(seconds=2)
    >>> part.spend(0.5)
    >>> part.remaining()
    1.5
    """

    def __init__(self, real: Budget) -> None:
        super().__init__(max_memory=real.max_memory, threads=1, progress=real._progress)
        self.real = self._parent = real
        self._spent = [0.0]

    def _now(self) -> float:
        return self._spent[0]

    def spend(self, seconds: float) -> None:
        self._spent[0] += seconds

    def check(self) -> None:
        self.real.check()
        self._spent[0] += _SECONDS_BETWEEN_CHECKS
        if self._spent[0] >= self._deadline:
            raise LimitReached("time")

    def share(
        self, fraction: float = 1.0, *, seconds: float = math.inf, threads: int | None = None
    ) -> "Metered":
        part = copy.copy(self)
        part._deadline = self._now() + min(self.remaining() * fraction, seconds)
        return part


def metered(budget: Budget) -> Metered:
    return budget if isinstance(budget, Metered) else Metered(budget)


def real(budget: Budget) -> Budget:
    """The budget whose time is that of the real clock."""
    return budget.real if isinstance(budget, Metered) else budget


def spend(budget: Budget, seconds: float) -> None:
    """Counts work that takes about so long. The real clock needs no telling."""
    if isinstance(budget, Metered):
        budget.spend(seconds)


def spend_steps(budget: Budget, steps: int) -> None:
    """Counts work in Python, where a step is one turn of a plain loop."""
    spend(budget, _SECONDS_A_STEP * steps)


def clock(budget: Budget) -> float:
    """The budget's own time, in seconds from some moment in the past."""
    return budget._now()
