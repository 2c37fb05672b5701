"""Checks that the evidence of one saved verdict answers the question that its property asks."""

from petri_tss.budget import Budget
from petri_tss.checker.results import Answer, combined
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
)
from petri_tss.properties.conditions import FALSE, at_least, is_true, total
from petri_tss.tss.matrix import dense
from petri_tss.verifier import liveness, repeating
from petri_tss.verifier.reading import (
    Audit,
    Data,
    Rejected,
    Repeats,
    entries,
    entry,
    indexed,
    require,
)
from petri_tss.verifier.runs import check_firings, end_of_trace, gain_of_loop, own_run
from petri_tss.verifier.unreachable import check_unreachable

_ANSWERS: tuple[Answer, ...] = ("holds", "fails", "unknown")
_CLAIMS = ("trace", "loop", "value", "parts")


def check_verdict(net: Net, claim: Claim, saved: Data, budget: Budget, repeats: Repeats) -> None:
    """Raises `Rejected` unless the evidence supports the verdict and everything shown with it."""
    _Verdict(net, claim, saved, budget, repeats).check()


def answer_of(saved: Data) -> Answer:
    for answer in _ANSWERS:
        if saved.get("verdict") == answer:
            return answer
    raise Rejected("its verdict is none of holds, fails and unknown")


class _Verdict:
    def __init__(self, net: Net, claim: Claim, saved: Data, budget: Budget, repeats: Repeats) -> None:
        self._net = net
        self._claim = claim
        self._saved = saved
        self._budget = budget
        self._repeats = repeats
        self._holds = answer_of(saved) == "holds"
        self._evidence: Data = entry(saved, "evidence", dict)
        self._kind = self._evidence.get("kind")
        self._unchecked = {key for key in _CLAIMS if saved.get(key) is not None}

    def check(self) -> None:
        question = self._claim.question
        if answer_of(self._saved) == "unknown" and not self._evidence:
            pass  # it claims nothing
        elif isinstance(question, Conjunction):
            self._parts(question)
        elif answer_of(self._saved) == "unknown":
            raise Rejected("an unknown verdict has evidence")
        elif self._kind == "implied":
            stronger = self._claim.implied_by.get(entry(self._evidence, "by", str))
            if stronger is None or not self._holds:
                raise Rejected("the evidence proves something that does not imply the verdict")
            proof = {"verdict": "holds", "evidence": self._evidence.get("proof")}
            check_verdict(self._net, stronger, proof, self._budget, self._repeats)
        elif isinstance(question, Covered):
            self._cover(question)
        elif isinstance(question, Reach | Maximum | Firable | Liveness | Termination):
            self._behaviour(Audit(question.system, self._budget, self._repeats), question)
        else:
            require(not self._holds and self._kind == "no workflow net", "the net is not a workflow net")
        for key in self._unchecked:
            raise Rejected(f"the evidence does not account for its {key}")

    def _take(self, key: str) -> object:
        self._unchecked.discard(key)
        return self._saved.get(key)

    def _trace(self, audit: Audit) -> list[int]:
        own_start = audit.system.marking[: len(self._net.places)] == self._net.marking
        return own_run(audit, self._take("trace") if own_start else self._evidence.get("trace"))

    def _end(self, audit: Audit) -> list[int]:
        return end_of_trace(audit, self._trace(audit), self._evidence)

    def _parts(self, question: Conjunction) -> None:
        self._take("parts")
        parts, answer = entries(self._saved, "parts"), answer_of(self._saved)
        asked = [part.subject.name for part in question.parts]
        require(
            self._kind == "parts" and [part.get("property") for part in parts] == asked,
            "its parts are not those of the property",
        )
        require(combined(map(answer_of, parts)) == answer, "the verdict does not follow from its parts")
        for claim, part in zip(question.parts, parts, strict=True):
            check_verdict(self._net, claim, part, self._budget, self._repeats)
        failing = next((part for part in parts if answer_of(part) == "fails"), {})
        for key in ("trace", "loop"):
            require(self._take(key) == failing.get(key), f"its {key} is not that of the failing part")

    def _behaviour(self, audit: Audit, question: Reach | Maximum | Firable | Liveness | Termination) -> None:
        evidence = self._evidence
        match question:
            case Reach() if self._holds == question.desired:
                self._witness(audit, question)
            case Reach():
                check_unreachable(audit, question.condition, evidence)
            case Maximum():
                self._maximum(audit, question)
            case Firable():
                events = [(t,) for t in range(len(audit.system.rules))]
                if self._holds:
                    require(self._kind == "firings", "the evidence is not a list of runs")
                    check_firings(audit, audit.system.marking, evidence, events)
                else:
                    liveness.check_dead_event(audit, events, evidence)
            case Liveness() if self._holds:
                liveness.check_live(audit, self._net, question.events, evidence)
            case Liveness() if self._kind == "unprotected siphon":
                liveness.check_unprotected_siphon(audit, self._net, question.events, evidence)
            case Liveness():
                liveness.check_dead_event(audit.starting_at(self._end(audit)), question.events, evidence)
            case Termination():
                self._termination(audit, question)

    def _witness(self, audit: Audit, question: Reach) -> None:
        require(self._kind == "trace", "the evidence is not a trace")
        trace, condition = self._trace(audit), question.condition
        if question.offences:
            condition = question.offences.get(trace.pop(), FALSE) if trace else FALSE
        end = end_of_trace(audit, trace, self._evidence)
        require(is_true(condition, end), "the trace does not end where it should")

    def _maximum(self, audit: Audit, question: Maximum) -> None:
        value = self._take("value") if question.exact else None
        if self._kind == "loop":
            claimed = self._holds and value == "unbounded" if question.exact else not self._holds
            require(claimed, "a loop shows no bound")
            gain = gain_of_loop(audit, self._end(audit), self._take("loop"))
            return require(total(question.terms, gain) > 0, "the loop does not raise the sum")
        require(self._kind == "ceiling" and self._holds, "the evidence shows no growth without end")
        most = entry(self._evidence, "at_most", int)
        if question.exact:
            require(
                entry(self._saved, "value", int) == most, "the value is not the one that the evidence proves"
            )
            require(total(question.terms, self._end(audit)) == most, "the trace does not reach the value")
        return check_unreachable(
            audit, at_least(question.terms, most + 1), entry(self._evidence, "proof", dict)
        )

    def _termination(self, audit: Audit, question: Termination) -> None:
        if not self._holds:
            start = self._end(audit)
            require(self._kind == "loop" and start[question.waiting], "the trace leaves nothing awaited")
            gain_of_loop(audit, start, self._take("loop"))
        elif self._kind == "search":
            repeating.loops(audit, question.waiting, entry(self._evidence, "markings", int))
        else:
            require(self._kind == "ranking", "the evidence is not a proof of termination")
            weights = dense(audit.marking(self._evidence.get("weights")), len(audit.system.marking))
            for name, rule in zip(audit.system.transitions.ids, audit.system.rules, strict=True):
                blocked = question.idle in dict(rule.needs)
                require(blocked or total(rule.effect(), weights) < 0, f"{name} does not lower the sum")

    def _cover(self, question: Covered) -> None:
        net = self._net
        if question.side == "p" and net.reset_places:
            place = net.place_index.get(entry(self._evidence, "place", str))
            shown = self._kind == "reset place" and place in net.reset_places
            return require(shown and not self._holds, "a place that is reset is in no invariant")
        require(
            self._kind == ("cover" if self._holds else "imbalance"), "the evidence is not about this verdict"
        )
        # A cover weights the side asked about. An imbalance weights the other one (Stiemke's lemma).
        on_places = self._holds == (question.side == "p")
        index, matrix = (net.place_index, net.effects) if on_places else (net.transition_index, net.incidence)
        weights = dense(indexed(entry(self._evidence, "weights", dict), index, "node"), len(index))
        sums = [total(row, weights) for row in matrix.rows]
        if self._holds:
            return require(
                min(weights, default=1) > 0 and not any(sums), "the weights are no invariant of all nodes"
            )
        return require(any(sums) and min(sums) >= 0, "the weights show no imbalance")
