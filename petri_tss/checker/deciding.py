"""From questions to verdicts: the methods find them, and the verifier confirms each."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from time import monotonic

from petri_tss.budget import Budget
from petri_tss.checker import reasons
from petri_tss.checker.agenda import Agendas
from petri_tss.checker.conclusions import pose
from petri_tss.checker.engine.ahead import working_ahead
from petri_tss.checker.pending import Pending, verdict_on
from petri_tss.checker.portfolio import METHODS
from petri_tss.checker.results import Verdict
from petri_tss.checker.saving import verdict_data
from petri_tss.checker.scheduler import Method, run_methods
from petri_tss.errors import LimitReached, PetriTssWarning
from petri_tss.metering import Metered
from petri_tss.properties.questions import Question
from petri_tss.verifier.evidence import Rejected
from petri_tss.verifier.verdicts import Verifier

_SECONDS_KEPT_BACK_AN_ARC = 4e-6
_SECONDS_TO_FREE_A_BYTE = 1.5e-9
_SECONDS_TO_WRITE_AN_ITEM = 1e-6
_SECONDS_TO_SHORTEN = 2.0
_MOST_MARKINGS_SEARCHED_AGAIN = 2000
_LARGEST_SEARCHED_AGAIN = 10_000
_SECONDS_TO_SEARCH_AGAIN = 0.2
_SHARE_FOR_EARLY_CONFIRMING = 0.1


def decide(
    questions: Sequence[Question], budget: Budget, methods: Sequence[Method] = METHODS
) -> list[Verdict]:
    """Runs the methods until each question is decided, or the budget or the methods are spent.

    Raises `LimitReached` only if the budget ends before they can start.
    """
    # Some of the time is kept back for a step that cannot stop half way, and for writing the results.
    nets = {id(question.model.base): question.model.base for question in questions}.values()
    size = max((len(net.places) + len(net.transitions) + net.arc_count for net in nets), default=0)
    kept_back = 0.05 + _SECONDS_KEPT_BACK_AN_ARC * size
    work = budget.share(seconds=max(budget.remaining() - kept_back, budget.remaining() / 2))
    counted = Metered(work)
    agendas = Agendas(counted)
    pending: dict[int, Pending] = {}
    for number, question in enumerate(questions):
        budget.check()
        pending[number] = pose(question, agendas)
    found = _Found(questions, size, work)

    def conclude(number: int, stop: str) -> None:
        seconds = min(_SECONDS_TO_SHORTEN, budget._span / (4 + 2 * len(pending)))
        try:
            verdict = pending.pop(number).verdict(stop, counted.share(seconds=seconds))
        except LimitReached as reached:
            verdict = verdict_on(
                questions[number].subject, "unknown", "none", reasons.undecided(reached.limit)
            )
        found.add(number, verdict, others_wait=bool(pending))

    stop, free_at_first = "exhausted", budget.free_memory()
    try:
        with working_ahead(work):
            for method in run_methods(agendas.values(), methods, counted):
                for number in [number for number, each in pending.items() if each.answer() != "unknown"]:
                    conclude(number, stop)
                budget.report(f"checking: {method.name}", len(questions) - len(pending), len(questions))
                if work.remaining() < _SECONDS_TO_FREE_A_BYTE * (free_at_first - budget.free_memory()):
                    raise LimitReached("time")
    except LimitReached as reached:
        stop = reached.limit
    for number in list(pending):
        conclude(number, stop)
    return found.verdicts()


def noted(verdict: Verdict, *sentences: str) -> Verdict:
    """With more sentences in its reason, and in those of its parts, which the text shows in its place."""
    parts = tuple(noted(part, *sentences) for part in verdict.parts)
    return replace(verdict, reason=" ".join([verdict.reason, *sentences]), parts=parts)


def _items(data: object) -> int:
    """About how many names and numbers saved data has. The runs of a large net can have millions."""
    if isinstance(data, dict):
        return sum(map(_items, data.values()))
    if isinstance(data, list) and data:
        return sum(map(_items, data)) if isinstance(data[0], list | dict) else len(data)
    return 1


class _Found:
    """The verdicts so far. Each goes through the verifier, and becomes unknown if that rejects it.

    While other questions are open, confirming may take only a share of the time, and the rest waits for the
    end. A verdict that there is no time for stands on its method alone, and its reason says so. The verifier
    leaves out a search of many markings, which would double the work; `verify` does those.
    """

    def __init__(self, questions: Sequence[Question], size: int, budget: Budget) -> None:
        self._questions = questions
        self._budget = budget
        most_markings = _MOST_MARKINGS_SEARCHED_AGAIN if size <= _LARGEST_SEARCHED_AGAIN else 0
        self._verifier = Verifier(most_markings, _SECONDS_TO_SEARCH_AGAIN)
        self._early_seconds = _SHARE_FOR_EARLY_CONFIRMING * budget.remaining()
        self._verdicts: dict[int, Verdict] = {}
        self._unconfirmed: set[int] = set()

    def add(self, number: int, verdict: Verdict, *, others_wait: bool) -> None:
        self._verdicts[number] = verdict
        if not verdict.evidence:
            return
        self._budget._charge(_SECONDS_TO_WRITE_AN_ITEM * _items(verdict_data(verdict)))
        self._unconfirmed.add(number)
        if others_wait and self._early_seconds > 0:
            start = monotonic()
            half = self._early_seconds / 2  # so that a slow one leaves time for those after it
            self._confirm(number, self._budget.share(seconds=half))
            self._early_seconds -= monotonic() - start

    def verdicts(self) -> list[Verdict]:
        for number in sorted(self._unconfirmed):
            self._confirm(number, self._budget)
        for number in self._unconfirmed:
            if self._verdicts[number].verdict != "unknown":
                self._verdicts[number] = noted(self._verdicts[number], reasons.NOT_CONFIRMED)
        return [self._verdicts[number] for number in range(len(self._questions))]

    def _confirm(self, number: int, budget: Budget) -> None:
        question, verdict = self._questions[number], self._verdicts[number]
        try:
            self._verifier.confirm(question, verdict_data(verdict), budget)
        except LimitReached:
            return  # it stays unconfirmed
        except Rejected as rejection:
            reason = reasons.rejected(verdict.method, verdict.verdict, str(rejection))
            warnings.warn(f"{verdict.property}: {reason}", PetriTssWarning, stacklevel=2)
            self._verdicts[number] = verdict_on(question.subject, "unknown", "none", reason)
        self._unconfirmed.remove(number)
