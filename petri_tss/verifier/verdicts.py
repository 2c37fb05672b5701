"""Checks that the evidence of one saved verdict answers the question that its property asks."""

import math
from functools import lru_cache

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.net import firing
from petri_tss.net.model import Marking
from petri_tss.properties.conditions import FALSE, all_of, at_least, total
from petri_tss.properties.formulas import is_met
from petri_tss.properties.monitors import Monitored, marked
from petri_tss.properties.questions import (
    Bound,
    Conjunction,
    Cover,
    Liveness,
    QuasiLiveness,
    Question,
    Reachability,
    Recurrence,
    Temporal,
    Termination,
    WorkflowShape,
)
from petri_tss.verifier import liveness, temporal
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.cover import check_cover
from petri_tss.verifier.evidence import Data, Rejected, entries, entry, read_marking, read_run, require, typed
from petri_tss.verifier.gaps import Gap
from petri_tss.verifier.lassos import Course
from petri_tss.verifier.rules import Rules
from petri_tss.verifier.runs import check_firings, gain_of_loop, replay
from petri_tss.verifier.search import StateSpace, explore
from petri_tss.verifier.unreachable import check_unreachable

MOST_MARKINGS = 100_000
_NETS_KEPT = 4


class Verifier:
    """Confirms verdicts on one net, and keeps what several of them can share.

    Its own search takes up to `most_markings`, for at most `seconds` and half of the time that is left.
    """

    def __init__(self, most_markings: int = MOST_MARKINGS, seconds: float = math.inf) -> None:
        self._most_markings = most_markings
        self._seconds = seconds
        self._rules = lru_cache(_NETS_KEPT)(lambda model: Rules(model.net))
        self._spaces: dict[tuple[Monitored, Marking], StateSpace] = {}

    def confirm(self, question: Question, saved: Data, budget: Budget) -> list[Gap]:
        """Raises `Rejected` unless the evidence supports the verdict and all that is shown with it.

        Returns the gaps that were too large to search. The verdict is right if their claims are.
        """
        budget.check()
        model = question.model
        audit = Audit(model, model.net, self._rules(model), budget, [])
        base_rules = self._rules(Monitored(model.base, model.base))
        audit.rules.budget = base_rules.budget = budget
        verdict = _Verdict(self, audit, base_rules, saved)
        verdict.check(question)
        return verdict.gaps_of_others + [gap for gap in audit.gaps if not self._close(audit, gap)]

    def _close(self, audit: Audit, gap: Gap) -> bool:
        has_monitor = len(gap.net.places) > len(audit.model.base.places)
        most = self._most_markings * (2 if has_monitor else 1)  # its token is on one of two places
        if gap.markings > most:
            return False
        share = audit.budget.share(0.5, seconds=self._seconds)
        if gap.kind == "temporal":
            return temporal.closes(audit, gap, most, share)
        key = audit.model, gap.net.marking
        try:
            if key not in self._spaces:
                if len(self._spaces) == _NETS_KEPT:
                    self._spaces.popitem()
                self._spaces[key] = StateSpace([], [])  # so that a search that is cut off is not begun again
                self._spaces[key] = explore(gap.net, audit.rules, most, share)
            return self._spaces[key].closes(gap, share)
        except LimitReached:
            return False  # the gap stays open, and the rest of the budget may close it


class _Verdict:
    """One saved verdict. Each of its runs, values and parts must be taken up by the check."""

    def __init__(self, verifier: Verifier, audit: Audit, base_rules: Rules, saved: Data) -> None:
        self.gaps_of_others: list[Gap] = []
        self._verifier = verifier
        self._audit = audit
        self._base_rules = base_rules
        self._saved = saved
        self._answer = saved.get("verdict")
        self._holds = self._answer == "holds"
        self._evidence: Data = entry(saved, "evidence", dict)
        self._kind = self._evidence.get("kind")
        self._unchecked = {key for key in ("trace", "loop", "value", "parts") if saved.get(key) is not None}

    def check(self, question: Question) -> None:
        require(self._answer in ("holds", "fails", "unknown"), "its verdict is not holds, fails or unknown")
        match question:
            case Conjunction() if self._evidence or self._answer != "unknown":
                self._parts(question)
            case _ if self._answer == "unknown":
                require(not self._evidence, "an unknown verdict has evidence")
            case _ if self._kind == "implied":
                self._implied(question)
            case Reachability() if self._holds == question.desired:
                self._witness(question)
            case Reachability():
                check_unreachable(self._audit, self._base_rules.condition(question.formula), self._evidence)
            case Bound():
                self._bound(question)
            case QuasiLiveness():
                self._quasi_liveness()
            case Liveness():
                self._liveness(question)
            case Termination():
                self._termination(question)
            case Temporal() if self._holds:
                temporal.check_temporal(self._audit, question.ltl, self._evidence)
            case Temporal():
                self._lasso(question)
            case Recurrence():
                there = self._audit if self._holds else self._audit.starting_at(self._end(self._trace()))
                temporal.check_recurrence(there, question.formula, self._holds, self._evidence)
            case Cover():
                check_cover(question, self._holds, self._evidence, self._audit.budget)
            case WorkflowShape():
                require(not self._holds and self._kind == "no workflow net", "the net is not a workflow net")
            case _:
                raise Rejected("there is no check for this kind of property")
        if self._unchecked:
            raise Rejected(f"the evidence does not account for its {min(self._unchecked)}")

    def _parts(self, question: Conjunction) -> None:
        self._take("parts")
        parts = entries(self._saved, "parts")
        asked = [part.subject.name for part in question.parts]
        matching = self._kind == "parts" and [part.get("property") for part in parts] == asked
        require(matching, "its parts are not those of the property")
        for part, saved in zip(question.parts, parts, strict=True):
            self._rests_on(part, saved)
        gravest = min((part["verdict"] for part in parts), key=("fails", "unknown", "holds").index)
        require(gravest == self._answer, "the verdict does not follow from its parts")
        failing = next((part for part in parts if part["verdict"] == "fails"), {})
        for key in ("trace", "loop"):
            require(self._take(key) == failing.get(key), f"its {key} is not that of the failing part")

    def _implied(self, question: Question) -> None:
        key = entry(self._evidence, "by", str)
        require(self._holds and key in question.implied_by, "what it proves does not imply the verdict")
        proof = {"verdict": "holds", "evidence": self._evidence.get("proof")}
        self._rests_on(question.implied_by[key], proof)

    def _rests_on(self, question: Question, saved: Data) -> None:
        self.gaps_of_others += self._verifier.confirm(question, saved, self._audit.budget)

    def _witness(self, question: Reachability) -> None:
        require(self._kind == "trace", "the evidence is not a trace")
        trace, formula = self._trace(), question.formula
        if question.offences:
            require(trace, "the trace is empty")
            formula = question.offences.get(trace.pop(), FALSE)
        end, base = self._end(trace), question.model.base
        met = is_met(formula, end, lambda t: firing.updates(base, end, t) is not None)
        require(met, "the trace does not end where it should")

    def _bound(self, question: Bound) -> None:
        value = self._take("value") if question.exact else None
        if self._kind == "loop":
            says_unbounded = self._holds and value == "unbounded" if question.exact else not self._holds
            require(says_unbounded, "a loop shows no bound")
            gain = gain_of_loop(self._audit, self._end(self._trace()), self._own_run(self._take("loop")))
            require(total(question.terms, gain) > 0, "the loop does not raise the sum")
            return
        require(self._kind == "ceiling" and self._holds, "the evidence shows no growth without end")
        most = entry(self._evidence, "at_most", int)
        if question.exact:
            require(entry(self._saved, "value", int) == most, "the evidence proves another value")
            reached = total(question.terms, self._end(self._trace()))
            require(reached == most, "the trace does not reach the value")
        higher = at_least(question.terms, most + 1)
        check_unreachable(self._audit, higher, entry(self._evidence, "proof", dict))

    def _quasi_liveness(self) -> None:
        net = self._audit.net
        events = [(t,) for t in range(len(net.transitions))]
        if self._holds:
            require(self._kind == "firings", "the evidence is not a list of runs")
            check_firings(self._audit, net.marking, self._evidence, events)
        else:
            liveness.check_dead_event(self._audit, events, self._evidence)

    def _liveness(self, question: Liveness) -> None:
        audit = self._audit
        if question.subject.kind == "leads to":
            # The prover sees these probes too, so each is held to the transition that it stands for.
            for probe, t in zip(question.events[0], question.subject.events[1], strict=False):
                same = audit.rules.enabled([probe]) == self._base_rules.enabled([t])
                require(same, f"the probe of {audit.name(t)} disagrees with the firing rule")
        if self._holds:
            liveness.check_live(audit, question.events, self._evidence)
        elif self._kind == "unprotected siphon":
            liveness.check_unprotected_siphon(audit, question.events, self._evidence)
        else:
            onwards = audit.starting_at(self._end(self._trace()))
            liveness.check_dead_event(onwards, question.events, self._evidence)

    def _termination(self, question: Termination) -> None:
        audit = self._audit
        if not self._holds:
            start = self._end(self._trace())
            require(self._kind == "loop" and start[question.waiting], "the trace leaves nothing awaited")
            gain_of_loop(audit, start, self._own_run(self._take("loop")))
        elif self._kind == "search":
            markings = entry(self._evidence, "markings", int)
            audit.gaps.append(Gap("loops", audit.net, markings=markings, waiting=question.waiting))
        else:
            # A sum with no negative weight cannot fall for ever.
            require(self._kind == "ranking", "the evidence is not a proof of termination")
            weights = audit.dense(read_marking(audit.net, self._evidence.get("weights")))
            blocked = typed(self._evidence.get("blocked", {}), dict, "its 'blocked'")
            for t, rule in enumerate(audit.rules.all):
                if audit.net.transitions[t] in blocked:
                    during_the_wait = all_of([marked(question.waiting), *rule.guard()])
                    check_unreachable(audit, during_the_wait, entry(blocked, audit.net.transitions[t], dict))
                elif not rule.is_impossible and question.idle not in rule.least:
                    falls = total(rule.greatest_changes().items(), weights) < 0
                    require(falls, f"{audit.name(t)} does not lower the sum")

    def _lasso(self, question: Temporal) -> None:
        loop = self._own_run(self._take("loop")) if self._kind == "loop" else []
        require(loop or self._kind == "deadlock", "the evidence is neither a loop nor a deadlock")
        Course(self._audit, question.ltl, self._trace(), loop).require_counterexample()

    def _take(self, key: str) -> object:
        self._unchecked.discard(key)
        return self._saved.get(key)

    def _own_run(self, ids: object) -> list[int]:
        """A run of the net's own transitions, with none of a monitor's."""
        return read_run(self._audit.model.base, ids)

    def _trace(self) -> list[int]:
        """It is in the evidence, and not shown, unless it starts at the net's own marking."""
        base = self._audit.model.base
        if self._audit.net.marking[: len(base.places)] == base.marking:
            return self._own_run(self._take("trace"))
        return self._own_run(self._evidence.get("trace"))

    def _end(self, trace: list[int]) -> list[int]:
        """Where a trace ends. The step that the evidence calls `watched` is fired as the monitor's copy."""
        if "watched" in self._evidence:
            step = entry(self._evidence, "watched", int)
            copies = {origin: t for t, origin in enumerate(self._audit.model.origins) if origin != t}
            require(0 <= step < len(trace) and trace[step] in copies, "the watched step is not of the event")
            trace[step] = copies[trace[step]]
        return replay(self._audit, self._audit.net.marking, trace)
