"""Backward coverability: grows the set of markings from which a condition might be met, until it is closed.

Decides: reachable and unreachable, best for conditions that more tokens cannot make false.
Assumes: nothing. It ignores inhibitor arcs and capacities, which only lets more markings in.
Sound because: the markings above the basis include all that meet the condition, and no firing enters them
from outside, so the initial marking reaches none unless it is one. A run is fired before it is believed.
Origin: Abdulla, Cerans, Jonsson and Tsay (1996), with pruning by the state equation after Geffroy, Leroux and
Sutre (2016).
"""

from dataclasses import replace
from functools import partial
from heapq import heappop, heappush

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.facts import Fact
from petri_tss.checker.methods.least import Ceilings, Tokens, covers, least_markings
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, within
from petri_tss.checker.methods.state_equation import facts_proof, normalised, prover_of
from petri_tss.checker.system import Rule
from petri_tss.checker.tasks import ReachTask, Witness
from petri_tss.metering import spend_steps
from petri_tss.properties.conditions import is_true
from petri_tss.tss.matrix import SparseVector

_MOST_STARTS = 200
_SECONDS_FOR_STARTS = 0.1
_MOST_MARKINGS = 3000
_COMPARISONS_A_SLICE = 20_000


def coverability(agenda: Agenda, budget: Budget) -> Work[None]:
    prover = prover_of(agenda, budget)
    system, knowledge = agenda.system, agenda.knowledge
    initial = dict(enumerate(system.marking))

    def attempt(task: ReachTask) -> Work[None]:
        used: dict[Fact, None] = {}
        ceilings = Ceilings(knowledge.facts, budget)
        listing = partial(least_markings, normalised(task), ceilings, used, _MOST_STARTS)
        starts = within(budget, _SECONDS_FOR_STARTS, listing)
        yield BUSY
        if starts is None:
            return None
        waiting: list[tuple[int, SparseVector, tuple[int, ...]]] = [
            (0, start, ()) for start in sorted(starts)
        ]
        basis: list[SparseVector] = []
        comparisons = 0
        while waiting and len(basis) < _MOST_MARKINGS:
            budget.check()
            spend_steps(budget, 50 + 10 * len(basis))
            if (comparisons := comparisons + 1 + len(basis)) > _COMPARISONS_A_SLICE:
                comparisons = 0
                yield BUSY
            _, marking, run = heappop(waiting)
            tokens = dict(marking)
            if covers(initial, marking):
                return _try_run(agenda, task, run)
            if any(covers(tokens, known) for known in basis):
                continue
            fact = ceilings.broken_by(tokens, tokens)
            if fact is None:
                yield BUSY
                if fact := (yield from prover.exclusion(Rule(marking).guard())):
                    ceilings.add(fact)
            if fact:
                used[fact] = None
                continue
            basis = [known for known in basis if not covers(dict(known), marking)] + [marking]
            for t in sorted({t for p in tokens for t, change in system.incidence.rows[p] if change > 0}):
                spend_steps(budget, 50 + 8 * len(tokens))
                if (before := _before(system.rules[t], tokens)) is not None:
                    heappush(waiting, (sum(count for _, count in before), before, (t, *run)))
        if not waiting:
            facts = knowledge.with_support(used)
            data = {"kind": "coverability", "markings": [system.places.by_id(marking) for marking in basis]}
            proof = facts_proof("backward search", knowledge, facts, data)
            agenda.close(task, replace(proof, count=len(basis)))
        return None

    yield from in_turns(agenda, ReachTask, attempt, budget)


def _before(rule: Rule, tokens: Tokens) -> SparseVector | None:
    """The least marking at which the rule can fire and then cover `tokens`."""
    if any(tokens.get(p, 0) > left for p, left in rule.resets):
        return None
    least = tokens | {p: tokens.get(p, 0) - change for p, change in rule.changes}
    least |= {p: 0 for p, _ in rule.resets}
    least |= {p: max(need, least.get(p, 0)) for p, need in rule.needs}
    return tuple(sorted(pair for pair in least.items() if pair[1] > 0))


def _try_run(agenda: Agenda, task: ReachTask, run: tuple[int, ...]) -> None:
    if (end := agenda.system.attempt(run)) is not None and is_true(task.condition, end):
        agenda.witness(task, Witness(run, len(run), "backward search"))
