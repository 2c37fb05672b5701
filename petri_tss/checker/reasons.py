"""The wording of verdicts. Methods return data, and it is put into words here and in `arguments`."""

from collections.abc import Collection, Iterable, Sequence
from typing import Literal

from petri_tss.checker.arguments import EVERYWHERE, Arguments
from petri_tss.checker.phrases import (
    MOST_FACTS,
    MOST_VALUES,
    node_names,
    series,
    term,
    weighted_sum,
)
from petri_tss.checker.system import Run
from petri_tss.checker.tasks import Proof
from petri_tss.net.classes import workflow_flaws
from petri_tss.net.model import Net
from petri_tss.net.nouns import nouns
from petri_tss.properties.conditions import Condition, grounds
from petri_tss.properties.questions import Cover, Question
from petri_tss.wording import counted, listed

Setback = Literal["memory", "overflow"]
"""What ended one method while the others went on."""

# By topic. {0} and {1} are the names in the property.
_PROVED = {
    "always followed by": "Between two firings of {0} comes {1}, and {1} stays possible until it fires.",
    "never twice without": "{0} cannot fire again before {1} has.",
    "leads to": "Once {0} has fired, {1} stays possible.",
    "inevitably followed by": "After {0}, no run can stop or go on for ever without {1}.",
    "no stop": "The net cannot stop between {0} and {1}.",
    "no delay": "{1} cannot be put off for ever.",
    "precedes": "{1} cannot fire before {0} has.",
    "alternates with": "#{0} - #{1}, the difference of their firing counts, stays 0 or 1.",
    "live": "{0} can always fire again.",
    "progress": "Something can always fire.",
    "quasi-live": "Each transition can fire.",
    "deadlock-free": "Something can always fire.",
    "reversible": "The initial marking can always be reached again.",
    "always reachable": "From every reachable marking, one with {0} can be reached.",
    "safe": "No place ever holds more than one token.",
    "bounded by": "No place ever holds more than {0}.",
    "always": "The condition is never false.",
    "never": "The condition is never true.",
    "reachable": "The condition is never true.",
    "mutex": "No two of the places are ever marked together.",
    "sound": "Each case can complete, completion leaves no token behind, and each transition can fire.",
    "can complete": "{1} can always still be marked.",
    "completes properly": "When {1} is marked, no other token is left.",
}
_REACHED = {
    "never twice without": "This trace fires {0} twice with no {1} in between.",
    "no stop": "The net stops with {marking}, and {1} has not followed {0}.",
    "precedes": "This trace fires {1} before any {0}.",
    "alternates with": "The last step of this trace is out of turn.",
    "completes properly": "This trace marks {1} and ends with {marking}.",
}
_LOST = {
    "leads to": "{1} can never follow {0}.",
    "reversible": "the initial marking cannot be reached again.",
    "always reachable": "no marking with {0} can be reached.",
    "can complete": "{1} can never be marked.",
}
_STOPS = {
    "time": "Not decided in the time allowed: raise --timeout.",
    "memory": "Not decided in the memory allowed: raise --max-memory.",
    "cancelled": "The work was cancelled.",
    "exhausted": "No method could decide it.",
    "needless": "Left open, since another part fails.",
}
PRUNED = "This is about the whole unfolding, which is too large: raise --max-memory."
NOT_CONFIRMED = "A limit came before the evidence was re-checked; `verify` does that."


class Reasons(Arguments):
    """The sentences about one question. `system` is the one that its runs and proofs refer to."""

    def proved(self, proof: Proof) -> str:
        """That the question's answer is yes, or for `reachable` that it is no; and why."""
        scope = "Until then" if self._topic == "precedes" else EVERYWHERE
        return f"{claim(self._question)} {self.argument(proof, scope, self._step(proof))}"

    def reached(self, condition: Condition, end: Sequence[int], trace: Run) -> str:
        """What is special about the marking that a trace ends in."""
        if self._topic == "deadlock-free":
            return self.deadlock(end, trace)
        if self._topic in _REACHED:
            return _REACHED[self._topic].format(*self._names, marking=self._marking(end))
        places = list(dict.fromkeys(p for part in grounds(condition, end) for p, _ in part.terms))
        if not places:
            return "The marking makes no difference to the condition."
        if len(places) > MOST_VALUES:
            places.sort(key=lambda p: not end[p])
        values = series([f"{term(self._places, p)} = {end[p]}" for p in places], MOST_VALUES)
        return f"This trace ends with {values}." if trace else f"The initial marking has {values}."

    def deadlock(self, end: Sequence[int], trace: Run) -> str:
        if self._topic in _LOST:
            return f"{self._lost(trace)} Nothing can fire with {self._marking(end)}."
        if trace:
            return f"Nothing can fire after this trace, which ends with {self._marking(end)}."
        return f"Nothing can fire at the start, with {self._marking(end)}."

    def dead(self, event: Sequence[int], proof: Proof, trace: Run = (), others: Sequence[int] = ()) -> str:
        """After the trace, the event can never fire. Nor can the `others`."""
        if self._topic in _LOST:
            opening = self._lost(trace)
        else:
            subject = node_names(self._system.transitions, event) or self._names[0]
            opening = f"{'After this trace, ' if trace else ''}{subject} can never fire."
        scope = "From there on" if trace else EVERYWHERE
        reason = f"{opening} {self.argument(proof, scope, self._wanted(proof, event))}"
        return f"{reason} Nor can {node_names(self._system.transitions, others, 'or')}." if others else reason

    def growth(self, places: Iterable[int]) -> str:
        return f"This loop can repeat for ever, and each round adds to {node_names(self._places, places)}."

    def delay(self) -> str:
        return "After {}, this loop can repeat for ever with no {}.".format(*self._names)

    def ceiling(self, value: int, proof: Proof) -> str:
        holder = series(self._names) or "The net"
        verb = "together never hold" if len(self._names) > 1 else "never holds"
        return f"{holder} {verb} more than {counted(value, 'token')}. {self.argument(proof)}"

    def maximum(self, value: int, proof: Proof, trace: Run) -> str:
        opening = "This trace reaches" if trace else "The initial marking has"
        return f"{opening} {value:,}, and no run gets higher. {self.argument(proof)}"

    def at_least(self, value: int) -> str:
        return f"It reaches at least {value:,}."

    def not_seen_to_fire(self, transitions: Iterable[int]) -> str:
        return (
            f"All transitions can fire, except perhaps {node_names(self._system.transitions, transitions)}."
        )

    def other_start(self, run: Run) -> str:
        """A trace that does not fire from the net's own marking."""
        steps = " ".join(self._system.transitions.names[t] for t in run) or "no step"
        start = self._marking(self._system.marking)
        return f"It starts with {start} alone, not from the net's marking: {steps}."

    def cover(self, question: Cover, proof: Proof) -> str:
        nodes = self._places if question.side == "p" else self._system.transitions
        invariant = nouns(question.model.net).invariant(question.side).one
        named = node_names(nodes, dict(proof.nodes), "or")
        match proof.evidence["kind"]:
            case "reset place":
                return f"{named} is reset, so it is in no {invariant}."
            case "blocked reaction":
                return f"{named} is blocked, so it is in no {invariant}."
            case "imbalance":
                return f"No {invariant} has {named}."
        everything = weighted_sum(proof.nodes, nodes) or "0"
        if question.side == "p":
            return f"No firing changes {everything}."
        return f"Together, {everything} change nothing."

    def _lost(self, trace: Run) -> str:
        when = "After this trace" if trace else "From the start"
        return f"{when}, {_LOST[self._topic].format(*self._names)}"

    def _marking(self, marking: Sequence[int]) -> str:
        held = [
            term(self._places, p) + (f" = {count}" if count > 1 else "")
            for p, count in enumerate(marking[: self._places.own])
            if count
        ]
        return f"tokens on {series(held)}" if held else "no token"


def claim(question: Question) -> str:
    """What a proof of the question shows."""
    return _PROVED[question.topic].format(*question.subject.names or ["Each transition"])


def undecided(stop: str, setbacks: Collection[Setback] = (), tried: Sequence[str] = ()) -> str:
    """Why the work ended, and what was tried until then."""
    sentences = [_STOPS["memory" if "memory" in setbacks and stop == "exhausted" else stop]]
    if "memory" in setbacks and stop == "time":
        sentences.append("A search ran short of memory too: raise --max-memory.")
    if "overflow" in setbacks:
        sentences.append("Some numbers are too large for a linear program.")
    if tried:
        sentences.append(f"Tried {series(tried, len(tried))}.")
    return " ".join(sentences)


def not_a_workflow_net(net: Net) -> str:
    return (
        f"This is not a workflow net: {'; '.join(workflow_flaws(net))}. "
        "A workflow net has one source, one sink, and every node on a path between them."
    )


def marking_set_aside(question: Question) -> str:
    """That the question starts from another marking than the net's own, as soundness does; or ""."""
    base, marking = question.model.base, question.model.net.marking
    if marking[: len(base.places)] == base.marking:
        return ""
    start = f"one token on {base.place_names[marking.index(1)]}"
    return f"The net's own marking is set aside: a case starts with {start}."


def not_loaded(stop: str) -> str:
    return f"The net was not loaded. {undecided(stop)}"


def rejected(method: str, answer: str, complaint: str) -> str:
    return (
        f"The method '{method}' answered '{answer}', but the verifier rejects its evidence: {complaint}. "
        "This is a fault of petri-tss; please report it."
    )


def a_reading_is_open(ambiguities: Sequence[str], reason: str) -> str:
    return f"Not both readings were decided; --names picks one: {listed(ambiguities, 3)}. {reason}"


def read_by_id(ambiguities: Sequence[str]) -> str:
    return f"The property was read by id: {listed(ambiguities, 3)}."


def caveats(net: Net) -> list[str]:
    """What every verdict on this net must say about it."""
    sentences = []
    if net.omitted:
        sentences.append(f"This is the net without its {series(net.omitted)}.")
    scales = enumerate(net.reactions.scales if net.reactions else ())
    if units := [f"{scale:,} to one unit of {net.place_names[p]}" for p, scale in scales if scale != 1]:
        sentences.append(f"Amounts are in tokens: {series(units, MOST_FACTS)}.")
    return sentences
