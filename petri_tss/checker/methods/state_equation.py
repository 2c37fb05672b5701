"""Proofs from the state equation, refined with traps, congruences and dead transitions; and runs that it suggests.

Inhibitor arcs and capacities only forbid firings, so the proofs hold with them. So they do with resets, which
`relaxation` allows for.
"""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.conditions import FALSE, AtLeast, Condition, at_least, parts_of, total
from petri_tss.checker.engine.choice import SLICE
from petri_tss.checker.facts import Fact, Knowledge
from petri_tss.checker.methods.cases import CaseSplit
from petri_tss.checker.methods.relaxation import Refutation, Relaxation, Solution
from petri_tss.checker.methods.slices import WAIT, Work, in_turns, within
from petri_tss.checker.phrases import facts_text
from petri_tss.checker.tasks import Bench, Goal, Proof
from petri_tss.tss.matrix import SparseMatrix

_TRIES_AT_ADVICE = 6
_SECONDS_FOR_CONGRUENCES = 0.5
_TOLERANCE = 1e-6


def facts_proof(
    method: str, knowledge: Knowledge, facts: Sequence[Fact], evidence: Mapping[str, Any]
) -> Proof:
    places = knowledge.system.places
    reason = f"At every reachable marking, {facts_text(facts, places)}." if facts else ""
    data = {"kind": "invariants", "facts": [fact.data(places) for fact in facts], **evidence}
    return Proof(method, reason or "No marking at all could show otherwise.", data, tuple(facts))


def normalised(goal: Goal) -> Condition:
    return goal.condition if goal.terms is None else at_least(goal.terms, goal.value + 1)


def proof_from_ceilings(knowledge: Knowledge, condition: Condition) -> Proof | None:
    used: dict[Fact, None] = {}
    if knowledge.simplified(condition, used) != FALSE:
        return None
    facts = knowledge.with_support(used)
    method = "empty siphon" if facts and all(fact.kind == "siphon" for fact in facts) else "invariants"
    return facts_proof(method, knowledge, facts, {})


def starved_places(bench: Bench, budget: Budget) -> Work[None]:
    """Settles the goals that need a token on a place which can never gain one."""
    for number, goal in enumerate(bench.open(Goal), 1):
        if bench.is_open(goal) and (proof := proof_from_ceilings(bench.knowledge, normalised(goal))):
            bench.close(goal, proof)
        if number % 100 == 0:
            yield None


class Prover:
    """The state equation of one bench, and the refinements found for it."""

    def __init__(self, knowledge: Knowledge, budget: Budget) -> None:
        self.knowledge = knowledge
        self.relaxation = Relaxation(knowledge)
        self.budget = budget
        self._examined: set[int] = set()
        self._congruences: list[Fact] | None = None

    def exclusion(self, inequalities: Iterable[AtLeast]) -> Work[Fact | None]:
        """One fact that no marking meets together with the inequalities."""
        outcome = yield from self.relaxation.solve(dict(inequalities), self.budget, plain=True)
        return outcome.facts[0][0] if isinstance(outcome, Refutation) and outcome.facts else None

    def lower_ceilings(self, wanted: Iterable[tuple[int, int]]) -> Work[bool]:
        """Seeks facts that keep each place below its number; False at the first place that has none."""
        solved = 0
        for p, number in wanted:
            if self.knowledge.ceilings.get(p, (number,))[0] >= number:
                if not (yield from self.exclusion([AtLeast(((p, 1),), number)])):
                    return False
                if (solved := solved + 1) % (1 + 200_000 // self.knowledge.system.size) == 0:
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

    def congruences(self) -> list[Fact]:
        """The modular invariants that the signed ones do not imply."""
        from petri_tss.tss.separation import modular_flows

        if self._congruences is None:
            system = self.knowledge.system
            effects = dict.fromkeys(
                row for t, row in enumerate(system.effects.rows) if t not in self.knowledge.dead
            )
            matrix = SparseMatrix((*effects, *(((p, 1),) for p in system.reset_places)), len(system.marking))
            flows = within(self.budget, _SECONDS_FOR_CONGRUENCES, partial(modular_flows, matrix)) or []
            self._congruences = [
                self.knowledge.add(Fact("residue", terms, total(terms, system.marking) % modulus, modulus))
                for terms, modulus in flows
            ]
        return self._congruences


def prover_of(bench: Bench, budget: Budget) -> Prover:
    """The bench's one prover."""
    if Prover not in bench.tools:
        bench.tools[Prover] = Prover(bench.knowledge, budget)
    prover: Prover = bench.tools[Prover]
    return prover


def follow(bench: Bench, goal: Goal, solution: Solution | None, budget: Budget) -> None:
    """Has the walker try to fire the transitions of a solution."""
    if solution and bench.is_open(goal):
        watch = bench.walking
        watch.record(
            watch.runner.follow(solution.counts(), watch.numbers[goal], SLICE, budget), "state equation"
        )


def state_equation(bench: Bench, budget: Budget) -> Work[None]:
    """Refutes each goal, or else has the walker follow a solution that meets it."""
    prover = prover_of(bench, budget)
    dice = random.Random(0)

    def refute(goal: Goal, condition: Condition) -> Work[Proof | None]:
        singles = [part for part in parts_of(condition, every=False) if isinstance(part, AtLeast)]
        if len(singles) > 1:  # one fact often bounds many places, which then need no case of their own
            yield from prover.lower_ceilings(
                (terms[0][0], n) for terms, n in singles if terms == ((terms[0][0], 1),)
            )
        split = CaseSplit(prover.relaxation, prover.objection)
        if not (yield from split.refute(condition, budget)):
            follow(bench, goal, split.solution, budget)
            return None
        facts = prover.knowledge.with_support(split.used)
        return facts_proof(_method(facts), prover.knowledge, facts, {"steps": split.data(facts)})

    def attempt(goal: Goal) -> Work[None]:
        ceiling = None
        if goal.terms and (best := (yield from prover.relaxation.maximise(goal.terms, budget))):
            ceiling = math.floor(sum(weight * best.marking[p] for p, weight in goal.terms) + _TOLERANCE)
            if goal.exact and ceiling > goal.value:
                follow(bench, goal, best, budget)
        if goal.terms and not goal.exact and ceiling is not None:
            ceiling = max(ceiling, goal.value)
            if (proof := (yield from refute(goal, at_least(goal.terms, ceiling + 1)))) and bench.is_open(
                goal
            ):
                goal.lift(ceiling)
                bench.close(goal, proof)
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
