"""Shares the work between methods. It goes by counted work, so the same method wins on every run."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from time import monotonic

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.methods.slices import ENDED, WAIT, Work, advance
from petri_tss.checker.tasks import Task
from petri_tss.errors import LimitReached
from petri_tss.metering import clock, metered, real

_EQUAL_TURNS = 3
_SECONDS_OF_GRACE = 0.5
_FAVOUR_FOR_SUCCESS = 8
_MOST_SECONDS_FAVOURED = 0.2
_SECONDS_TO_START_AN_ARC = 3e-6
_SMALL_SYSTEM = 2000


@dataclass(frozen=True)
class Method:
    """Works on tasks of one kind, and gets time in proportion to its `share`.

    `setup` is the relative cost of starting it, which on a large net makes it wait for the others. One
    with a `delay` waits on any net, until the others have had that many seconds for each of their shares.
    """

    name: str
    kind: type[Task]
    share: float
    start: Callable[[Agenda, Budget], Work[None]]
    setup: float = 1
    delay: float = 0


class _Job:
    def __init__(self, method: Method, agenda: Agenda, budget: Budget) -> None:
        self.method = method
        self.agenda = agenda
        self.turns = 0
        self.longest_slice = _SECONDS_TO_START_AN_ARC * method.setup * agenda.system.size
        self.load = method.delay + self.longest_slice / method.share
        self.bytes = 0
        self.waits_past = -1
        self.fruitless = 0.0
        self.work: Work[None] | None = self._work(budget)

    def rank(self) -> tuple[int, float]:
        """The first turns go round in order, so that a small net gets the most readable answers."""
        if self.turns < _EQUAL_TURNS and self.agenda.system.size < _SMALL_SYSTEM and not self.method.delay:
            return self.turns, 0
        return _EQUAL_TURNS, self.load

    def charge(self, seconds: float, *, succeeded: bool) -> None:
        """A slice that closes a task counts for less, and so does the work just before it."""
        if succeeded:
            seconds = (self.fruitless + seconds) / _FAVOUR_FOR_SUCCESS - self.fruitless
        self.fruitless = 0 if succeeded else min(self.fruitless + seconds, _MOST_SECONDS_FAVOURED)
        self.load += seconds / self.method.share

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


def run_methods(agendas: Iterable[Agenda], methods: Sequence[Method], budget: Budget) -> Iterator[Method]:
    """Yields after each slice of work, until no method has anything left to do. Raises `LimitReached`."""
    budget, agendas = metered(budget), list(agendas)
    jobs = [_Job(method, agenda, budget) for method in methods for agenda in agendas]
    while True:
        jobs = [job for job in jobs if job.work and job.agenda.has_open(job.method.kind)]
        _make_room(jobs, budget)
        ready = [job for job in jobs if job.work and job.agenda.progress > job.waits_past]
        if not ready:
            return
        job = _next_of(ready, real(budget).remaining() + _SECONDS_OF_GRACE)
        _advance(job, budget)
        yield job.method


def _next_of(ready: Sequence[_Job], room: float) -> _Job:
    """Not every step can be stopped half way, so the last seconds of `room` go to those that are quick."""
    quick = [job for job in ready if 2 * job.longest_slice <= room]
    if not (candidates := quick or [job for job in ready if job.turns]):
        raise LimitReached("time")  # starting any would overrun the limit
    return min(candidates, key=_Job.rank)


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
    start, counted, closed, free = monotonic(), clock(budget), len(job.agenda.closed), budget.free_memory()
    progress = job.agenda.progress
    signal = advance(job.work, job.agenda, budget) if job.work else ENDED
    if signal is WAIT:
        job.waits_past = progress
    elif signal is ENDED:
        job.work = None  # its memory goes with it
        if not job.turns:  # it does not suit this system, and so was never tried
            job.agenda.tried.pop(job.method.name, None)
    job.turns += 1
    job.bytes += free - budget.free_memory()
    job.longest_slice = max(job.longest_slice, monotonic() - start)
    job.charge(clock(budget) - counted, succeeded=len(job.agenda.closed) > closed)
