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

_MOST_MARKINGS = 5000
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
        if t % 200 == 199:
            yield None
    reason = "Each firing can be undone, so the initial marking can always be reached again."
    while bench.has_open(LiveTask):
        for task in bench.open(LiveTask):
            if all(goal.witness for goal in task.first_firings):
                evidence = {"kind": "undoing", "undo": undone, **firings_data(system, task.first_firings)}
                bench.close(task, Proof("undoing", reason, evidence))
        yield WAIT


def _undo(system: System, rule: Rule, sources: list[int], budget: Budget) -> tuple[int, ...] | None:
    """A shortest run from what the rule leaves back to what it needs."""
    start = _fired(rule, rule.needs)
    waiting: deque[tuple[SparseVector, tuple[int, ...]]] = deque([(start, ())])
    seen = {start}
    while waiting and len(seen) < _MOST_MARKINGS:
        budget.check()
        marking, run = waiting.popleft()
        if marking == rule.needs:
            return run
        tokens = dict(marking)
        for t in dict.fromkeys([t for p in tokens for t, _ in system.needed_by[p]] + sources):
            step = system.rules[t]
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
