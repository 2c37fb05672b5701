"""Shares the time between methods, and the methods between two threads."""

import math
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass
from threading import Lock, Thread
from time import monotonic, sleep

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.methods.slices import ENDED, WAIT, Work, advance
from petri_tss.checker.tasks import Task
from petri_tss.errors import LimitReached

_EQUAL_TURNS = 3
_SECONDS_ALONE = 0.3
_SECONDS_IDLE = 0.01
_SECONDS_OF_GRACE = 0.5
_FAVOUR_FOR_SUCCESS = 8
_SECONDS_TO_START_AN_ARC = 3e-6
_SMALL_SYSTEM = 2000


@dataclass(frozen=True)
class Method:
    """Works on tasks of one kind, and gets time in proportion to its `share`.

    `setup` is the relative cost of starting it, which on a large net makes it wait for the others. One
    with a `delay` waits on any net, until the others have had that many seconds for each of their shares.
    A `parallel` method spends its time in a kernel and adds to no knowledge, so a second thread may run it.
    """

    name: str
    kind: type[Task]
    share: float
    start: Callable[[Agenda, Budget], Work[None]]
    setup: float = 1
    delay: float = 0
    parallel: bool = False


class _Job:
    def __init__(self, method: Method, agenda: Agenda, budget: Budget) -> None:
        self.method = method
        self.agenda = agenda
        self.turns = 0
        self.longest_slice = _SECONDS_TO_START_AN_ARC * method.setup * agenda.system.size
        self.load = method.delay + self.longest_slice / method.share
        self.bytes = 0
        self.waits_past = -1
        self.running = False
        self.work: Work[None] | None = self._work(budget)

    def rank(self) -> tuple[int, float]:
        """The first turns go round in order, so that a small net gets the same answers every time."""
        if self.turns < _EQUAL_TURNS and self.agenda.system.size < _SMALL_SYSTEM and not self.method.delay:
            return self.turns, 0
        return _EQUAL_TURNS, self.load

    def _work(self, budget: Budget) -> Work[None]:
        """The method in machine words, and again in whole numbers if those overflow."""
        self.agenda.tried[self.method.name] = self.method.kind
        try:
            return (yield from self.method.start(self.agenda, budget))
        except OverflowError:
            self.agenda.widen()
        try:
            return (yield from self.method.start(self.agenda, budget))
        except OverflowError:  # now it is a float that cannot hold a number
            self.agenda.setbacks.add("overflow")


def run_methods(
    agendas: Iterable[Agenda], methods: Sequence[Method], budget: Budget, *, threads: int = 1
) -> Generator[Method, None, None]:
    """Yields after each slice of work, until no method has anything left to do. Raises `LimitReached`.

    With several `threads`, a second joins once the turns go by the clock anyway. Closing this ends it.
    """
    agendas = list(agendas)
    jobs = _Jobs([_Job(method, agenda, budget) for method in methods for agenda in agendas], budget)
    joins_at = monotonic() + _SECONDS_ALONE if threads > 1 else math.inf
    second = Thread(target=jobs.assist, name="petri-tss search", daemon=True)
    try:
        while True:
            with jobs.lock:
                job = jobs.take()
                elsewhere = None if job else jobs.running()
            if job:
                if monotonic() > joins_at and job.rank()[0] == _EQUAL_TURNS:
                    joins_at = math.inf
                    second.start()
                jobs.advance(job)
            elif elsewhere:
                sleep(_SECONDS_IDLE)
            if jobs.failure:
                raise jobs.failure
            if (latest := job or elsewhere) is None:
                return
            yield latest.method
    finally:
        jobs.ended = True
        if second.is_alive():
            second.join()


class _Jobs:
    """The jobs that are left. Each runs on one thread at a time, and is taken under the `lock`."""

    def __init__(self, jobs: list[_Job], budget: Budget) -> None:
        self._jobs = jobs
        self._budget = budget
        self.lock = Lock()
        self.ended = False
        self.failure: Exception | None = None

    def take(self, *, only_parallel: bool = False) -> _Job | None:
        """The job whose turn it is, if one is ready."""
        jobs = [
            job for job in self._jobs if job.running or (job.work and job.agenda.has_open(job.method.kind))
        ]
        self._jobs = jobs
        _make_room(jobs, self._budget)
        # Not every step can be stopped half way, so the last moments go to those that are quick.
        room = self._budget.remaining() + _SECONDS_OF_GRACE
        ready = [job for job in jobs if job.work and not job.running and job.agenda.progress > job.waits_past]
        ready = [job for job in ready if job.method.parallel or not only_parallel]

        def order(job: _Job) -> tuple[bool, bool, tuple[int, float]]:
            too_slow = 2 * job.longest_slice > room
            return too_slow and not job.turns, too_slow, job.rank()

        job = min(ready, key=order, default=None)
        if job and order(job)[0]:
            if only_parallel or self.running():
                return None
            raise LimitReached("time")  # starting it would overrun the limit
        if job:
            job.running = True
        return job

    def running(self) -> _Job | None:
        return next((job for job in self._jobs if job.running), None)

    def advance(self, job: _Job) -> None:
        _advance(job, self._budget)
        with self.lock:
            job.running = False

    def assist(self) -> None:
        """The work of the second thread. The first raises what ends it."""
        try:
            while not self.ended:
                with self.lock:
                    job = self.take(only_parallel=True)
                if job:
                    self.advance(job)
                else:
                    sleep(_SECONDS_IDLE)
        except Exception as failure:
            self.failure = failure


def _make_room(jobs: Sequence[_Job], budget: Budget) -> None:
    """Ends the job that has taken the most memory, before the limit ends them all."""
    margin = budget.max_memory // 10
    if jobs and budget.free_memory() < margin:
        hungriest = max(jobs, key=lambda job: job.bytes)
        if hungriest.bytes > margin:
            hungriest.work = None
            hungriest.agenda.setbacks.add("memory")


def _advance(job: _Job, budget: Budget) -> None:
    budget.check()
    start, closed, free = monotonic(), len(job.agenda.closed), budget.free_memory()
    work, progress = job.work, job.agenda.progress
    signal = advance(work, job.agenda) if work else ENDED
    if signal is WAIT:
        job.waits_past = progress
    elif signal is ENDED:
        job.work = None  # its memory goes with it
        if not job.turns:  # it does not suit this system, and so was never tried
            job.agenda.tried.pop(job.method.name, None)
    job.turns += 1
    job.bytes += free - budget.free_memory()
    favour = _FAVOUR_FOR_SUCCESS if len(job.agenda.closed) > closed else 1
    seconds = monotonic() - start
    job.longest_slice = max(job.longest_slice, seconds)
    job.load += seconds / (job.method.share * favour)
