"""Shares the time between methods."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from time import monotonic

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.methods.slices import ENDED, WAIT, Work, advance
from petri_tss.checker.tasks import Task

_EQUAL_TURNS = 3
_SECONDS_OF_GRACE = 0.5
_FAVOUR_FOR_SUCCESS = 8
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


def run_methods(agendas: Iterable[Agenda], methods: Sequence[Method], budget: Budget) -> Iterator[Method]:
    """Yields after each slice of work, until no method has anything left to do. Raises `LimitReached`."""
    agendas = list(agendas)
    jobs = [_Job(method, agenda, budget) for method in methods for agenda in agendas]
    while True:
        _make_room(jobs, budget)
        jobs = [job for job in jobs if job.work and job.agenda.has_open(job.method.kind)]
        ready = [job for job in jobs if job.agenda.progress > job.waits_past]
        if not ready:
            return
        # Not every step can be stopped half way, so the last moments go to those that are quick.
        room = budget.remaining() + _SECONDS_OF_GRACE
        job = min(ready, key=lambda job: (2 * job.longest_slice > room, job.rank()))
        _advance(job, budget)
        yield job.method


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
    assert job.work
    signal = advance(job.work, job.agenda)
    if signal is WAIT:
        job.waits_past = job.agenda.progress
    elif signal is ENDED:
        job.work = None  # its memory goes with it
    job.turns += 1
    job.bytes += free - budget.free_memory()
    favour = _FAVOUR_FOR_SUCCESS if len(job.agenda.closed) > closed else 1
    seconds = monotonic() - start
    job.longest_slice = max(job.longest_slice, seconds)
    job.load += seconds / (job.method.share * favour)
