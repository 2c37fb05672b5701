"""Liveness of a net in which each firing can be undone with only the tokens that it leaves.

Decides: live, and so reversible. It never refutes.
Assumes: no reset. An undoing uses no transition with an inhibitor arc or a capacity.
Sound because: further tokens cannot block an undoing, so any run can be taken back step by step. Then the
initial marking can always be reached again, and whatever can fire at all is live.
Origin: it generalises the liveness of a strongly connected state machine.
"""

from collections import deque
from dataclasses import replace

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.methods.least import covers
from petri_tss.checker.methods.slices import BUSY, WAIT, Work
from petri_tss.checker.system import Rule, System
from petri_tss.checker.tasks import LiveTask, Proof, firings_data
from petri_tss.metering import spend_steps
from petri_tss.tss.matrix import SparseVector

_TRIES_AN_ARC = 10
_MOST_ARCS = 2000
_MOST_STEPS_IN_ALL = 500_000


def undoing(agenda: Agenda, budget: Budget) -> Work[None]:
    system = agenda.system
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
            yield BUSY
    yield from conclude_from_return(agenda, Proof("undoing", {"kind": "undoing", "undo": undone}))


def conclude_from_return(agenda: Agenda, proof: Proof) -> Work[None]:
    """Given a proof that the initial marking can always be reached again, each event seen to fire is live."""
    while agenda.has_open(LiveTask):
        for task in agenda.open(LiveTask):
            if all(first.witness for first in task.first_firings):
                evidence = {**proof.evidence, **firings_data(agenda.system, task.first_firings)}
                agenda.close(task, replace(proof, evidence=evidence))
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
        candidates = [t for p in tokens for t, _ in system.needed_by[p]] + sources
        spend_steps(budget, 2 * len(candidates))
        for t in dict.fromkeys(candidates):
            step = system.rules[t]
            tries += len(tokens)
            if step.limits or not covers(tokens, step.needs):
                continue
            spend_steps(budget, 20 + 2 * len(tokens))
            after = _fired(step, marking)
            if after == rule.needs:
                return (*run, t)
            if after not in seen:
                seen.add(after)
                waiting.append((after, (*run, t)))
    return None


def _fired(rule: Rule, marking: SparseVector) -> SparseVector:
    tokens = dict(marking)
    for p, change in rule.changes:
        tokens[p] = tokens.get(p, 0) + change
    return tuple(sorted([pair for pair in tokens.items() if pair[1]]))
