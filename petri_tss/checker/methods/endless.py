"""Loops that can repeat for ever, and proofs that none can while a monitor waits."""

import math
from functools import partial

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.engine.choice import slices
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, patiently, require_room
from petri_tss.checker.tasks import LoopTask, Proof
from petri_tss.properties.conditions import total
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
        work = slices()
        while not search.finished:
            require_room(search, budget)
            task.lasso = search.run(next(work), budget)
            if task.lasso:
                return agenda.close(task)
            yield BUSY
        agenda.close(
            task, Proof("search", {"kind": "search", "markings": search.states}, count=search.states)
        )

    return in_turns(agenda, LoopTask, attempt)


def ranking(agenda: Agenda, budget: Budget) -> Work[None]:
    """Finds a sum of tokens that each firing lowers while the monitor waits.

    Decides: no endless run. It never refutes.
    Assumes: nothing. For a place that is reset it takes the greatest change possible.
    Sound because: no weight is negative, so the sum cannot fall for ever. It is confirmed in integers.
    Origin: Floyd's ranking functions (1967), found by a linear program.
    """
    system = agenda.system

    def attempt(task: LoopTask) -> Work[None]:
        if task.idle is None:
            return
        rows = tuple(rule.effect() for rule in system.rules if (task.idle, 1) not in rule.needs)
        size = len(system.marking)
        lowered = [-math.inf] * len(rows), [-1] * len(rows)
        program = highs.program(SparseMatrix(rows, size), lowered, ([0] * size, [math.inf] * size))
        for p in range(size):
            program.changeColCost(p, 1)
        if (yield from patiently(budget, partial(highs.run, program))) != "optimal":
            return
        terms = primitive(highs.nearest_integers(program.getSolution().col_value)[0])
        weights = dense(terms, size)
        if min(weights) >= 0 and all(total(row, weights) < 0 for row in rows):
            evidence = {"kind": "ranking", "weights": system.places.by_id(terms)}
            agenda.close(task, Proof("ranking", evidence, nodes=terms))

    return in_turns(agenda, LoopTask, attempt)
