"""All the wording of reasons. Methods return data, and it is put into words here, in the drawing's names."""

from collections.abc import Collection, Iterable, Sequence
from typing import Literal

from petri_tss.checker.facts import Fact
from petri_tss.checker.system import Nodes, Run, System
from petri_tss.checker.tasks import Proof
from petri_tss.net.model import Net
from petri_tss.net.nouns import nouns
from petri_tss.properties.conditions import Condition, grounds, negated
from petri_tss.properties.questions import Cover, Question
from petri_tss.wording import counted, listed, term_name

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
NOT_A_WORKFLOW_NET = (
    "This is not a workflow net, which has one place with no arc in, one place with no arc out, "
    "and every node on a path from the first to the second."
)
PRUNED = "This is about the whole unfolding, which is too large: raise --max-memory."
NOT_CONFIRMED = "A limit came before the evidence was re-checked; `verify` does that."
_EVERYWHERE = "At every reachable marking"
_MOST_TERMS = 8
_MOST_FACTS = 4
_MOST_VALUES = 6


class Reasons:
    """The sentences about one question. `system` is the one that its runs and proofs refer to."""

    def __init__(self, question: Question, system: System) -> None:
        self._question = question
        self._topic = question.topic
        self._names = question.subject.names
        self._system = system
        self._places = system.places

    def proved(self, proof: Proof) -> str:
        """That the question's answer is yes, or for `reachable` that it is no; and why."""
        scope = "Until then" if self._topic == "precedes" else _EVERYWHERE
        return f"{claim(self._question)} {self.argument(proof, scope)}"

    def reached(self, condition: Condition, end: Sequence[int], trace: Run) -> str:
        """What is special about the marking that a trace ends in."""
        if self._topic == "deadlock-free":
            return self.deadlock(end, trace)
        if self._topic in _REACHED:
            return _REACHED[self._topic].format(*self._names, marking=self._marking(end))
        places = list(dict.fromkeys(p for part in grounds(condition, end) for p, _ in part.terms))
        if not places:
            return "The marking makes no difference to the condition."
        if len(places) > _MOST_VALUES:
            places.sort(key=lambda p: not end[p])
        values = series([f"{_term(self._places, p)} = {end[p]}" for p in places], _MOST_VALUES)
        return f"This trace ends with {values}." if trace else f"The initial marking has {values}."

    def deadlock(self, end: Sequence[int], trace: Run) -> str:
        if self._topic in _LOST:
            return f"{self._lost(trace)} Nothing can fire with {self._marking(end)}."
        if trace:
            return f"Nothing can fire after this trace, which ends with {self._marking(end)}."
        return f"Nothing can fire at the start, with {self._marking(end)}."

    def dead(self, event: Iterable[int], proof: Proof, trace: Run = (), others: Sequence[int] = ()) -> str:
        """After the trace, the event can never fire. Nor can the `others`."""
        if self._topic in _LOST:
            opening = self._lost(trace)
        else:
            subject = _names(self._system.transitions, event) or self._names[0]
            opening = f"{'After this trace, ' if trace else ''}{subject} can never fire."
        reason = f"{opening} {self.argument(proof, 'From there on' if trace else _EVERYWHERE)}"
        return f"{reason} Nor can {_names(self._system.transitions, others, 'or')}." if others else reason

    def growth(self, places: Iterable[int]) -> str:
        return f"This loop can repeat for ever, and each round adds to {_names(self._places, places)}."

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
        return f"All transitions can fire, except perhaps {_names(self._system.transitions, transitions)}."

    def other_start(self, run: Run) -> str:
        """A trace that does not fire from the net's own marking."""
        steps = " ".join(self._system.transitions.names[t] for t in run) or "no step"
        start = self._marking(self._system.marking)
        return f"It starts with {start} alone, not from the net's marking: {steps}."

    def argument(self, proof: Proof, scope: str = _EVERYWHERE) -> str:
        """A proof in one or two sentences. `scope` says where its facts hold."""
        evidence = proof.evidence
        match evidence["kind"]:
            case "invariants" | "solver" if proof.facts:
                return f"{scope}, {_facts(proof.facts, self._places)}."
            case "invariants" | "solver":
                return "No marking at all could show otherwise."
            case "search" if self._topic == "no delay":
                markings = _every_marking(proof.count)
                return f"A search of {markings} of the net and its monitor finds no such loop."
            case "search":
                return f"A search of {_every_marking(proof.count)} shows it."
            case "stubborn search":
                return f"A search with stubborn sets shows it, in {counted(proof.count, 'marking')}."
            case "components":
                markings = counted(proof.count, "marking")
                return f"A search with stubborn sets, of {markings}, finds no point of no return."
            case "coverability":
                return (
                    "Working backwards, a run to the contrary would have to start above one of "
                    f"{counted(proof.count, 'least marking')}, and the initial marking is above none."
                )
            case "firings":
                return f"The evidence has a run to each, of at most {_steps(evidence['runs'])}."
            case "least markings":
                return self._least_markings(proof)
            case "undoing":
                return "Each firing can be undone, so the initial marking can always be reached again."
            case "draining":
                return self._draining(proof)
            case "ranking" if proof.nodes:
                falling = weighted_sum(proof.nodes, self._places)
                return f"Each other firing lowers {falling}, which cannot fall for ever."
            case "ranking":
                return "Nothing else can fire."
            case "siphons":
                return (
                    "The net is asymmetric-choice, and its siphons all hold a marked trap "
                    f"({counted(proof.count, 'minimal siphon')}), so Commoner's theorem applies."
                )
            case "unprotected siphon":
                return (
                    f"The net is free-choice, and the siphon of {_names(self._places, dict(proof.nodes))} "
                    "holds no marked trap, so by Commoner's theorem some transition can die."
                )
        raise AssertionError(f"no wording for evidence of the kind {evidence['kind']!r}")

    def cover(self, question: Cover, proof: Proof) -> str:
        nodes = self._places if question.side == "p" else self._system.transitions
        invariant = nouns(question.model.net).invariant(question.side).one
        named = _names(nodes, dict(proof.nodes), "or")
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
            _term(self._places, p) + (f" = {count}" if count > 1 else "")
            for p, count in enumerate(marking[: self._places.own])
            if count
        ]
        return f"tokens on {series(held)}" if held else "no token"

    def _least_markings(self, proof: Proof) -> str:
        starts = proof.evidence["starts"]
        opening = "Even from the empty marking,"
        if proof.facts:
            opening = (
                f"{_EVERYWHERE}, {_facts(proof.facts, self._places)}, which leaves "
                f"{counted(len(starts), 'least marking')}. From {'it' if len(starts) == 1 else 'each'},"
            )
        steps = _steps([run for start in starts for run in start["runs"]])
        return f"{opening} {steps} or fewer will do, and more tokens never disable a transition."

    def _draining(self, proof: Proof) -> str:
        assert proof.inner
        stops = "the initial marking"
        if proof.count == 1:
            stops += " or at a marking that leads back"
        elif proof.count:
            stops += f" or at one of {proof.count} markings that lead back there"
        why = self.argument(proof.inner)
        return f"Some transitions only drain tokens away, and can stop only at {stops}. {why}"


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
        sentences.append(f"Amounts are in tokens: {series(units, _MOST_FACTS)}.")
    return sentences


def series(phrases: Sequence[str], most: int = _MOST_TERMS, word: str = "and") -> str:
    """A list as a sentence has it.

    >>> series(["a", "b", "c"]), series(["a", "b", "c"], most=2)
    ('a, b and c', 'a, b and 1 more')
    """
    if len(phrases) < 2 or len(phrases) > most:
        return listed(phrases, most)
    return f"{', '.join(phrases[:-1])} {word} {phrases[-1]}"


def _names(nodes: Nodes, indices: Iterable[int], word: str = "and") -> str:
    return series([nodes.names[index] for index in indices], word=word)


def _term(nodes: Nodes, index: int) -> str:
    """A name as it stands in an equation. A monitor's has brackets of its own."""
    return term_name(nodes.names[index]) if index < nodes.own else nodes.names[index]


def _steps(runs: Iterable[Sequence[str]]) -> str:
    """The length of the longest run, with the firing that it leads to."""
    return counted(max(map(len, runs), default=0) + 1, "step")


def _every_marking(count: int) -> str:
    return "the only reachable marking" if count == 1 else f"all {count:,} reachable markings"


def weighted_sum(terms: Sequence[tuple[int, int]], nodes: Nodes) -> str:
    """A weighted sum, cut short in the middle if it is long."""
    parts = [
        f"{'+' if w > 0 else '-'} {'' if abs(w) == 1 else f'{abs(w)}*'}{_term(nodes, p)}" for p, w in terms
    ]
    if len(parts) > _MOST_TERMS:
        parts[_MOST_TERMS - 3 : -1] = [f"+ ... {len(parts) - _MOST_TERMS + 2:,} more ..."]
    return " ".join(parts).removeprefix("+ ")


def _fact(fact: Fact, places: Nodes) -> str:
    if fact.modulus == 2:
        return f"{weighted_sum(fact.terms, places)} is {'odd' if fact.bound else 'even'}"
    if fact.modulus:
        return f"{weighted_sum(fact.terms, places)} is {fact.bound} modulo {fact.modulus}"
    if fact.kind == "trap":
        return f"the trap {{{listed([places.names[p] for p, _ in fact.terms], _MOST_TERMS)}}} is marked"
    terms, bound, sign = fact.terms, fact.bound, ">="
    if fact.is_upper or (fact.kind == "invariant" and (bound, terms[-1][1]) < (0, 0)):
        terms, bound, sign = negated(terms), -bound, "<="
    if fact.kind == "invariant":
        sign = "="
    left = weighted_sum([(p, weight) for p, weight in terms if weight > 0], places) or "0"
    right = weighted_sum([(p, -weight) for p, weight in terms if weight < 0], places)
    if right and bound:
        right += f" {'+' if bound > 0 else '-'} {abs(bound)}"
    return f"{left} {sign} {right or bound}"


def _facts(facts: Sequence[Fact], places: Nodes) -> str:
    """The first few facts, as a clause. Those about a monitor alone are left out."""
    halves_as_one = (max(fact, fact.mirrored()) if fact.kind == "invariant" else fact for fact in facts)
    distinct = list(dict.fromkeys(halves_as_one))
    distinct = [fact for fact in distinct if fact.terms and fact.terms[0][0] < places.own] or distinct
    empty = sorted(fact.terms[0][0] for fact in distinct if fact.kind == "siphon")
    others = [fact for fact in distinct if fact.kind != "siphon"]
    clauses = [_fact(fact, places) for fact in others[:_MOST_FACTS]]
    if empty:
        clauses.append(f"{_names(places, empty)} {'is' if len(empty) == 1 else 'are'} empty")
    if len(others) > _MOST_FACTS:
        clauses.append(counted(len(others) - _MOST_FACTS, "more such fact holds", "more such facts hold"))
    return series(clauses)
