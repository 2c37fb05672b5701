"""Backward coverability: grows the set of markings from which a goal might be covered, until it is closed.

More tokens must never hurt, so the method ignores inhibitor arcs and capacities. That can only let more
markings in: a proof stands, and a run is tried before it is believed. Resets are fine.
"""

from functools import partial
from heapq import heappop, heappush

from petri_tss.budget import Budget
from petri_tss.checker.facts import Fact
from petri_tss.checker.methods.least import Ceilings, Tokens, covers, least_markings
from petri_tss.checker.methods.slices import Work, in_turns, within
from petri_tss.checker.methods.state_equation import facts_proof, normalised, prover_of
from petri_tss.checker.system import Rule
from petri_tss.checker.tasks import Bench, Goal, Proof, Witness
from petri_tss.properties.conditions import is_true
from petri_tss.tss.matrix import SparseVector
from petri_tss.wording import counted

_MOST_STARTS = 200
_SECONDS_FOR_STARTS = 0.1
_MOST_MARKINGS = 3000
_COMPARISONS_A_SLICE = 20_000


def coverability(bench: Bench, budget: Budget) -> Work[None]:
    prover = prover_of(bench, budget)
    system, knowledge = bench.system, bench.knowledge
    initial = dict(enumerate(system.marking))

    def attempt(goal: Goal) -> Work[None]:
        used: dict[Fact, None] = {}
        ceilings = Ceilings(knowledge.facts)
        listing = partial(least_markings, normalised(goal), ceilings, used, _MOST_STARTS)
        starts = within(budget, _SECONDS_FOR_STARTS, listing)
        yield None
        waiting: list[tuple[int, SparseVector, tuple[int, ...]]] = [
            (0, marking, ()) for marking in starts or ()
        ]
        waiting.sort()
        basis: list[SparseVector] = []
        comparisons = 0
        while waiting and len(basis) < _MOST_MARKINGS:
            budget.check()
            if (comparisons := comparisons + 1 + len(basis)) > _COMPARISONS_A_SLICE:
                comparisons = 0
                yield None
            _, marking, run = heappop(waiting)
            tokens = dict(marking)
            if covers(initial, marking):
                return _try_run(bench, goal, run)
            if any(covers(tokens, known) for known in basis):
                continue
            fact = ceilings.broken_by(tokens, tokens)
            if fact is None:
                yield None
                if fact := (yield from prover.exclusion(Rule(marking).guard())):
                    ceilings.add(fact)
            if fact:
                used[fact] = None
                continue
            basis = [known for known in basis if not covers(dict(known), marking)] + [marking]
            for t in sorted({t for p in tokens for t, change in system.incidence.rows[p] if change > 0}):
                if (before := _before(system.rules[t], tokens)) is not None:
                    heappush(waiting, (sum(count for _, count in before), before, (t, *run)))
        if starts is not None and not waiting:
            facts = knowledge.with_support(used)
            data = {"kind": "coverability", "markings": [system.places.by_id(marking) for marking in basis]}
            evidence = facts_proof("coverability", knowledge, facts, data).evidence
            reason = (
                f"Working backwards, a run to the contrary would have to start above one of "
                f"{counted(len(basis), 'least marking')}, and the initial marking is above none."
            )
            bench.close(goal, Proof("coverability", reason, evidence))
        return None

    yield from in_turns(bench, Goal, attempt)


def _before(rule: Rule, tokens: Tokens) -> SparseVector | None:
    """The least marking at which the rule can fire and then cover `tokens`."""
    if any(tokens.get(p, 0) > left for p, left in rule.resets):
        return None
    least = (
        tokens | {p: tokens.get(p, 0) - change for p, change in rule.changes} | {p: 0 for p, _ in rule.resets}
    )
    least |= {p: max(need, least.get(p, 0)) for p, need in rule.needs}
    return tuple(sorted(pair for pair in least.items() if pair[1] > 0))


def _try_run(bench: Bench, goal: Goal, run: tuple[int, ...]) -> None:
    if (end := bench.system.attempt(run)) is not None and is_true(goal.condition, end):
        bench.reach(goal, Witness(run, len(run), "coverability"))
