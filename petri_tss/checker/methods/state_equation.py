"""Proofs from the state equation, with traps, congruences and dead transitions; and runs that it suggests.

Inhibitor arcs and capacities only forbid firings, so the proofs hold with them. So they do with resets, which
`relaxation` allows for.
"""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.engine import choice
from petri_tss.checker.facts import Fact, Knowledge
from petri_tss.checker.methods.cases import CaseSplit
from petri_tss.checker.methods.one_token import OneTokenSets
from petri_tss.checker.methods.relaxation import Refutation, Relaxation, Solution
from petri_tss.checker.methods.slices import WAIT, Work, in_turns, within
from petri_tss.checker.phrases import EVERYWHERE, facts_text
from petri_tss.checker.tasks import Bench, Goal, Proof
from petri_tss.properties.conditions import FALSE, AtLeast, Condition, at_least, parts_of, total
from petri_tss.tss.matrix import SparseVector

_TRIES_AT_ADVICE = 6
_CLAUSES_A_TURN = 100
_SECONDS_FOR_CONGRUENCES = 0.5
_SECONDS_FOR_FLOWS = 2.0
_TOLERANCE = 1e-6


def facts_proof(
    method: str, knowledge: Knowledge, facts: Sequence[Fact], evidence: Mapping[str, Any]
) -> Proof:
    places = knowledge.system.places
    reason = f"{EVERYWHERE}, {facts_text(facts, places)}." if facts else ""
    data = {"kind": "invariants", "facts": [fact.data(places) for fact in facts], **evidence}
    return Proof(method, reason or "No marking at all could show otherwise.", data, tuple(facts))


def normalised(goal: Goal) -> Condition:
    return goal.condition if goal.terms is None else at_least(goal.terms, goal.value + 1)


def proof_from_ceilings(knowledge: Knowledge, condition: Condition) -> Proof | None:
    used: list[Fact] = []
    if knowledge.simplified(condition, used) != FALSE:
        return None
    facts = knowledge.with_support(used)
    method = "empty siphon" if facts and all(fact.kind == "siphon" for fact in facts) else "invariants"
    return facts_proof(method, knowledge, facts, {})


def ceilings(bench: Bench, budget: Budget) -> Work[None]:
    """Settles the goals that bounds on single places rule out: empty siphons, then one-token sets."""

    def sweep() -> Work[None]:
        for number, goal in enumerate(bench.open(Goal) if bench.knowledge.ceilings else (), 1):
            budget.check()
            if bench.is_open(goal) and (proof := proof_from_ceilings(bench.knowledge, normalised(goal))):
                bench.close(goal, proof)
            if number % 2000 == 0:
                yield None

    yield from sweep()
    wanting = [goal for goal in bench.open(Goal) if not goal.minor and _bounded_places(goal.condition)]
    if wanting:
        for _ in prover_of(bench, budget).find_safe_places():
            if not any(map(bench.is_open, wanting)):
                return
            yield None
        yield from sweep()


def _bounded_places(condition: Condition) -> list[tuple[int, int]]:
    """For a condition such as "some place has 2 tokens", the places and their numbers."""
    parts = [part for part in parts_of(condition, every=False) if isinstance(part, AtLeast)]
    singles = [(terms[0][0], bound) for terms, bound in parts if terms == ((terms[0][0], 1),) and bound > 1]
    return singles if len(singles) > 1 else []


class Prover:
    """The state equation of one bench, and the refinements found for it."""

    def __init__(self, bench: Bench, budget: Budget) -> None:
        self.knowledge = bench.knowledge
        self.budget = budget
        self._bench = bench
        self._examined: set[int] = set()
        self._has_flows = False
        self._congruences: list[Fact] | None = None
        self._one_token_search: Work[None] | None = None

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation(self.knowledge)

    def exclusion(self, inequalities: Iterable[AtLeast]) -> Work[Fact | None]:
        """One fact that no marking meets together with the inequalities."""
        outcome = yield from self.relaxation.solve(dict(inequalities), self.budget, plain=True)
        return outcome.facts[0][0] if isinstance(outcome, Refutation) and outcome.facts else None

    def find_safe_places(self) -> Work[None]:
        """Once for each net, a quick search for the facts that keep places to one token."""
        if self._one_token_search is None:
            places = range(len(self.knowledge.system.marking))
            self._one_token_search = OneTokenSets(self._bench, self.budget).bound(places)
        for _ in self._one_token_search:  # not `yield from`, which would close it when one caller stops
            yield None

    def lower_ceilings(self, wanted: Iterable[tuple[int, int]]) -> Work[bool]:
        """Seeks facts that keep each place below its number; False at the first place that has none."""
        solved = 0
        for p, number in wanted:
            if self.knowledge.ceilings.get(p, (number,))[0] >= number:
                if not (yield from self.exclusion([AtLeast(((p, 1),), number)])):
                    return False
                if (solved := solved + 1) % (1 + 50_000 // self.knowledge.system.size) == 0:
                    yield None
        return True

    def objection(self, solution: Solution) -> Work[Fact | None]:
        """A fact that the solution breaks, or that shows one of its transitions to be dead."""
        empty = (p for p, tokens in enumerate(solution.marking) if tokens < _TOLERANCE)
        if trap := self.knowledge.emptied_trap(empty):
            return trap
        if not _are_whole(solution.firings.values()) and _are_whole(solution.marking):
            marking = [round(tokens) for tokens in solution.marking]
            for fact in self.congruences():
                if total(fact.terms, marking) % fact.modulus != fact.bound:
                    return fact
        return (yield from self.dead_among(solution.firings))

    def dead_among(self, rules: Iterable[int]) -> Work[Fact | None]:
        """Examines each rule once for a fact that keeps it dead, and returns the last one found."""
        found = None
        for number, t in enumerate(sorted(set(rules) - self._examined - self.knowledge.dead.keys()), 1):
            self._examined.add(t)
            guard = self.knowledge.system.rules[t].guard()
            if [bound for _, bound in guard] not in ([], [1]):
                fact = yield from self.exclusion(guard)
                if fact and self.knowledge.kill(t, fact):
                    found = fact
            if number % (1 + 100_000 // self.knowledge.system.size) == 0:
                yield None
        return found

    def find_flows(self) -> Work[None]:
        """Adds a basis of the signed invariants to what is known."""
        from petri_tss.invariants.domains import generators

        if not self._has_flows:
            self._has_flows = True
            matrix = self.knowledge.system.balance()
            basis = generators(
                matrix, over="Q", basis="support", budget=self.budget.share(seconds=_SECONDS_FOR_FLOWS)
            )
            for vector in basis.vectors:
                self.budget.check()
                self.knowledge.never_falling(vector)
            yield None

    def congruences(self) -> list[Fact]:
        """The modular invariants that the signed ones do not imply."""
        from petri_tss.tss.separation import modular_flows

        if self._congruences is None:
            system, matrix = self.knowledge.system, self.knowledge.system.balance(self.knowledge.dead)
            flows = within(self.budget, _SECONDS_FOR_CONGRUENCES, partial(modular_flows, matrix)) or []
            self._congruences = [
                self.knowledge.add(Fact("residue", terms, total(terms, system.marking) % modulus, modulus))
                for terms, modulus in flows
            ]
        return self._congruences


def prover_of(bench: Bench, budget: Budget) -> Prover:
    """The bench's one prover."""
    if Prover not in bench.tools:
        bench.tools[Prover] = Prover(bench, budget)
    prover: Prover = bench.tools[Prover]
    return prover


def follow(bench: Bench, goal: Goal, solution: Solution | None, budget: Budget) -> None:
    """Has the walker try to fire the transitions of a solution."""
    if solution and bench.is_open(goal):
        watch = bench.walking
        watch.record(
            watch.runner.follow(solution.counts(), watch.numbers[goal], choice.SLICE, budget),
            "state equation",
        )


def state_equation(bench: Bench, budget: Budget) -> Work[None]:
    """Refutes each goal, or else has the walker follow a solution that meets it."""
    prover = prover_of(bench, budget)
    dice = random.Random(0)

    def refute(goal: Goal, condition: Condition) -> Work[Proof | None]:
        for _ in range(len(parts_of(condition, every=True)) // _CLAUSES_A_TURN):
            yield None  # a long conjunction makes each step slow, so other goals go first
        if places := _bounded_places(condition):  # one fact bounds many places, which then need no case each
            yield from prover.find_safe_places()
            yield from prover.lower_ceilings(places)
            if proof := proof_from_ceilings(prover.knowledge, condition):
                return proof
        split = CaseSplit(prover.relaxation, prover.objection)
        if not (yield from split.refute(condition, budget)):
            follow(bench, goal, split.solution, budget)
            return None
        facts = prover.knowledge.with_support(split.used)
        return facts_proof(_method(facts), prover.knowledge, facts, {"steps": split.data(facts)})

    def aim_at_maximum(goal: Goal, terms: SparseVector) -> Work[None]:
        """Tries a run to the greatest value allowed; or, if any ceiling will do, proves that one."""
        best = yield from prover.relaxation.maximise(terms, budget)
        if best is None:
            return
        greatest = math.floor(sum(weight * best.marking[p] for p, weight in terms) + _TOLERANCE)
        if not goal.exact:
            proof = yield from refute(goal, at_least(terms, greatest + 1))
            if proof and bench.is_open(goal):
                goal.lift(greatest)
                bench.close(goal, proof)
        elif greatest > goal.value:
            follow(bench, goal, best, budget)

    def attempt(goal: Goal) -> Work[None]:
        if goal.terms:
            yield from aim_at_maximum(goal, goal.terms)
        while bench.is_open(goal):
            value = goal.value
            for _ in range(_TRIES_AT_ADVICE):
                if proof := (yield from refute(goal, normalised(goal))):
                    return bench.close(goal, proof)
                if not bench.is_open(goal):
                    return None
                yield None
                prover.relaxation.set_costs([dice.uniform(0.2, 5) for _ in range(prover.relaxation.width)])
            while goal.value == value:
                if goal.terms is None:
                    return None
                yield WAIT
        return None

    return in_turns(bench, Goal, attempt)


def _method(facts: Sequence[Fact]) -> str:
    kinds = {fact.kind for fact in facts}
    return "modular invariants" if "residue" in kinds else "traps" if "trap" in kinds else "invariants"


def _are_whole(values: Iterable[float]) -> bool:
    return all(abs(value - round(value)) < _TOLERANCE for value in values)
