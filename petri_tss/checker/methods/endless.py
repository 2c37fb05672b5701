"""Loops that can repeat for ever, and proofs that none can while a monitor waits."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.methods.pace import Pace
from petri_tss.checker.methods.reachability import REACH_METHODS
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, patiently, require_room
from petri_tss.checker.scheduler import run_methods
from petri_tss.checker.system import System
from petri_tss.checker.tasks import LoopTask, Proof
from petri_tss.properties.conditions import all_of, total
from petri_tss.properties.monitors import marked
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, dense, primitive


def loop_search(agenda: Agenda, budget: Budget) -> Work[None]:
    """Searches for a stretch of a run that leaves at least what it found.

    Decides: unbounded; an endless run while the monitor waits, or on a bounded net that there is none.
    Assumes: nothing.
    Sound because: such a stretch can fire again, unless it adds to a place that it resets or tests from
    above, which is ruled out. In a finite state space an endless run is a cycle, and all are searched for.
    Origin: the self-covering runs of Karp and Miller (1969).
    """

    def attempt(task: LoopTask) -> Work[None]:
        search = agenda.engine.loops(task.growth, task.waiting)
        pace = Pace(agenda, budget)
        while not search.finished:
            require_room(search, budget)
            task.lasso = yield from pace.run(search)
            if task.lasso:
                return agenda.close(task)
            yield BUSY
        agenda.close(
            task, Proof("search", {"kind": "search", "markings": search.states}, count=search.states)
        )

    return in_turns(agenda, LoopTask, attempt, budget)


def ranking(agenda: Agenda, budget: Budget) -> Work[None]:
    """Finds a sum of tokens that each firing lowers while the monitor waits.

    Decides: no endless run. It never refutes.
    Assumes: nothing. For a place that is reset it takes the greatest change possible.
    Sound because: no weight is negative, so the sum cannot fall for ever. It is confirmed in integers. A
    transition need not lower it if the methods for reachability prove that it cannot fire during the wait.
    Origin: Floyd's ranking functions (1967), found by a linear program.
    """
    system = agenda.system

    def attempt(task: LoopTask) -> Work[None]:
        if task.idle is None or task.waiting is None:
            return
        effects = {
            t: rule.effect() for t, rule in enumerate(system.rules) if (task.idle, 1) not in rule.needs
        }
        for blocked in _blocked(agenda, task.waiting, effects, budget):
            if blocked is not None:
                rows = tuple(effect for t, effect in effects.items() if t not in blocked)
                weights = yield from _falling_sum(SparseMatrix(rows, len(system.marking)), budget)
                if weights is not None:
                    needed = {t: proof for t, proof in blocked.items() if total(effects[t], weights) >= 0}
                    return agenda.close(task, _ranking_proof(system, weights, needed))
            yield BUSY

    return in_turns(agenda, LoopTask, attempt, budget)


def _blocked(
    agenda: Agenda, waiting: int, rules: Iterable[int], budget: Budget
) -> Iterator[dict[int, Proof] | None]:
    """The rules proved unable to fire during the wait: first none, then more. None stands for no news."""
    yield {}
    annex, system = agenda.annex(), agenda.system
    tasks = {t: annex.reach_task(all_of([marked(waiting), system.guard(t)])) for t in system.paced(rules)}
    count = 0
    for _ in run_methods([annex], REACH_METHODS, budget):
        blocked = {t: task.proof for t, task in tasks.items() if task.proof}
        yield blocked if len(blocked) > count else None
        count = len(blocked)


def _falling_sum(effects: SparseMatrix, budget: Budget) -> Work[Sequence[int] | None]:
    """Weights, none of them negative, of a sum that each of the effects lowers."""
    rows, size = effects.rows, effects.width
    lowered = [-math.inf] * len(rows), [-1] * len(rows)
    program = highs.program(effects, lowered, ([0] * size, [math.inf] * size))
    for p in range(size):
        program.changeColCost(p, 1)
    if (yield from patiently(budget, partial(highs.run, program))) != "optimal":
        return None
    weights = dense(primitive(highs.nearest_integers(program.getSolution().col_value)[0]), size)
    return weights if min(weights) >= 0 and all(total(row, weights) < 0 for row in rows) else None


def _ranking_proof(system: System, weights: Sequence[int], blocked: Mapping[int, Proof]) -> Proof:
    terms = tuple((p, weight) for p, weight in enumerate(weights) if weight)
    evidence: dict[str, Any] = {"kind": "ranking", "weights": system.places.by_id(terms)}
    if blocked:
        evidence["blocked"] = {system.transitions.ids[t]: proof.evidence for t, proof in blocked.items()}
    inner = next(iter(blocked.values()), None)
    return Proof("ranking", evidence, nodes=terms, inner=inner, rules=tuple(blocked))
