"""Conditions with many cases, such as a deadlock, handed to the solver z3 together with the known facts.

Each marking that z3 proposes is either ruled out by a new fact, or becomes advice for the walker.

Decides: unreachable, and reachable where the advice can be followed.
Assumes: nothing. A place is Boolean only if a fact keeps it to one token.
Sound because: every reachable marking meets the facts, and z3 finds that none which does meets the condition.
Once a marking has been set aside with no fact against it, the attempt can no longer prove.
Origin: refinement by traps, as in Esparza, Ledesma-Garza, Majumdar, Meyer and Niksic (2014).
"""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from petri_tss import sat
from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.facts import Fact
from petri_tss.checker.methods.relaxation import Solution
from petri_tss.checker.methods.slices import BUSY, Work, in_turns
from petri_tss.checker.methods.state_equation import Prover, facts_proof, follow, prover_of
from petri_tss.checker.tasks import ReachTask
from petri_tss.metering import spend_steps
from petri_tss.properties.conditions import AtLeast, Condition, Junction, fixing
from petri_tss.tss.matrix import SparseVector

_LARGEST_SYSTEM = 400_000
_STEPS_TO_START, _STEPS_A_CHARACTER = 50_000, 2
_MOST_UNREFUTED = 12
_LARGEST_COUNT = 1 << 30
_VALUE = re.compile(r"m(\d+) \(\) (?:Bool|Int)\s+(true|\d+)")


class Satisfier:
    """Looks for a marking that meets a condition and facts. The `safe` places are Boolean."""

    def __init__(self, size: int, safe: Iterable[int], condition: Condition) -> None:
        import z3

        self._size = size
        self._unpaid = _STEPS_TO_START
        self._inequalities: dict[AtLeast, str] = {}
        self._safe = frozenset(safe)
        self.is_boolean = len(self._safe) == size
        self.facts: dict[Fact, None] = {}
        context = z3.Context()
        self._solver = z3.SolverFor("QF_FD", ctx=context) if self.is_boolean else z3.SimpleSolver(ctx=context)
        self._read(
            "".join(
                f"(declare-const m{p} Bool)"
                if p in self._safe
                else f"(declare-const m{p} Int)(assert (>= m{p} 0))"
                for p in range(size)
            )
        )
        self._require([self._text(condition)])

    def _require(self, formulas: Iterable[str]) -> None:
        self._read("".join(f"(assert {formula})" for formula in formulas))

    def _read(self, text: str) -> None:
        self._unpaid += _STEPS_A_CHARACTER * len(text)
        self._solver.from_string(text)

    def add(self, facts: Iterable[Fact]) -> None:
        """Takes in the facts that are new. The Boolean solver has no use for congruences."""
        fresh = [fact for fact in facts if fact not in self.facts and not (fact.modulus and self.is_boolean)]
        self.facts |= dict.fromkeys(fresh)
        self._require(map(self._fact_text, fresh))

    def exclude(self, marking: Sequence[int]) -> None:
        self._require([self._text(Junction(False, tuple(part.opposite() for part in fixing(marking))))])

    def solve(self, budget: Budget) -> Work[list[int] | None]:
        """A marking, or None if there is none."""
        spend_steps(budget, self._unpaid + 40 * self._size)
        self._unpaid = 0
        while True:
            answer = sat.attempt(self._solver, budget)
            if answer == "unsat":
                return None
            if answer == "sat":
                marking = [0] * self._size
                for place, value in _VALUE.findall(self._solver.model().sexpr()):
                    marking[int(place)] = 1 if value == "true" else int(value)
                return marking
            yield BUSY

    def _text(self, condition: Condition) -> str:
        if isinstance(condition, Junction):
            opening = "and true" if condition.every else "or false"
            return f"({opening} {' '.join(map(self._text, condition.parts))})"
        if condition not in self._inequalities:
            self._inequalities[condition] = self._inequality(*condition)
        return self._inequalities[condition]

    def _inequality(self, terms: SparseVector, bound: int) -> str:
        if not (all(p in self._safe for p, _ in terms) and _is_countable(terms)):
            return f"(>= {self._sum(terms)} {_number(bound)})"
        literals = [f"m{p}" if weight > 0 else f"(not m{p})" for p, weight in terms]
        weights = [abs(weight) for _, weight in terms]
        bound += sum(-weight for _, weight in terms if weight < 0)
        if not 0 < bound <= sum(weights):
            return "true" if bound <= 0 else "false"
        if bound <= min(weights):
            return literals[0] if len(literals) == 1 else f"(or {' '.join(literals)})"
        return f"((_ pbge {bound} {' '.join(map(str, weights))}) {' '.join(literals)})"

    def _fact_text(self, fact: Fact) -> str:
        if fact.modulus:
            return f"(= (mod {self._sum(fact.terms)} {fact.modulus}) {fact.bound})"
        return self._text(AtLeast(fact.terms, fact.bound))

    def _sum(self, terms: SparseVector) -> str:
        products = (
            f"(ite m{p} {_number(weight)} 0)" if p in self._safe else f"(* {_number(weight)} m{p})"
            for p, weight in terms
        )
        return f"(+ 0 {' '.join(products)})"


def _is_countable(terms: SparseVector) -> bool:
    """z3 keeps the weights of a sum of Booleans in machine words."""
    return sum(abs(weight) for _, weight in terms) < _LARGEST_COUNT


def _number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def solver(agenda: Agenda, budget: Budget) -> Work[None]:
    """Proves tasks unreachable from invariants and traps that are found as the solver needs them."""
    system = agenda.system
    if system.size > _LARGEST_SYSTEM:
        return
    prover = prover_of(agenda, budget)
    knowledge = prover.knowledge
    yield from prover.find_safe_places()
    yield from prover.find_flows()
    for p, tokens in enumerate(system.marking):
        if tokens < 2 and knowledge.ceilings.get(p, (2,))[0] > 1:
            yield from prover.lower_ceilings([(p, 2)])
            yield BUSY

    def attempt(task: ReachTask) -> Work[None]:
        if task.terms is not None:
            return
        # Booleans suit long chains of cases, and integers suit sums of invariants, so both take turns.
        safe = [p for p, (most, _) in knowledge.ceilings.items() if most <= 1]
        encodings = [safe, []] if safe else [[]]
        for _ in zip_longest(*(_refine(prover, agenda, task, places) for places in encodings)):
            yield BUSY

    yield from in_turns(agenda, ReachTask, attempt, budget)


def _refine(prover: Prover, agenda: Agenda, task: ReachTask, booleans: Sequence[int]) -> Work[None]:
    knowledge = prover.knowledge
    satisfier = Satisfier(len(knowledge.system.marking), booleans, task.condition)
    if not satisfier.is_boolean:
        prover.congruences()
    unrefuted = 0
    while unrefuted < _MOST_UNREFUTED and agenda.is_open(task):
        satisfier.add(knowledge.facts)
        marking = yield from satisfier.solve(prover.budget)
        if marking is None:
            if not unrefuted:
                evidence = {"kind": "solver", "encoding": "boolean" if booleans else "integer"}
                agenda.close(
                    task, facts_proof("solver", knowledge, knowledge.with_support(satisfier.facts), evidence)
                )
            return
        fact = knowledge.emptied_trap(p for p, tokens in enumerate(marking) if not tokens)
        fact = fact or (yield from _flow_against(prover, agenda, task, marking))
        if fact is None or fact in satisfier.facts:
            unrefuted += 1
            satisfier.exclude(marking)
        yield BUSY


def _flow_against(
    prover: Prover, agenda: Agenda, task: ReachTask, marking: Sequence[int]
) -> Work[Fact | None]:
    """A fact of the state equation that the marking breaks. With none, the walker tries to get there."""
    while True:
        outcome = yield from prover.relaxation.solve(dict(fixing(marking)), prover.budget, plain=True)
        if not isinstance(outcome, Solution):
            return outcome.facts[0][0] if outcome and outcome.facts else None
        follow(agenda, task, outcome, prover.budget)
        if not (yield from prover.dead_among(outcome.firings)):
            return None
