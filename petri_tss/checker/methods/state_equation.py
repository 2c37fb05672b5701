"""Proofs from the state equation, with traps, congruences and dead transitions; and runs that it suggests."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.engine import choice
from petri_tss.checker.facts import Fact, Knowledge
from petri_tss.checker.methods.cases import CaseSplit
from petri_tss.checker.methods.one_token import OneTokenSets
from petri_tss.checker.methods.relaxation import Refutation, Relaxation, Solution
from petri_tss.checker.methods.slices import BUSY, WAIT, Work, in_turns, within
from petri_tss.checker.tasks import Proof, ReachTask
from petri_tss.properties.conditions import FALSE, AtLeast, Condition, at_least, parts_of, total
from petri_tss.tss.matrix import SparseVector

_TRIES_AT_ADVICE, _TRIES_IF_MINOR = 100, 6
_CLAUSES_A_TURN = 100
_SECONDS_FOR_CONGRUENCES = 0.5
_SECONDS_FOR_FLOWS = 2.0
_TOLERANCE = 1e-6


def facts_proof(
    method: str, knowledge: Knowledge, facts: Sequence[Fact], evidence: Mapping[str, Any]
) -> Proof:
    """A proof that uses the facts. Its kind is "invariants", unless the further `evidence` has another."""
    data = [fact.data(knowledge.system.places) for fact in facts]
    return Proof(method, {"kind": "invariants", "facts": data, **evidence}, facts)


def normalised(task: ReachTask) -> Condition:
    return task.condition if task.terms is None else at_least(task.terms, task.value + 1)


def proof_from_ceilings(knowledge: Knowledge, condition: Condition) -> Proof | None:
    used: list[Fact] = []
    if knowledge.simplified(condition, used) != FALSE:
        return None
    facts = knowledge.with_support(used)
    method = "empty siphon" if facts and all(fact.kind == "siphon" for fact in facts) else "invariants"
    return facts_proof(method, knowledge, facts, {})


def ceilings(agenda: Agenda, budget: Budget) -> Work[None]:
    """Settles the tasks that bounds on single places rule out: empty siphons, then one-token sets.

    Decides: unreachable.
    Assumes: nothing.
    Sound because: each bound comes from a fact that holds at first and that no firing breaks, and the
    condition is false even with every place at its bound.
    Origin: an empty siphon stays empty, and a P-invariant bounds its places; see Murata (1989).
    """

    def sweep() -> Work[None]:
        for number, task in enumerate(agenda.open(ReachTask) if agenda.knowledge.ceilings else (), 1):
            budget.check()
            if agenda.is_open(task) and (proof := proof_from_ceilings(agenda.knowledge, normalised(task))):
                agenda.close(task, proof)
            if number % 2000 == 0:
                yield BUSY

    yield from sweep()
    wanting = [task for task in agenda.open(ReachTask) if not task.minor and _bounded_places(task.condition)]
    if wanting:
        for _ in prover_of(agenda, budget).find_safe_places():
            if not any(map(agenda.is_open, wanting)):
                return
            yield BUSY
        yield from sweep()


def _bounded_places(condition: Condition) -> list[tuple[int, int]]:
    """For a condition such as "some place has 2 tokens", the places and their numbers."""
    parts = [part for part in parts_of(condition, every=False) if isinstance(part, AtLeast)]
    singles = [(terms[0][0], bound) for terms, bound in parts if terms == ((terms[0][0], 1),) and bound > 1]
    return singles if len(singles) > 1 else []


class Prover:
    """The state equation of one agenda, and the refinements found for it."""

    def __init__(self, agenda: Agenda, budget: Budget) -> None:
        self.knowledge = agenda.knowledge
        self.budget = budget
        self._agenda = agenda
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
            self._one_token_search = OneTokenSets(self._agenda, self.budget).bound(places)
        for _ in self._one_token_search:  # not `yield from`, which would close it when one caller stops
            yield BUSY

    def lower_ceilings(self, wanted: Iterable[tuple[int, int]]) -> Work[bool]:
        """Seeks facts that keep each place below its number; False at the first place that has none."""
        solved = 0
        for p, number in wanted:
            if self.knowledge.ceilings.get(p, (number,))[0] >= number:
                if not (yield from self.exclusion([AtLeast(((p, 1),), number)])):
                    return False
                if (solved := solved + 1) % (1 + 50_000 // self.knowledge.system.size) == 0:
                    yield BUSY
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
                yield BUSY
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
            marking = self.knowledge.system.marking
            for vector in basis.vectors:
                self.budget.check()
                # A place that stays empty is known already, and an unfolding can have very many.
                if len(vector) > 1 or marking[vector[0][0]]:
                    self.knowledge.never_falling(vector)
            yield BUSY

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


def prover_of(agenda: Agenda, budget: Budget) -> Prover:
    """The agenda's one prover."""
    if Prover not in agenda.tools:
        agenda.tools[Prover] = Prover(agenda, budget)
    prover: Prover = agenda.tools[Prover]
    return prover


def follow(agenda: Agenda, task: ReachTask, solution: Solution | None, budget: Budget) -> None:
    """Has the walker try to fire the transitions of a solution."""
    if solution and agenda.is_open(task):
        watch = agenda.walking
        watch.catch_up()
        findings = watch.runner.follow(solution.counts(), watch.numbers[task], choice.SLICE, budget)
        watch.record(findings, "state equation")


def state_equation(agenda: Agenda, budget: Budget) -> Work[None]:
    """Refutes each task, or else has the walker follow a solution that meets it.

    Decides: unreachable and bounds; reachable where a solution can be fired.
    Assumes: nothing. Inhibitor arcs and capacities only forbid firings, and `relaxation` allows for resets.
    Sound because: every reachable marking solves M = M0 + C x with x >= 0, and meets the traps and
    the congruences. Each case is refuted by a sum of such facts (Farkas' lemma), confirmed in integers.
    Origin: the state equation with traps, after Esparza and Melzer (2000); modular invariants, after Desel,
    Neuendorf and Radola (1996).
    """
    prover = prover_of(agenda, budget)
    dice = random.Random(0)

    def refute(task: ReachTask, condition: Condition) -> Work[Proof | None]:
        for _ in range(len(parts_of(condition, every=True)) // _CLAUSES_A_TURN):
            yield BUSY  # a long conjunction makes each step slow, so other tasks go first
        if places := _bounded_places(condition):  # one fact bounds many places, which then need no case each
            yield from prover.find_safe_places()
            yield from prover.lower_ceilings(places)
            if proof := proof_from_ceilings(prover.knowledge, condition):
                return proof
        split = CaseSplit(prover.relaxation, prover.objection)
        if not (yield from split.refute(condition, budget)):
            follow(agenda, task, split.solution, budget)
            return None
        facts = prover.knowledge.with_support(split.used)
        return facts_proof(_method(facts), prover.knowledge, facts, {"steps": split.data(facts)})

    def aim_at_maximum(task: ReachTask, terms: SparseVector) -> Work[None]:
        """Tries a run to the greatest value allowed; or, if any ceiling will do, proves that one."""
        best = yield from prover.relaxation.maximise(terms, budget)
        if best is None:
            return
        greatest = math.floor(sum(weight * best.marking[p] for p, weight in terms) + _TOLERANCE)
        if not task.exact:
            proof = yield from refute(task, at_least(terms, greatest + 1))
            if proof and agenda.is_open(task):
                task.lift(greatest)
                agenda.close(task, proof)
        elif greatest > task.value:
            follow(agenda, task, best, budget)

    def attempt(task: ReachTask) -> Work[None]:
        if task.terms:
            yield from aim_at_maximum(task, task.terms)
        while agenda.is_open(task):
            value = task.value
            for _ in range(_TRIES_IF_MINOR if task.minor else _TRIES_AT_ADVICE):
                if proof := (yield from refute(task, normalised(task))):
                    return agenda.close(task, proof)
                if not agenda.is_open(task):
                    return None
                yield BUSY
                prover.relaxation.set_costs([dice.uniform(0.2, 5) for _ in range(prover.relaxation.width)])
            while task.value == value:
                if task.terms is None:
                    return None
                yield WAIT
        return None

    return in_turns(agenda, ReachTask, attempt, budget)


def _method(facts: Sequence[Fact]) -> str:
    kinds = {fact.kind for fact in facts}
    return "modular invariants" if "residue" in kinds else "traps" if "trap" in kinds else "invariants"


def _are_whole(values: Iterable[float]) -> bool:
    return all(abs(value - round(value)) < _TOLERANCE for value in values)
