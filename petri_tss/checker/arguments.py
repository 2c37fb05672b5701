"""Proofs in words: for each kind of evidence, what it rests on and the step that settles the question."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from petri_tss.checker.facts import Fact
from petri_tss.checker.phrases import (
    MOST_FACTS,
    MOST_TERMS,
    MOST_VALUES,
    fact_text,
    facts_text,
    node_names,
    series,
    term,
    weighted_sum,
)
from petri_tss.checker.system import NEVER, System
from petri_tss.checker.tasks import Proof
from petri_tss.properties.conditions import AtLeast
from petri_tss.properties.formulas import Enabled, Formula
from petri_tss.properties.questions import Bound, Question, Reachability
from petri_tss.tss.matrix import SparseVector
from petri_tss.wording import counted, listed

EVERYWHERE = "At every reachable marking"
_ONE_ORDER = "Where firings do not affect each other, it tries only one of their orders."
_MOST_CASES = 2
_MOST_COMPARED = 200


class Arguments:
    """The proofs about one question. `system` is the one that they refer to."""

    def __init__(self, question: Question, system: System) -> None:
        self._question = question
        self._topic = question.topic
        self._names = question.subject.names
        self._system = system
        self._places = system.places

    def argument(self, proof: Proof, scope: str = EVERYWHERE, step: str = "") -> str:
        """A proof in a few sentences. `scope` says where its facts hold, and `step` how they settle it."""
        evidence = proof.evidence
        match evidence["kind"]:
            case "invariants" | "solver" if proof.facts:
                return (
                    f"{scope}, {facts_text(proof.facts, self._places)}. {step or self._cases(proof)}".rstrip()
                )
            case "invariants" | "solver":
                return f"No marking at all could show otherwise. {step}".rstrip()
            case "search" if self._topic == "no delay":
                markings = _every_marking(proof.count)
                return f"A search of {markings} finds no loop that puts it off."
            case "search":
                return f"A search of {_every_marking(proof.count)} finds no exception."
            case "stubborn search":
                return f"A search of {counted(proof.count, 'marking')} finds no exception. {_ONE_ORDER}"
            case "components":
                markings = counted(proof.count, "marking")
                return f"A search of {markings} finds no point of no return. {_ONE_ORDER}"
            case "coverability" if proof.count:
                given = f"{scope}, {facts_text(proof.facts, self._places)}. " if proof.facts else ""
                return (
                    f"{given}Working backwards, a run to the contrary would have to start with at least "
                    f"{self._markings(evidence['markings'])}, and this one does not."
                )
            case "coverability":
                return self.argument(replace(proof, evidence={"kind": "invariants"}), scope, step)
            case "firings":
                return f"The evidence has a run to each, of at most {_steps(evidence['runs'])}."
            case "least markings":
                return self._least_markings(proof)
            case "undoing":
                return self._undoing(evidence["undo"])
            case "draining":
                return self._draining(proof)
            case "ranking":
                return self._ranking(proof)
            case "siphons":
                return (
                    "In a net of this shape (asymmetric choice), a transition dies only if some set of "
                    "places runs empty for good. Each set that could not be refilled holds a part that never "
                    "loses its last token (Commoner's theorem)."
                )
            case "unprotected siphon":
                return (
                    f"Once empty, {{{listed([self._places.names[p] for p, _ in proof.nodes], MOST_TERMS)}}} "
                    "cannot be refilled, and no part of it is sure to keep a token. The net is free-choice, "
                    "so some transition can die (Commoner's theorem)."
                )
        raise AssertionError(f"no wording for evidence of the kind {evidence['kind']!r}")

    def _markings(self, markings: Sequence[Mapping[str, int]]) -> str:
        """Markings from the evidence, as alternatives."""
        shown = []
        for tokens in markings[:MOST_FACTS]:
            held = [f"{f'{n}*' if n > 1 else ''}{term(self._places, p)}" for p, n in self._terms(tokens)]
            shown.append(f"{{{listed(held, MOST_VALUES)}}}")
        if len(markings) > len(shown):
            shown.append(counted(len(markings) - len(shown), "other"))
        return series(shown, word="or")

    def _terms(self, weights: Mapping[str, int]) -> SparseVector:
        return tuple((self._place_index[id], weight) for id, weight in weights.items())

    @cached_property
    def _place_index(self) -> Mapping[str, int]:
        return {id: p for p, id in enumerate(self._places.ids)}

    def _run(self, ids: Sequence[str]) -> str:
        nodes = self._system.transitions
        steps = [nodes.names[nodes.ids.index(id)] for id in ids[:MOST_TERMS]]
        return " ".join(steps) + (" ..." if len(ids) > len(steps) else "")

    def _step(self, proof: Proof) -> str:
        """How the facts settle the question itself, where their cases would not say it as well."""
        step = ""
        if self._topic in ("safe", "bounded by") and proof.facts and not proof.evidence.get("steps"):
            step = "That caps every place."
        elif isinstance(self._question, Reachability):
            atoms = [atom for atom in _atoms(self._question.formula) if isinstance(atom, Enabled)]
            step = self._enough(proof, {t for atom in atoms if not atom.truth for t in atom.event})
            step = step or self._wanted(proof, {t for atom in atoms if atom.truth for t in atom.event})
        return step

    def _cases(self, proof: Proof) -> str:
        """What the facts contradict."""
        if proof.evidence["kind"] == "solver":
            return "A solver finds no exception among the markings that this allows."
        steps = [step for step in proof.evidence.get("steps", ()) if step["assume"]]
        cases = [step["assume"] for step in [step for step in steps if "add" in step] or steps]
        if not cases:
            return self._caps(proof)
        if any(len(case) > MOST_FACTS for case in cases[:_MOST_CASES]):
            return "That leaves no exception."
        shown = [" with ".join(map(self._inequality, case)) for case in cases[:_MOST_CASES]]
        return f"That rules out {_sentence(shown, more=len(cases) > len(shown))}"

    def _caps(self, proof: Proof) -> str:
        """The most tokens that the facts allow on the places in question."""
        question, caps = self._question, dict[int, int]()
        asked = dict(question.terms) if isinstance(question, Bound) else {}
        if isinstance(question, Reachability):
            inequalities = (atom for atom in _atoms(question.formula) if isinstance(atom, AtLeast))
            asked = {p: weight for atom in inequalities for p, weight in atom.terms}
        for fact in (fact for fact in proof.facts if fact.is_upper and len(fact.terms) > 1):
            for p, weight in fact.terms:
                if p in asked:
                    caps[p] = min(fact.bound // weight, caps.get(p, fact.bound // weight))
        clauses = [f"{term(self._places, p)} <= {most}" for p, most in caps.items()]
        return f"So {series(clauses, MOST_FACTS)}." if clauses else ""

    def _inequality(self, data: Mapping[str, Any]) -> str:
        terms = self._terms(data["weights"])
        if "at_least" in data:
            return fact_text(Fact("monotone", terms, data["at_least"]), self._places)
        return f"{weighted_sum(terms, self._places)} {'<=' if data['at_most'] else '='} {data['at_most']}"

    def _guard(self, t: int, among: Container[int] | None = None) -> list[str]:
        """What a transition needs of the net's own places."""
        rule, places = self._system.rules[t], self._places
        phrases = [(p, f"{n} tokens on " if n > 1 else "") for p, n in rule.needs]
        phrases += [(p, f"at most {n} on " if n > 0 else "an empty ") for p, n in rule.limits if n != NEVER]
        kept = [(p, words) for p, words in phrases if p < places.own and (among is None or p in among)]
        return [words + places.names[p] for p, words in kept]

    def _wanted(self, proof: Proof, rules: Iterable[int]) -> str:
        """What the transitions need of the places that the facts are about."""
        among = {p for fact in proof.facts for p, _ in fact.terms} or None
        nodes = self._system.transitions
        guards = ((t, series(guard, MOST_FACTS)) for t in sorted(rules) if (guard := self._guard(t, among)))
        needs = dict(islice(guards, MOST_FACTS))
        if needs and min(needs) >= nodes.own:  # probes, which stand for a marking
            return f"That would take {', or '.join(needs.values())}."
        clauses = [f"{nodes.names[t]} needs {guard}" for t, guard in needs.items() if t < nodes.own]
        return _sentence(clauses, more=next(guards, None) is not None)

    def _enough(self, proof: Proof, rules: Iterable[int]) -> str:
        """The transitions that need nothing beyond the places of the proof, with the fewest needs first."""
        steps = proof.evidence.get("steps", ())
        among = {p for step in steps for part in step["assume"] for p, _ in self._terms(part["weights"])}
        among = among or {p for fact in proof.facts for p, _ in fact.terms}
        guards = {t: self._system.rules[t] for t in sorted(rules)}
        fitting = [t for t, rule in guards.items() if all(most != NEVER for _, most in rule.limits)]
        if among:
            among.update(range(self._places.own, len(self._places.ids)))
            fitting = [t for t in fitting if all(p in among for p, _ in guards[t].needs)]
        needs: dict[int, list[str]] = {}
        for t in sorted(fitting, key=lambda t: len(guards[t].needs) + len(guards[t].limits))[:_MOST_COMPARED]:
            guard = self._guard(t)
            if not any(set(other) <= set(guard) for other in needs.values()):
                needs[t] = guard
        clauses = [
            f"{self._system.transitions.names[t]} {'' if number else 'needs '}"
            + (f"only {series(guard, MOST_FACTS)}" if guard else "no token")
            for number, (t, guard) in enumerate(islice(needs.items(), MOST_FACTS))
        ]
        return _sentence(clauses, more=len(needs) > MOST_FACTS)

    def _least_markings(self, proof: Proof) -> str:
        starts = proof.evidence["starts"]
        monitor = self._places.ids[self._places.own :]
        own = (tuple(pair for pair in start["marking"].items() if pair[0] not in monitor) for start in starts)
        markings = [dict(pairs) for pairs in dict.fromkeys(own)]
        opening = "Even from the empty marking,"
        if any(markings):
            opening = (
                f"{EVERYWHERE}, {facts_text(proof.facts, self._places)}, so it has at least the tokens "
                f"{self._markings(markings)}. From {'these' if len(markings) == 1 else 'each of these'},"
            )
        steps = _steps([run for start in starts for run in start["runs"]])
        enough = "one step" if steps == "1 step" else f"{steps} or fewer"
        return f"{opening} {enough} will do, and further tokens cannot get in the way."

    def _undoing(self, undo: Mapping[str, Sequence[str]]) -> str:
        pairs = ((id, run) for id, run in undo.items() if run)
        examples = [f"{self._run([id])} by {self._run(run)}" for id, run in islice(pairs, _MOST_CASES)]
        such_as = f", such as {series(examples)}" if examples else ""
        return f"Each firing can be undone{such_as}. So any run can be taken back to the initial marking."

    def _draining(self, proof: Proof) -> str:
        assert proof.inner
        stops = "the initial marking"
        if proof.count:
            markings = self._markings([way_back["marking"] for way_back in proof.evidence["returns"]])
            stops += f", or at {markings}, from where a run leads back to it"
        drains = [node_names(self._system.transitions, proof.rules)] if proof.rules else []
        if detours := proof.evidence["detours"]:
            drains.append(f"{counted(len(detours), 'run')}, such as {self._run(detours[0])}")
        opening = "The net is always at"
        if drains:
            opening = f"Fire only {', and '.join(drains)}: that cannot go on for ever, and it stops only at"
        step = "So at any other marking one of them can fire." if drains else ""
        return f"{opening} {stops}. {self.argument(proof.inner, step=step)}"

    def _ranking(self, proof: Proof) -> str:
        reason = "Nothing else can fire."
        if proof.nodes:
            falling = weighted_sum(proof.nodes, self._places)
            reason = f"Until it fires, each firing lowers {falling}, which cannot fall below 0."
        if proof.inner is None:
            return reason
        why = self.argument(proof.inner, step=self._wanted(proof.inner, proof.rules[:1]))
        return f"{reason} {node_names(self._system.transitions, proof.rules)} cannot fire meanwhile. {why}"


def _atoms(formula: Formula) -> Iterator[Enabled | AtLeast]:
    if isinstance(formula, Enabled | AtLeast):
        yield formula
    else:
        for part in formula.parts:
            yield from _atoms(part)


def _sentence(clauses: Sequence[str], *, more: bool) -> str:
    """The clauses, which may have commas and "and" of their own."""
    *first, last = [*clauses, "so on"] if more or not clauses else clauses
    return f"{''.join(f'{clause}, ' for clause in first)}{'and ' if first else ''}{last}." if clauses else ""


def _steps(runs: Iterable[Sequence[str]]) -> str:
    """The length of the longest run, with the firing that it leads to."""
    return counted(max(map(len, runs), default=0) + 1, "step")


def _every_marking(count: int) -> str:
    return "the only reachable marking" if count == 1 else f"all {count:,} reachable markings"
