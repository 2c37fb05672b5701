"""A verdict that is still to come: how it is asked for, and how those of compound questions combine."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker import reasons
from petri_tss.checker.results import Answer, Verdict, combined
from petri_tss.properties.properties import Property
from petri_tss.properties.questions import Question

_TURNS_FOR_OTHER_PARTS = 60


def verdict_on(subject: Property, answer: Answer, method: str, reason: str, **details: Any) -> Verdict:
    details |= {"formula": subject.formula, "location": subject.location}
    return Verdict(subject.name, answer, method, reason, **details)


class Pending(ABC):
    """The verdict on a question, while the methods work on its tasks."""

    question: Question

    @abstractmethod
    def answer(self) -> Answer:
        """Cheap enough to ask after each slice of work. Once it is known, no task is held any longer."""

    @abstractmethod
    def release(self) -> None:
        """Lets go of the tasks, which close unless another question needs them."""

    @abstractmethod
    def verdict(self, stop: str, budget: Budget) -> Verdict:
        """The verdict in full. `stop` says why the work ended, in case that was too soon."""


class Open(Pending):
    """A question that no method is given."""

    def __init__(self, question: Question, reason: str) -> None:
        self.question = question
        self._reason = reason

    def answer(self) -> Answer:
        return "unknown"

    def release(self) -> None:
        """It holds no task."""

    def verdict(self, stop: str, budget: Budget) -> Verdict:
        return verdict_on(self.question.subject, "unknown", "none", self._reason)


class Parts(Pending):
    """A conjunction. Once a part fails, the others get a few more turns, since they are shown too."""

    def __init__(self, question: Question, parts: Sequence[Pending]) -> None:
        self.question = question
        self._parts = parts
        self._turns_left = _TURNS_FOR_OTHER_PARTS

    def answer(self) -> Answer:
        answers = [part.answer() for part in self._parts]
        if "fails" in answers:
            self._turns_left -= 1
        if "unknown" in answers and self._turns_left > 0:
            return "unknown"
        self.release()
        return combined(answers)

    def release(self) -> None:
        for part in self._parts:
            part.release()

    def verdict(self, stop: str, budget: Budget) -> Verdict:
        subject, answer = self.question.subject, combined(part.answer() for part in self._parts)
        parts = tuple(part.verdict("needless" if answer == "fails" else stop, budget) for part in self._parts)
        if aside := reasons.marking_set_aside(self._parts[0].question):
            parts = (replace(parts[0], reason=f"{aside} {parts[0].reason}"), *parts[1:])
        details = {"parts": parts, "evidence": {"kind": "parts"}}
        if answer == "holds":
            method = " and ".join(dict.fromkeys(part.method for part in parts))
            return verdict_on(
                subject, answer, method, f"{aside} {reasons.claim(self.question)}".lstrip(), **details
            )
        first = next(part for part in parts if part.verdict == answer)
        return verdict_on(
            subject, answer, first.method, first.reason, trace=first.trace, loop=first.loop, **details
        )


class Implied(Pending):
    """A question whose answer is also yes if that of a stronger one is."""

    def __init__(self, own: Pending, stronger: Mapping[str, Pending]) -> None:
        self.question = own.question
        self._own = own
        self._stronger = stronger

    def answer(self) -> Answer:
        answer: Answer = "holds" if self._proven_by() else self._own.answer()
        if answer != "unknown":
            self.release()
        return answer

    def release(self) -> None:
        for pending in (self._own, *self._stronger.values()):
            pending.release()

    def verdict(self, stop: str, budget: Budget) -> Verdict:
        if (key := self._proven_by()) is None:
            return self._own.verdict(stop, budget)
        found = self._stronger[key].verdict(stop, budget)
        evidence = {"kind": "implied", "by": key, "proof": found.evidence}
        return verdict_on(self.question.subject, "holds", found.method, found.reason, evidence=evidence)

    def _proven_by(self) -> str | None:
        return next((key for key, pending in self._stronger.items() if pending.answer() == "holds"), None)
