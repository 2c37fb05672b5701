"""Lets a second thread work ahead of the first, on calls whose results it cannot change.

A call touches only a search that nothing else uses until the result is taken. The first thread takes it at
the same point of its own work whoever ran it, so the second changes how long a check takes and nothing else.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from queue import Empty, SimpleQueue
from threading import Lock, Thread
from typing import Any, Generic, TypeVar

from petri_tss.budget import Budget

Result = TypeVar("Result")


class Call(Generic[Result]):
    """A step that runs once: on the second thread if that gets to it, and else when its result is needed."""

    def __init__(self, step: Callable[[Budget], Result], budget: Budget) -> None:
        self._helper = _helper.get()
        self._step: Callable[[Budget], Result] | None = step
        self._budget = (self._helper.budget if self._helper else budget).share()
        self._claim = Lock()
        self._outcome: Future[Result] = Future()
        if self._helper:
            self._helper.offer(self)

    def run_if_unclaimed(self) -> None:
        if step := self._claimed():
            try:
                self._outcome.set_result(step(self._budget))
            except Exception as failure:
                self._outcome.set_exception(failure)

    def result(self) -> Result:
        """Returns or raises what the step does. While that runs elsewhere, this thread takes other calls."""
        self.run_if_unclaimed()
        while self._helper and not self._outcome.done() and (other := self._helper.spare()):
            other.run_if_unclaimed()
        return self._outcome.result()

    def abandon(self) -> None:
        """The result will not be asked for, and the search will not be used again."""
        self._claimed()
        self._budget.cancel()

    def _claimed(self) -> Callable[[Budget], Result] | None:
        if not self._claim.acquire(blocking=False):
            return None
        step, self._step = self._step, None  # so that a queued call keeps no search alive
        return step


class _Helper:
    """The second thread, which starts with the first call."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget.share()
        self._calls: SimpleQueue[Call[Any] | None] = SimpleQueue()
        self._thread = Thread(target=self._serve, name="petri-tss search", daemon=True)

    def offer(self, call: Call[Any]) -> None:
        self._calls.put(call)
        if self._thread.ident is None:
            self._thread.start()

    def spare(self) -> Call[Any] | None:
        try:
            return self._calls.get_nowait()
        except Empty:
            return None

    def end(self) -> None:
        self.budget.cancel()
        self._calls.put(None)
        if self._thread.ident is not None:
            self._thread.join()

    def _serve(self) -> None:
        for call in iter(self._calls.get, None):
            call.run_if_unclaimed()


_helper: ContextVar[_Helper | None] = ContextVar("helper", default=None)


@contextmanager
def working_ahead(budget: Budget) -> Iterator[None]:
    """Offers the calls made within to a second thread, if the budget allows one. They obey its limits."""
    helper = _Helper(budget) if budget.threads > 1 else None
    token = _helper.set(helper)
    try:
        yield
    finally:
        _helper.reset(token)
        if helper:
            helper.end()
