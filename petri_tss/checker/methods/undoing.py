"""Liveness of a net in which each firing can be undone with only the tokens that it leaves.

Then the initial marking can always be reached again, so whatever can fire at all is live. Strongly connected
state machines are the plainest case. The undoing uses no transition with an inhibitor arc, a capacity or a
reset, and no transition may have a reset.
"""

from collections import deque

from petri_tss.budget import Budget
from petri_tss.checker.methods.least import covers
from petri_tss.checker.methods.slices import WAIT, Work
from petri_tss.checker.system import Rule, System
from petri_tss.checker.tasks import Bench, LiveTask, Proof, firings_data
from petri_tss.tss.matrix import SparseVector

_TRIES_AN_ARC = 10
_MOST_ARCS = 2000
_MOST_STEPS_IN_ALL = 500_000


def undoing(bench: Bench, budget: Budget) -> Work[None]:
    system = bench.system
    if system.reset_places:
        return
    ids = system.transitions.ids
    sources = [t for t, rule in enumerate(system.rules) if not rule.needs]
    undone: dict[str, list[str]] = {}
    steps = 0
    for t, rule in enumerate(system.rules):
        run = _undo(system, rule, sources, budget)
        if run is None or (steps := steps + len(run)) > _MOST_STEPS_IN_ALL:
            return
        undone[ids[t]] = [ids[step] for step in run]
        if t % 1000 == 999:
            yield None
    reason = "Each firing can be undone, so the initial marking can always be reached again."
    yield from conclude_from_return(bench, Proof("undoing", reason, {"kind": "undoing", "undo": undone}))


def conclude_from_return(bench: Bench, proof: Proof) -> Work[None]:
    """Given a proof that the initial marking can always be reached again, each event seen to fire is live."""
    while bench.has_open(LiveTask):
        for task in bench.open(LiveTask):
            if all(goal.witness for goal in task.first_firings):
                evidence = {**proof.evidence, **firings_data(bench.system, task.first_firings)}
                bench.close(task, Proof(proof.method, proof.reason, evidence))
        yield WAIT


def _undo(system: System, rule: Rule, sources: list[int], budget: Budget) -> tuple[int, ...] | None:
    """A shortest run from what the rule leaves back to what it needs."""
    start = _fired(rule, rule.needs)
    waiting: deque[tuple[SparseVector, tuple[int, ...]]] = deque([(start, ())])
    seen = {start}
    tries = 0
    while waiting and tries < _TRIES_AN_ARC * min(system.size, _MOST_ARCS):
        budget.check()
        marking, run = waiting.popleft()
        if marking == rule.needs:
            return run
        tokens = dict(marking)
        for t in dict.fromkeys([t for p in tokens for t, _ in system.needed_by[p]] + sources):
            step = system.rules[t]
            tries += len(tokens)
            if (
                not step.limits
                and covers(tokens, step.needs)
                and (after := _fired(step, marking)) not in seen
            ):
                if after == rule.needs:
                    return (*run, t)
                seen.add(after)
                waiting.append((after, (*run, t)))
    return None


def _fired(rule: Rule, marking: SparseVector) -> SparseVector:
    tokens = dict(marking)
    for p, change in rule.changes:
        tokens[p] = tokens.get(p, 0) + change
    return tuple(sorted([pair for pair in tokens.items() if pair[1]]))
