"""The tasks that temporal questions set, and the verdicts that their outcomes make."""

from petri_tss.budget import Budget
from petri_tss.checker.engine import choice
from petri_tss.checker.results import Answer, Verdict
from petri_tss.checker.simple import Simple
from petri_tss.checker.temporal import reasons
from petri_tss.checker.temporal.lassos import breaking, shortest
from petri_tss.checker.temporal.methods import game_of
from petri_tss.checker.temporal.searches import Lasso
from petri_tss.checker.temporal.tasks import RecurrenceTask, TemporalProof, TemporalTask
from petri_tss.errors import LimitReached
from petri_tss.properties import questions
from petri_tss.properties.conditions import is_true, negation
from petri_tss.properties.temporal import Fires


class Temporal(Simple):
    question: questions.Temporal

    def set_tasks(self, in_doubt: bool) -> None:
        ltl, at_first, changes = self.question.ltl, {}, {}
        for number, atom in enumerate(ltl.atoms):
            if not isinstance(atom, Fires):
                condition = self.system.linear(atom)
                at_first[number] = is_true(condition, self.system.marking)
                changed = negation(condition) if at_first[number] else condition
                changes[number] = self._hold(self.agenda.reach_task(changed, minor=True))
        self._task = self._hold(self.agenda.task(ltl, TemporalTask(ltl, at_first, changes)))

    def _outcome(self) -> Answer:
        if self._task.proof:
            return "holds"
        return "fails" if self._task.lasso else "unknown"

    def _decided(self, budget: Budget) -> Verdict:
        task = self._task
        if isinstance(task.proof, TemporalProof):
            proofs = {atom: change.proof for atom, change in task.changes.items() if change.proof}
            arguments = {atom: self.says.argument(proofs[atom]) for atom in task.proof.constants}
            reason = reasons.proved(self.question, self.system, task.proof, arguments)
            return self._verdict(task.proof.method, reason, evidence=task.proof.evidence)
        assert task.lasso
        lasso = task.lasso
        try:
            lasso = shortest(self.agenda, task.ltl, self._nearest(lasso, budget), budget.share(0.5))
            course = breaking(self.agenda, task.ltl, lasso, budget)
            reason = reasons.refuted(self.question, self.system, lasso, course)
        except LimitReached:  # the run stands as it is, with a plainer reason
            reason = reasons.refuted(self.question, self.system, lasso, None)
        return self._shown(task.method, reason, {"kind": "loop" if lasso[1] else "deadlock"}, *lasso)

    def _nearest(self, lasso: Lasso, budget: Budget) -> Lasso:
        """A walk's run, or a shorter one if a slice of breadth-first search finds that."""
        if self._task.method == "search" or not self._task.latest or self._task.latest.is_empty:
            return lasso
        try:
            found = self._task.latest.search(game_of(self.agenda)).run(choice.SLICE, budget)
        except OverflowError:
            return lasso
        return min(lasso, found or lasso, key=lambda each: len(each[0]) + len(each[1]))


class Recurrence(Simple):
    question: questions.Recurrence

    def set_tasks(self, in_doubt: bool) -> None:
        condition = self.system.linear(self.question.formula)
        self._task = self._hold(self.agenda.task(("recurrence", condition), RecurrenceTask(condition)))

    def _outcome(self) -> Answer:
        if self._task.proof:
            return "holds"
        return "fails" if self._task.loss else "unknown"

    def _decided(self, budget: Budget) -> Verdict:
        if self._task.proof:
            return self._proved(self._task.proof)
        assert self._task.loss
        trace, proof = self._task.loss
        evidence = {"kind": "no way back", "proof": proof.evidence}
        return self._shown(proof.method, self.says.dead((), proof, trace), evidence, trace)
