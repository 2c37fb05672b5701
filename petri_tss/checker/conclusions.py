"""For each kind of question: the tasks that it sets, and the verdict that their outcome makes."""

from petri_tss.budget import Budget
from petri_tss.checker import reasons
from petri_tss.checker.agenda import Agendas
from petri_tss.checker.pending import Implied, Open, Parts, Pending
from petri_tss.checker.phrases import series
from petri_tss.checker.results import Answer, Verdict
from petri_tss.checker.shortening import earliest
from petri_tss.checker.simple import Simple
from petri_tss.checker.system import Run
from petri_tss.checker.tasks import (
    CoverTask,
    Death,
    LiveTask,
    LoopTask,
    Proof,
    firings_data,
)
from petri_tss.checker.temporal.conclusions import Recurrence, Temporal
from petri_tss.properties import questions
from petri_tss.properties.conditions import AtLeast
from petri_tss.properties.formulas import is_met
from petri_tss.properties.questions import Question


def pose(question: Question, agendas: Agendas, *, in_doubt: bool = True) -> Pending:
    """Sets the tasks of a question. If it is not `in_doubt`, only a proof is of any use."""
    if isinstance(question, questions.Conjunction):
        return Parts(question, [pose(part, agendas) for part in question.parts])
    if isinstance(question, questions.Unanswerable):
        return Open(question, reasons.PRUNED)
    stronger = {key: pose(other, agendas, in_doubt=False) for key, other in question.implied_by.items()}
    own = _KINDS[type(question)](question, agendas)
    own.set_tasks(in_doubt)
    return Implied(own, stronger) if stronger else own


class _Reachability(Simple):
    question: questions.Reachability

    def set_tasks(self, in_doubt: bool) -> None:
        self._task = self._hold(self.agenda.reach_task(self.base.linear(self.question.formula)))

    def _outcome(self) -> Answer:
        if self._task.witness:
            return "holds" if self.question.desired else "fails"
        if self._task.proof:
            return "fails" if self.question.desired else "holds"
        return "unknown"

    def _decided(self, budget: Budget) -> Verdict:
        task = self._task
        if task.proof:
            return self._proved(task.proof)
        assert task.witness
        trace = self._short(task.witness, task.condition, budget)
        end = self.system.after(trace)
        for offender, when in self.question.offences.items():
            if is_met(when, end, lambda t: self.base.rules[t].allows(end)):
                trace = [*trace, offender]
                break
        reason = self.says.reached(task.condition, end, trace)
        return self._shown(task.witness.method, reason, {"kind": "trace"}, trace)


class _Bound(Simple):
    question: questions.Bound

    def set_tasks(self, in_doubt: bool) -> None:
        terms = self.question.terms
        self._rise = self._hold(self.agenda.rising_task(terms, self.question.exact))
        self._pump = self._hold(self.agenda.task(("pump", terms), LoopTask(terms)))

    def _outcome(self) -> Answer:
        if self._pump.lasso:
            return "holds" if self.question.exact else "fails"
        return "holds" if self._rise.proof else "unknown"

    def _known_so_far(self) -> str:
        return self.says.at_least(self._rise.value) if self.question.exact else ""

    def _decided(self, budget: Budget) -> Verdict:
        if self._pump.lasso:
            return self._unbounded(*self._pump.lasso)
        value, witness, proof = self._rise.value, self._rise.witness, self._rise.proof
        assert proof
        assert witness
        evidence = {"kind": "ceiling", "at_most": value, "proof": proof.evidence}
        if not self.question.exact:
            return self._verdict(proof.method, self.says.ceiling(value, proof), evidence=evidence)
        trace = self._short(witness, AtLeast(self.question.terms, value), budget)
        return self._shown(proof.method, self.says.maximum(value, proof, trace), evidence, trace, value=value)

    def _unbounded(self, trace: Run, loop: Run) -> Verdict:
        before, after = self.system.after(trace), self.system.after([*trace, *loop])
        reason = self.says.growth(p for p, tokens in enumerate(before) if after[p] > tokens)
        value = "unbounded" if self.question.exact else None
        return self._shown("pumping", reason, {"kind": "loop"}, trace, loop, value=value)


class _QuasiLiveness(Simple):
    def set_tasks(self, in_doubt: bool) -> None:
        self._tasks = self._unseen = self._first_firings([(t,) for t in range(len(self.system.rules))])

    def _outcome(self) -> Answer:
        self._unseen = [task for task in self._unseen if not task.witness]
        if any(task.proof for task in self._unseen):
            return "fails"
        return "unknown" if self._unseen else "holds"

    def _known_so_far(self) -> str:
        return self.says.not_seen_to_fire(t for t, task in enumerate(self._tasks) if not task.witness)

    def _decided(self, budget: Budget) -> Verdict:
        if dead := {t: task.proof for t, task in enumerate(self._tasks) if task.proof}:
            first, *others = dead
            reason = self.says.dead([first], dead[first], others=others)
            return self._verdict(dead[first].method, reason, evidence=self._dead_event((first,), dead[first]))
        methods = sorted({task.witness.method for task in self._tasks if task.witness})
        evidence = {"kind": "firings", **firings_data(self.system, self._tasks)}
        return self._proved(Proof(series(methods) or "search", evidence))


class _Liveness(Simple):
    question: questions.Liveness

    def set_tasks(self, in_doubt: bool) -> None:
        events = self.question.events
        self._first = self._first_firings(events)
        self._task = self._hold(self.agenda.task(("live", events), LiveTask(events, self._first)))
        self._task.in_doubt |= in_doubt
        self._deadlock = None
        if in_doubt and events:
            self._deadlock = self._hold(self.agenda.reach_task(self.system.deadlock))

    def _death(self) -> Death | None:
        for event, first in zip(self._task.events, self._first, strict=True):
            if first.proof:
                return Death((), event, first.proof)
        if self._deadlock and self._deadlock.witness:
            return Death(self._deadlock.witness.trace, self._task.events[0], None)
        return self._task.death

    def _outcome(self) -> Answer:
        if self._task.proof:
            return "holds"
        return "fails" if self._death() or self._task.flaw else "unknown"

    def _decided(self, budget: Budget) -> Verdict:
        if self._task.proof:
            return self._proved(self._task.proof)
        if (death := self._death()) is None:
            flaw = self._task.flaw
            assert flaw
            return self._verdict(flaw.method, self.says.argument(flaw), evidence=flaw.evidence)
        trace, event, proof = earliest(self.agenda, death, budget) if death.trace else death
        if proof is None:
            reason = self.says.deadlock(self.system.after(trace), trace)
            return self._shown("deadlock", reason, {"kind": "deadlock"}, trace)
        return self._shown(
            proof.method, self.says.dead(event, proof, trace), self._dead_event(event, proof), trace
        )


class _Termination(Simple):
    question: questions.Termination

    def set_tasks(self, in_doubt: bool) -> None:
        self._task = self._hold(
            self.agenda.task("delay", LoopTask((), self.question.idle, self.question.waiting))
        )

    def _outcome(self) -> Answer:
        if self._task.proof:
            return "holds"
        return "fails" if self._task.lasso else "unknown"

    def _decided(self, budget: Budget) -> Verdict:
        if self._task.proof:
            return self._proved(self._task.proof)
        assert self._task.lasso
        return self._shown("search", self.says.delay(), {"kind": "loop"}, *self._task.lasso)


class _Cover(Simple):
    question: questions.Cover

    def set_tasks(self, in_doubt: bool) -> None:
        self._task = self._hold(
            self.agenda.task(("cover", self.question.side), CoverTask(self.question.side))
        )

    def _outcome(self) -> Answer:
        if self._task.proof is None:
            return "unknown"
        return "holds" if self._task.proof.evidence["kind"] == "cover" else "fails"

    def _decided(self, budget: Budget) -> Verdict:
        proof = self._task.proof
        assert proof
        return self._verdict(proof.method, self.says.cover(self.question, proof), evidence=proof.evidence)


class _WorkflowShape(Simple):
    def _outcome(self) -> Answer:
        return "fails"

    def _decided(self, budget: Budget) -> Verdict:
        reason = reasons.not_a_workflow_net(self.question.model.net)
        return self._verdict("structure", reason, evidence={"kind": "no workflow net"})


_KINDS: dict[type[Question], type[Simple]] = {
    questions.Reachability: _Reachability,
    questions.Bound: _Bound,
    questions.QuasiLiveness: _QuasiLiveness,
    questions.Liveness: _Liveness,
    questions.Termination: _Termination,
    questions.Temporal: Temporal,
    questions.Recurrence: Recurrence,
    questions.Cover: _Cover,
    questions.WorkflowShape: _WorkflowShape,
}
