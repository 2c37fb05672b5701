"""For each kind of question: the tasks that it sets, and the verdict that their outcome makes."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker import sentences
from petri_tss.checker.inquiries import Implied, Inquiry, Parts
from petri_tss.checker.phrases import EVERYWHERE, marking_text, names, series
from petri_tss.checker.results import Answer, Verdict
from petri_tss.checker.shortening import earliest, shortened
from petri_tss.checker.system import Event, Run, System
from petri_tss.checker.tasks import (
    Bench,
    CoverTask,
    Death,
    Goal,
    Kind,
    LiveTask,
    LoopTask,
    Proof,
    Task,
    Witness,
    firings_data,
)
from petri_tss.net.model import Net
from petri_tss.properties.claims import (
    Claim,
    Conjunction,
    Covered,
    Firable,
    Liveness,
    Maximum,
    Reach,
    Termination,
    WorkflowShape,
)
from petri_tss.properties.conditions import AtLeast, Condition, is_true
from petri_tss.wording import counted


class Workshop:
    """The benches of one net: its own, and one for each monitor."""

    def __init__(self, net: Net, system: System) -> None:
        self._net = net
        self._system = system
        self.benches = {system: Bench(system, net)}

    def inquiry(self, claim: Claim, *, in_doubt: bool = True) -> Inquiry:
        """Sets the tasks of a claim. If it is not `in_doubt`, only a proof of it is of any use."""
        stronger = {key: self.inquiry(other, in_doubt=False) for key, other in claim.implied_by.items()}
        question = claim.question
        if isinstance(question, Conjunction):
            return Parts(claim, [self.inquiry(part) for part in question.parts])
        system = self._system if isinstance(question, Covered | WorkflowShape) else question.system
        setting = claim, self._net, self.benches.setdefault(system, Bench(system))
        own: Inquiry
        match question:
            case Reach():
                own = _Reach(*setting, question)
            case Maximum():
                own = _Maximum(*setting, question)
            case Firable():
                own = _Firable(*setting)
            case Liveness():
                own = _Liveness(*setting, question, in_doubt)
            case Termination():
                own = _Termination(*setting, question)
            case Covered():
                own = _Covered(*setting, question)
            case WorkflowShape():
                own = _NoWorkflow(*setting)
        return Implied(own, stronger) if stronger else own


class _OnBench(Inquiry):
    def __init__(self, claim: Claim, net: Net, bench: Bench) -> None:
        super().__init__(claim)
        self.net = net
        self.bench = bench
        self.system = bench.system
        self._held: list[Task] = []
        self._kinds: set[type[Task]] = set()
        self._answer: Answer = "unknown"
        self._seen = -1

    @abstractmethod
    def _outcome(self) -> Answer: ...

    @abstractmethod
    def _decided(self, budget: Budget) -> Verdict: ...

    def answer(self) -> Answer:
        if self._answer == "unknown" and self._seen != self.bench.progress:
            self._seen = self.bench.progress
            self._answer = self._outcome()
            if self._answer != "unknown":
                self.release()
        return self._answer

    def release(self) -> None:
        self.bench.release(self._held)
        self._held = []

    def verdict(self, stop: str, budget: Budget) -> Verdict:
        if self.answer() != "unknown":
            return self._decided(budget)
        tried = [name for name, kind in self.bench.tried.items() if kind in self._kinds]
        reason = self._known_so_far() + sentences.undecided(stop, self.bench.short_of_memory, tried)
        return self._verdict("unknown", "none", reason)

    def _known_so_far(self) -> str:
        return ""

    def _hold(self, task: Kind) -> Kind:
        self._held.append(task)
        self._kinds.add(type(task))
        return task

    def _first_firings(self, events: Sequence[Event]) -> list[Goal]:
        return [
            self._hold(self.bench.goal(self.system.enabled(event), minor=len(events) > 1)) for event in events
        ]

    def _proved(self, proof: Proof) -> Verdict:
        reason = f"{sentences.proved(self.claim)} {proof.reason}"
        if self.claim.topic == "precedes":
            reason = reason.replace(EVERYWHERE, "Until then")
        return self._verdict(self._answer, proof.method, reason, evidence=proof.evidence)

    def _short(self, witness: Witness, condition: Condition, budget: Budget) -> Run:
        if witness.method == "search":
            return witness.trace
        return shortened(self.bench, witness.trace, condition, budget)

    def _shown(
        self, method: str, reason: str, trace: Run, loop: Run | None = None, **details: Any
    ) -> Verdict:
        """A verdict with runs in the net's own ids. The evidence says which step a monitor watched."""
        evidence = details.pop("evidence", {"kind": "trace" if loop is None else "loop"})
        origins = self.system.origins
        run = [t for t in trace if origins[t] is not None]
        for step in (step for step, t in enumerate(run) if origins[t] != t):
            evidence["watched"] = step

        def ids(steps: Run) -> tuple[str, ...]:
            return tuple(self.net.transitions[origin] for t in steps if (origin := origins[t]) is not None)

        if self.system.marking[: len(self.net.places)] != self.net.marking:
            evidence["trace"] = list(ids(run))  # it does not fire from the net's own marking
            start = marking_text(self.system.marking, self.system.places)
            steps = " ".join(self.system.transitions.names[t] for t in run)
            reason += f" It starts with {start} alone, not from the net's marking: {steps or 'no step'}."
            return self._verdict(self._answer, method, reason, evidence=evidence)
        details |= {"trace": ids(run), "loop": None if loop is None else ids(loop), "evidence": evidence}
        return self._verdict(self._answer, method, reason, **details)

    def _dead_event(self, event: Event, proof: Proof) -> dict[str, Any]:
        ids = [self.system.transitions.ids[t] for t in event]
        return {"kind": "dead event", "event": ids, "proof": proof.evidence}


class _Reach(_OnBench):
    def __init__(self, claim: Claim, net: Net, bench: Bench, question: Reach) -> None:
        super().__init__(claim, net, bench)
        self._question = question
        self._goal = self._hold(bench.goal(question.condition))

    def _outcome(self) -> Answer:
        if not (self._goal.witness or self._goal.proof):
            return "unknown"
        return "holds" if bool(self._goal.witness) == self._question.desired else "fails"

    def _decided(self, budget: Budget) -> Verdict:
        goal = self._goal
        if goal.proof:
            return self._proved(goal.proof)
        assert goal.witness
        trace = self._short(goal.witness, goal.condition, budget)
        end = self.system.after(trace)
        offences = [t for t, when in self._question.offences.items() if is_true(when, end)]
        trace = [*trace, *offences[:1]]
        reason = sentences.reached(self.claim, self.system, end, len(self.net.places), len(trace))
        return self._shown(goal.witness.method, reason, trace)


class _Maximum(_OnBench):
    def __init__(self, claim: Claim, net: Net, bench: Bench, question: Maximum) -> None:
        super().__init__(claim, net, bench)
        self._question = question
        self._goal = self._hold(bench.rising_goal(question.terms, question.exact))
        self._pump = self._hold(bench.task(("pump", question.terms), LoopTask(question.terms)))

    def _outcome(self) -> Answer:
        if self._pump.lasso and not self._question.exact:
            return "fails"
        return "holds" if self._goal.proof or self._pump.lasso else "unknown"

    def _known_so_far(self) -> str:
        return f"It reaches at least {self._goal.value:,}. " if self._question.exact else ""

    def _decided(self, budget: Budget) -> Verdict:
        goal, exact = self._goal, self._question.exact
        if self._pump.lasso:
            trace, loop = self._pump.lasso
            ends = zip(self.system.after(trace), self.system.after([*trace, *loop]), strict=True)
            growing = names(
                self.system.places, (p for p, (before, after) in enumerate(ends) if after > before)
            )
            reason = f"This loop can repeat for ever, and each round adds to {growing}."
            return self._shown("pumping", reason, trace, loop, value="unbounded" if exact else None)
        assert goal.proof
        assert goal.witness
        evidence = {"kind": "ceiling", "at_most": goal.value, "proof": goal.proof.evidence}
        if not exact:
            reason = f"The net never holds more than {counted(goal.value, 'token')}. {goal.proof.reason}"
            return self._verdict("holds", goal.proof.method, reason, evidence=evidence)
        trace = self._short(goal.witness, AtLeast(self._question.terms, goal.value), budget)
        opening = "This trace reaches" if trace else "The initial marking has"
        reason = f"{opening} {goal.value:,}, and no run gets higher. {goal.proof.reason}"
        return self._shown(goal.proof.method, reason, trace, value=goal.value, evidence=evidence)


class _Firable(_OnBench):
    def __init__(self, claim: Claim, net: Net, bench: Bench) -> None:
        super().__init__(claim, net, bench)
        self._goals = self._unseen = self._first_firings([(t,) for t in range(len(self.system.rules))])

    def _outcome(self) -> Answer:
        self._unseen = [goal for goal in self._unseen if not goal.witness]
        if any(goal.proof for goal in self._unseen):
            return "fails"
        return "unknown" if self._unseen else "holds"

    def _known_so_far(self) -> str:
        unseen = (t for t, goal in enumerate(self._goals) if not goal.witness)
        return f"All transitions can fire, except perhaps {names(self.system.transitions, unseen)}. "

    def _decided(self, budget: Budget) -> Verdict:
        dead = {t: goal.proof for t, goal in enumerate(self._goals) if goal.proof}
        for t, proof in dead.items():
            others = (
                f" Nor can {names(self.system.transitions, list(dead)[1:], 'or')}." if len(dead) > 1 else ""
            )
            reason = f"{self.system.transitions.names[t]} can never fire. {proof.reason}{others}"
            return self._verdict("fails", proof.method, reason, evidence=self._dead_event((t,), proof))
        evidence = firings_data(self.system, self._goals)
        longest = max(map(len, evidence["runs"]), default=0) + 1
        method = series(sorted({goal.witness.method for goal in self._goals if goal.witness})) or "search"
        reason = f"The evidence has a run to each, of at most {counted(longest, 'step')}."
        return self._proved(Proof(method, reason, {"kind": "firings", **evidence}))


class _Liveness(_OnBench):
    def __init__(self, claim: Claim, net: Net, bench: Bench, question: Liveness, in_doubt: bool) -> None:
        super().__init__(claim, net, bench)
        events = question.events
        self._first = self._first_firings(events)
        self._task = self._hold(bench.task(("live", events), LiveTask(events, self._first)))
        self._task.in_doubt |= in_doubt
        self._deadlock = self._hold(bench.goal(self.system.deadlock)) if in_doubt and events else None

    def _death(self) -> Death | None:
        for event, goal in zip(self._task.events, self._first, strict=True):
            if goal.proof:
                return Death((), event, goal.proof)
        if self._deadlock and self._deadlock.witness:
            return Death(self._deadlock.witness.trace, self._task.events[0], None)
        return self._task.death

    def _outcome(self) -> Answer:
        return "holds" if self._task.proof else "fails" if self._death() or self._task.flaw else "unknown"

    def _decided(self, budget: Budget) -> Verdict:
        if self._task.proof:
            return self._proved(self._task.proof)
        if (death := self._death()) is None:
            flaw = self._task.flaw
            assert flaw
            return self._verdict("fails", flaw.method, flaw.reason, evidence=flaw.evidence)
        trace, event, proof = earliest(self.bench, death, budget) if death.trace else death
        if proof is None:
            end = self.system.after(trace)[: len(self.net.places)]
            reason = sentences.stuck(self.claim, marking_text(end, self.system.places), len(trace))
            return self._shown("deadlock", reason, trace, evidence={"kind": "deadlock"})
        onwards = proof.reason.replace(EVERYWHERE, "From there on") if trace else proof.reason
        reason = f"{sentences.dead(self.claim, self.system, event, len(trace))} {onwards}"
        return self._shown(proof.method, reason, trace, evidence=self._dead_event(event, proof))


class _Termination(_OnBench):
    def __init__(self, claim: Claim, net: Net, bench: Bench, question: Termination) -> None:
        super().__init__(claim, net, bench)
        self._task = self._hold(bench.task("delay", LoopTask((), question.idle, question.waiting)))

    def _outcome(self) -> Answer:
        return "holds" if self._task.proof else "fails" if self._task.lasso else "unknown"

    def _decided(self, budget: Budget) -> Verdict:
        if self._task.proof:
            return self._proved(self._task.proof)
        assert self._task.lasso
        cause, effect = self.claim.subject.names
        reason = f"After {cause}, this loop can repeat for ever with no {effect}."
        return self._shown("search", reason, *self._task.lasso)


class _Covered(_OnBench):
    def __init__(self, claim: Claim, net: Net, bench: Bench, question: Covered) -> None:
        super().__init__(claim, net, bench)
        self._task = self._hold(bench.task(question, CoverTask(question.side)))

    def _outcome(self) -> Answer:
        return "unknown" if self._task.proof is None else "holds" if self._task.covered else "fails"

    def _decided(self, budget: Budget) -> Verdict:
        proof = self._task.proof
        assert proof
        return self._verdict(self._answer, proof.method, proof.reason, evidence=proof.evidence)


class _NoWorkflow(_OnBench):
    def _outcome(self) -> Answer:
        return "fails"

    def _decided(self, budget: Budget) -> Verdict:
        reason = (
            "This is not a workflow net, which has one place with no arc in, one place with no arc out, "
            "and every node on a path from the first to the second."
        )
        return self._verdict("fails", "structure", reason, evidence={"kind": "no workflow net"})
