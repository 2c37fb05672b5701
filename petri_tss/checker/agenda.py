"""The open tasks on each system, and what the methods have found out about it so far."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

from petri_tss.budget import Budget
from petri_tss.checker.engine.choice import Engine
from petri_tss.checker.engine.search import Search
from petri_tss.checker.engine.store import Finding
from petri_tss.checker.engine.walker import Walker
from petri_tss.checker.facts import Knowledge
from petri_tss.checker.reasons import Setback
from petri_tss.checker.system import Run, System
from petri_tss.checker.tasks import Proof, ReachTask, Task, Witness
from petri_tss.net.model import Net
from petri_tss.properties.conditions import FALSE, Condition, total
from petri_tss.properties.monitors import Monitored
from petri_tss.tss.matrix import SparseVector

SomeTask = TypeVar("SomeTask", bound=Task)
Runner = TypeVar("Runner", Walker, Search)


class Agenda:
    """The tasks on one system. `net` is given if the system is that net itself, with no monitor.

    `progress` rises whenever a task closes or gets a better witness. `tools` are shared between methods.
    """

    def __init__(self, system: System, net: Net | None = None) -> None:
        self.system = system
        self.net = net
        self.progress = 0
        self.tried: dict[str, type[Task]] = {}
        self.setbacks: set[Setback] = set()
        self.closed: list[Task] = []
        self._open: dict[type, dict[Any, None]] = defaultdict(dict)
        self._tasks: dict[object, Any] = {}
        self.tools: dict[type, Any] = {}
        self.wide = False

    def task(self, key: object, fresh: SomeTask) -> SomeTask:
        """The one task for this key, which is `fresh` if there was none."""
        task: SomeTask = self._tasks.setdefault(key, fresh)
        if task is fresh:
            self._open[type(task)][task] = None
        task.users += 1
        task.minor &= fresh.minor
        return task

    def reach_task(self, condition: Condition, *, minor: bool = False) -> ReachTask:
        return self.task(condition, ReachTask(condition, minor=minor))

    def rising_task(self, terms: SparseVector, exact: bool) -> ReachTask:
        task = ReachTask(FALSE, terms, exact, witness=Witness((), 0, "search"))
        task.lift(total(terms, self.system.marking))
        return self.task(("rising", terms, exact), task)

    def open(self, kind: type[SomeTask]) -> list[SomeTask]:
        return list(self._open[kind])

    def has_open(self, kind: type[Task]) -> bool:
        return bool(self._open[kind])

    def is_open(self, task: Task) -> bool:
        return task in self._open[type(task)]

    def close(self, task: Task, proof: Proof | None = None) -> None:
        if self.is_open(task):
            task.proof = proof
            del self._open[type(task)][task]
            self.closed.append(task)
            self.progress += 1

    def release(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            task.users -= 1
            if not task.users:
                self.close(task)

    def witness(self, task: ReachTask, witness: Witness) -> None:
        """Records a run that meets the task's condition."""
        if not self.is_open(task):
            return
        if task.terms is None:
            task.witness = witness
            self.close(task)
        elif (value := total(task.terms, self.system.after(witness.trace))) > task.value:
            task.witness = witness
            task.lift(value)
            self.progress += 1

    def annex(self) -> "Agenda":
        """An agenda for further tasks of the same system, which shares all that is known and found."""
        annex = Agenda(self.system, self.net)
        annex.knowledge, annex.tools = self.knowledge, self.tools
        return annex

    def offer_deadlock(self, run: Run, method: str) -> None:
        if task := self._tasks.get(self.system.deadlock):
            self.witness(task, Witness(run, len(run), method))

    @cached_property
    def knowledge(self) -> Knowledge:
        return Knowledge(self.system)

    @cached_property
    def engine(self) -> Engine:
        return Engine(self.system, wide=self.wide)

    @cached_property
    def walking(self) -> "Watch[Walker]":
        tasks = self.open(ReachTask)
        return Watch(self, tasks, self.engine.walker(requests(tasks)))

    def widen(self) -> None:
        """From now on, uses the engine whose numbers cannot overflow."""
        if not self.wide:
            self.wide = True
            for cached in ("engine", "walking"):
                vars(self).pop(cached, None)


class Agendas(dict[Monitored, Agenda]):
    """An agenda for each net that a question is about, made when it is first asked for."""

    def __init__(self, budget: Budget | None = None) -> None:
        self._budget = budget

    def __missing__(self, model: Monitored) -> Agenda:
        if model.net is model.base:
            self[model] = Agenda(System.of(model.net, self._budget), model.net)
        else:
            self[model] = Agenda(self.of_base(model).system.joined(model))
        return self[model]

    def of_base(self, model: Monitored) -> Agenda:
        return self[Monitored(model.base, model.base)]


def requests(tasks: Iterable[ReachTask]) -> list[tuple[Condition, bool]]:
    """The tasks as the goals of an engine: each condition, and whether it rises."""
    return [(task.condition, bool(task.terms)) for task in tasks]


class Watch(Generic[Runner]):
    """Keeps a walker or a search in step with an agenda. To borrow its runner, call `catch_up` first."""

    def __init__(self, agenda: Agenda, tasks: Sequence[ReachTask], runner: Runner) -> None:
        self.runner: Runner = runner
        self.tasks = tasks
        self.catch_up: Callable[[], None] = lambda: None
        self.numbers: dict[Task, int] = {task: number for number, task in enumerate(tasks)}
        self._agenda = agenda
        self._seen = len(agenda.closed)

    def record(self, findings: Iterable[Finding], method: str) -> None:
        for run, stops in findings:
            for number, length in stops:
                self._agenda.witness(self.tasks[number], Witness(run, length, method))
        for closed in self._agenda.closed[self._seen :]:
            self._seen += 1
            if closed in self.numbers:
                self.runner.retire(self.numbers[closed])
