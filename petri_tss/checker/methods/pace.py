"""Runs a search in slices that grow, so that a second thread can take the long ones."""

from functools import partial
from typing import Any, Protocol, TypeVar

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.engine import choice
from petri_tss.checker.engine.ahead import Call
from petri_tss.checker.engine.store import SECONDS_A_UNIT
from petri_tss.checker.methods.slices import BUSY, Work
from petri_tss.metering import real, spend

Found = TypeVar("Found", covariant=True)
_TURNS_DONE_FOR_EACH_AHEAD = 4
_MOST_TURNS_AHEAD = 16


class Runner(Protocol[Found]):
    def run(self, work: int, budget: Budget, /) -> Found: ...


class Pace:
    """The slices of one search. The first ones run at once, since most answers come early.

    Later ones are handed out as a call, which is paid for over several turns and then collected.
    """

    def __init__(self, agenda: Agenda, budget: Budget) -> None:
        self._call: Call[Any] | None = None
        self._agenda = agenda
        self._budget = budget
        self._slices = choice.slices()
        self._turns = 0

    def run(self, runner: Runner[Found]) -> Work[Found]:
        """What the next slice finds. The runner must be left alone until this returns, or `catch_up` has."""
        turns = min(self._turns // _TURNS_DONE_FOR_EACH_AHEAD, _MOST_TURNS_AHEAD)
        if turns < 2 or not self._agenda.engine.is_native:  # a twin holds the interpreter, and shares caches
            self._turns += 1
            return runner.run(next(self._slices), self._budget)
        self._turns += turns
        call = Call(partial(runner.run, turns * choice.SLICE), real(self._budget))
        self._call = call
        try:
            for _ in range(turns):
                spend(self._budget, choice.SLICE * SECONDS_A_UNIT)
                yield BUSY
            return call.result()
        finally:
            call.abandon()
            self._call = None

    def catch_up(self) -> None:
        """Ends the slice that is under way. What it found is still collected in its turn."""
        if self._call:
            self._call.result()
