"""The open questions about one system, which the methods share and settle."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from petri_tss.checker.engine.choice import Engine
from petri_tss.checker.engine.search import Search
from petri_tss.checker.engine.store import Finding
from petri_tss.checker.engine.walker import Walker
from petri_tss.checker.facts import Fact, Knowledge
from petri_tss.checker.system import Event, Run, System
from petri_tss.invariants.results import Side
from petri_tss.net.model import Net
from petri_tss.properties.conditions import FALSE, AtLeast, Condition, total
from petri_tss.tss.matrix import SparseVector


@dataclass(frozen=True)
class Proof:
    """`reason` is one or two sentences. If the proof rests on `facts` alone, it holds wherever they do."""

    method: str
    reason: str
    evidence: Mapping[str, Any]
    facts: tuple[Fact, ...] | None = None


class Witness(NamedTuple):
    """The first `length` steps of a run, which many goals may share."""

    run: Run
    length: int
    method: str

    @property
    def trace(self) -> Run:
        return self.run[: self.length]


@dataclass(eq=False, kw_only=True)
class Task:
    """`users` counts the undecided properties that need it. A `minor` task is one of very many."""

    proof: Proof | None = None
    users: int = 0
    minor: bool = False


@dataclass(eq=False)
class Goal(Task):
    """Settled by a witness that reaches the condition, or by a proof that nothing does.

    A goal with `terms` rises: it always asks for more than the best `value` seen so far, and only a proof
    settles it. If it is not `exact`, the proof may first lift `value` to any ceiling.
    """

    condition: Condition
    terms: SparseVector | None = None
    exact: bool = True
    value: int = 0
    witness: Witness | None = None

    def lift(self, value: int) -> None:
        self.value = value
        self.condition = AtLeast(self.terms, value + 1) if self.terms else FALSE


class Death(NamedTuple):
    """After `trace` the event can never fire, by `proof`; with no proof, nothing can fire there at all."""

    trace: Run
    event: Event
    proof: Proof | None


@dataclass(eq=False)
class LiveTask(Task):
    """Settled by a proof that the events are live, or by a death, or by a structural `flaw`.

    `first_firings` are the goals of enabling each event. Only a task that is `in_doubt` is worth refuting.
    """

    events: tuple[Event, ...]
    first_firings: Sequence[Goal]
    in_doubt: bool = False
    death: Death | None = None
    flaw: Proof | None = None


@dataclass(eq=False)
class LoopTask(Task):
    """Looks for a loop that raises `growth`, or for one that runs while the monitor is `waiting`."""

    growth: SparseVector = ()
    idle: int | None = None
    waiting: int | None = None
    lasso: tuple[Run, Run] | None = None


@dataclass(eq=False)
class CoverTask(Task):
    """Its proof shows whether or not one side of the net is `covered` by invariants."""

    side: Side
    covered: bool = False


Kind = TypeVar("Kind", bound=Task)
Runner = TypeVar("Runner", Walker, Search)


class Bench:
    """The tasks on one system. `net` is given if the system is that net itself, with no monitor."""

    def __init__(self, system: System, net: Net | None = None) -> None:
        self.system = system
        self.net = net
        self.progress = 0
        self.tried: dict[str, type[Task]] = {}
        self.short_of_memory = False
        self.closed: list[Task] = []
        self._open: dict[type, dict[Any, None]] = defaultdict(dict)
        self._tasks: dict[object, Any] = {}
        self.tools: dict[type, Any] = {}
        self._wide = False

    def task(self, key: object, fresh: Kind) -> Kind:
        """The one task for this key, which is `fresh` if there was none."""
        task: Kind = self._tasks.setdefault(key, fresh)
        if task is fresh:
            self._open[type(task)][task] = None
        task.users += 1
        task.minor &= fresh.minor
        return task

    def goal(self, condition: Condition, *, minor: bool = False) -> Goal:
        return self.task(condition, Goal(condition, minor=minor))

    def rising_goal(self, terms: SparseVector, exact: bool) -> Goal:
        goal = Goal(FALSE, terms, exact, witness=Witness((), 0, "search"))
        goal.lift(total(terms, self.system.marking))
        return self.task(("rising", terms, exact), goal)

    def open(self, kind: type[Kind]) -> list[Kind]:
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

    def reach(self, goal: Goal, witness: Witness) -> None:
        if not self.is_open(goal):
            return
        if goal.terms is None:
            goal.witness = witness
            self.close(goal)
        elif (value := total(goal.terms, self.system.after(witness.trace))) > goal.value:
            goal.witness = witness
            goal.lift(value)
            self.progress += 1

    def annex(self) -> "Bench":
        """A bench for further goals of the same system, which shares all that is known and found."""
        annex = Bench(self.system, self.net)
        annex.knowledge, annex.tools = self.knowledge, self.tools
        return annex

    def offer_deadlock(self, run: Run, method: str) -> None:
        if goal := self._tasks.get(self.system.deadlock):
            self.reach(goal, Witness(run, len(run), method))

    @cached_property
    def knowledge(self) -> Knowledge:
        return Knowledge(self.system)

    @cached_property
    def engine(self) -> Engine:
        return Engine(self.system, wide=self._wide)

    @cached_property
    def walking(self) -> "Watch[Walker]":
        goals = self.open(Goal)
        return Watch(self, goals, self.engine.walker(requests(goals)))

    def widen(self) -> None:
        """From now on, uses the engine whose numbers cannot overflow."""
        if not self._wide:
            self._wide = True
            for cached in ("engine", "walking"):
                vars(self).pop(cached, None)


def requests(goals: Iterable[Goal]) -> list[tuple[Condition, bool]]:
    return [(goal.condition, bool(goal.terms)) for goal in goals]


class Watch(Generic[Runner]):
    """Keeps a walker or a search in step with the bench whose goals it watches."""

    def __init__(self, bench: Bench, goals: Sequence[Goal], runner: Runner) -> None:
        self.runner: Runner = runner
        self.goals = goals
        self.numbers: dict[Task, int] = {goal: number for number, goal in enumerate(goals)}
        self._bench = bench
        self._seen = len(bench.closed)

    def record(self, findings: Iterable[Finding], method: str) -> None:
        for run, stops in findings:
            for number, length in stops:
                self._bench.reach(self.goals[number], Witness(run, length, method))
        for task in self._bench.closed[self._seen :]:
            if task in self.numbers:
                self.runner.retire(self.numbers[task])
        self._seen = len(self._bench.closed)


def firings_data(system: System, goals: Iterable[Goal]) -> dict[str, Any]:
    """Evidence that the goals were reached: runs, such that each goal is met somewhere along one."""
    longest: dict[int, Witness] = {}
    for witness in sorted(filter(None, (goal.witness for goal in goals)), key=lambda found: found.length):
        longest[id(witness.run)] = witness
    runs = sorted({tuple(witness.trace) for witness in longest.values()})
    kept = [
        run
        for run, after in zip(runs, [*runs[1:], None], strict=False)
        if not after or after[: len(run)] != run
    ]
    return {"runs": [[system.transitions.ids[t] for t in run] for run in kept]}
