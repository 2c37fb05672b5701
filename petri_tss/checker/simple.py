"""What all questions about one system share: holding tasks, and making a verdict of their outcome."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker import reasons
from petri_tss.checker.agenda import Agendas, SomeTask
from petri_tss.checker.pending import Pending, verdict_on
from petri_tss.checker.results import Answer, Verdict
from petri_tss.checker.shortening import shortened
from petri_tss.checker.system import Run
from petri_tss.checker.tasks import (
    Proof,
    ReachTask,
    Task,
    Witness,
)
from petri_tss.properties.conditions import Condition
from petri_tss.properties.formulas import Event
from petri_tss.properties.questions import Question


class Simple(Pending):
    """A question about one system. Each kind says which tasks it sets, and what follows from them."""

    def __init__(self, question: Question, agendas: Agendas) -> None:
        self.question = question
        self.agenda = agendas[question.model]
        self.base = agendas.of_base(question.model).system
        self.system = self.agenda.system
        self.says = reasons.Reasons(question, self.system)
        self._held: list[Task] = []
        self._kinds: set[type[Task]] = set()
        self._answer: Answer = "unknown"
        self._seen = -1

    def set_tasks(self, in_doubt: bool) -> None:
        """Puts tasks on the agenda, each through `_hold`."""

    @abstractmethod
    def _outcome(self) -> Answer:
        """What the tasks show so far."""

    @abstractmethod
    def _decided(self, budget: Budget) -> Verdict:
        """The verdict, once the outcome is known. The budget is for shortening its trace."""

    def _known_so_far(self) -> str:
        return ""

    def answer(self) -> Answer:
        if self._answer == "unknown" and self._seen != self.agenda.progress:
            self._seen = self.agenda.progress
            self._answer = self._outcome()
            if self._answer != "unknown":
                self.release()
        return self._answer

    def release(self) -> None:
        self.agenda.release(self._held)
        self._held = []

    def verdict(self, stop: str, budget: Budget) -> Verdict:
        if self.answer() != "unknown":
            return self._decided(budget)
        tried = [name for name, kind in self.agenda.tried.items() if kind in self._kinds]
        reason = f"{self._known_so_far()} {reasons.undecided(stop, self.agenda.setbacks, tried)}"
        return self._verdict("none", reason.lstrip())

    def _hold(self, task: SomeTask) -> SomeTask:
        self._held.append(task)
        self._kinds.add(type(task))
        return task

    def _first_firings(self, events: Sequence[Event]) -> list[ReachTask]:
        minor = len(events) > 1
        conditions = map(self.system.enabled, self.system.paced(events))
        return [self._hold(self.agenda.reach_task(condition, minor=minor)) for condition in conditions]

    def _verdict(self, method: str, reason: str, **details: Any) -> Verdict:
        return verdict_on(self.question.subject, self._answer, method, reason, **details)

    def _proved(self, proof: Proof) -> Verdict:
        return self._verdict(proof.method, self.says.proved(proof), evidence=proof.evidence)

    def _short(self, witness: Witness, condition: Condition, budget: Budget) -> Run:
        if witness.method == "search":  # which is breadth first
            return witness.trace
        return shortened(self.agenda, witness.trace, condition, budget)

    def _shown(
        self, method: str, reason: str, evidence: dict[str, Any], trace: Run, loop: Run = (), **details: Any
    ) -> Verdict:
        """A verdict with runs in the net's own ids. The evidence says which step a monitor watched."""
        steps = [t for t in trace if self.system.origins[t] is not None]
        for number, t in enumerate(steps):
            if self.system.origins[t] != t:
                evidence["watched"] = number
        if self.system.marking[: self.system.places.own] != self.base.marking:
            evidence["trace"] = list(self._ids(steps))  # it does not fire from the net's own marking
            return self._verdict(method, f"{reason} {self.says.other_start(steps)}", evidence=evidence)
        runs = {"trace": self._ids(steps), "loop": self._ids(loop) or None}
        return self._verdict(method, reason, evidence=evidence, **runs, **details)

    def _ids(self, run: Run) -> tuple[str, ...]:
        origins = (self.system.origins[t] for t in run)
        return tuple(self.base.transitions.ids[origin] for origin in origins if origin is not None)

    def _dead_event(self, event: Event, proof: Proof) -> dict[str, Any]:
        ids = [self.system.transitions.ids[t] for t in event]
        return {"kind": "dead event", "event": ids, "proof": proof.evidence}
