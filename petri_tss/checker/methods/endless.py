"""Loops that can repeat for ever, and proofs that none can while a monitor waits."""

import math
from functools import partial

from petri_tss.budget import Budget
from petri_tss.checker.engine.choice import slices
from petri_tss.checker.methods.searching import every_marking
from petri_tss.checker.methods.slices import Work, in_turns, patiently, require_room
from petri_tss.checker.phrases import sum_text
from petri_tss.checker.tasks import Bench, LoopTask, Proof
from petri_tss.properties.conditions import total
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, dense, primitive


def loop_search(bench: Bench, budget: Budget) -> Work[None]:
    """Searches for a stretch of a run that leaves at least what it found. It assumes nothing."""

    def attempt(task: LoopTask) -> Work[None]:
        search = bench.engine.loops(task.growth, task.waiting)
        work = slices()
        while not search.finished:
            require_room(search, budget)
            task.lasso = search.run(next(work), budget)
            if task.lasso:
                return bench.close(task)
            yield None
        reason = f"A search of {every_marking(search.states)} of the net and its monitor finds no such loop."
        bench.close(task, Proof("search", reason, {"kind": "search", "markings": search.states}))

    return in_turns(bench, LoopTask, attempt)


def ranking(bench: Bench, budget: Budget) -> Work[None]:
    """Finds a sum of tokens that each firing lowers while the monitor waits. It assumes nothing."""
    system = bench.system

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
            reason = f"Each other firing lowers {sum_text(terms, system.places)}, which cannot fall for ever."
            evidence = {"kind": "ranking", "weights": system.places.by_id(terms)}
            bench.close(task, Proof("ranking", reason if terms else "Nothing else can fire.", evidence))

    return in_turns(bench, LoopTask, attempt)
