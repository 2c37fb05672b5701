"""Follows one claim from the tasks that it sets to the verdict that they lead to."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker import sentences
from petri_tss.checker.results import Answer, Verdict, combined
from petri_tss.properties.claims import Claim

_TURNS_FOR_OTHER_PARTS = 60


class Inquiry(ABC):
    def __init__(self, claim: Claim) -> None:
        self.claim = claim

    @abstractmethod
    def answer(self) -> Answer:
        """Cheap enough to ask after each slice of work. Once it is known, no task is held any longer."""

    @abstractmethod
    def release(self) -> None:
        """Lets go of the tasks, which close unless another inquiry needs them."""

    @abstractmethod
    def verdict(self, stop: str, budget: Budget) -> Verdict:
        """The verdict in full. `stop` says why the work ended, in case that was too soon."""

    def _verdict(self, answer: Answer, method: str, reason: str, **details: Any) -> Verdict:
        subject = self.claim.subject
        details |= {"formula": subject.formula, "location": subject.location}
        return Verdict(subject.name, answer, method, reason, **details)


class Parts(Inquiry):
    """A conjunction. Once a part fails, the others get a few more turns, since they are shown too."""

    def __init__(self, claim: Claim, parts: Sequence[Inquiry]) -> None:
        super().__init__(claim)
        self._parts = parts
        self._turns_left = _TURNS_FOR_OTHER_PARTS

    def answer(self) -> Answer:
        answers = [part.answer() for part in self._parts]
        self._turns_left -= "fails" in answers
        if "unknown" in answers and self._turns_left > 0:
            return "unknown"
        self.release()
        return combined(answers)

    def release(self) -> None:
        for part in self._parts:
            part.release()

    def verdict(self, stop: str, budget: Budget) -> Verdict:
        answer = combined(part.answer() for part in self._parts)
        parts = tuple(part.verdict("needless" if answer == "fails" else stop, budget) for part in self._parts)
        details = {"parts": parts, "evidence": {"kind": "parts"}}
        if answer == "holds":
            method = " and ".join(dict.fromkeys(part.method for part in parts))
            return self._verdict(answer, method, sentences.proved(self.claim), **details)
        first = next(part for part in parts if part.verdict == answer)
        return self._verdict(
            answer, first.method, first.reason, trace=first.trace, loop=first.loop, **details
        )


class Implied(Inquiry):
    """A claim that also holds if one of some stronger claims does."""

    def __init__(self, own: Inquiry, stronger: Mapping[str, Inquiry]) -> None:
        super().__init__(own.claim)
        self._own = own
        self._stronger = stronger

    def answer(self) -> Answer:
        answer: Answer = "holds" if self._proven_by() else self._own.answer()
        if answer != "unknown":
            self.release()
        return answer

    def release(self) -> None:
        for inquiry in (self._own, *self._stronger.values()):
            inquiry.release()

    def verdict(self, stop: str, budget: Budget) -> Verdict:
        if (key := self._proven_by()) is None:
            return self._own.verdict(stop, budget)
        found = self._stronger[key].verdict(stop, budget)
        evidence = {"kind": "implied", "by": key, "proof": found.evidence}
        return self._verdict("holds", found.method, found.reason, evidence=evidence)

    def _proven_by(self) -> str | None:
        return next((key for key, inquiry in self._stronger.items() if inquiry.answer() == "holds"), None)
