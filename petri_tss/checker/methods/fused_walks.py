"""Walks in a reduced net, for a first firing of each of many transitions.

Chains of transitions are fused, which makes the way to a deep one short and leaves fewer wrong turns. Each
fused rule also marks a place of its own, so that a run to that place has fired the whole chain.

Decides: that transitions can fire. It never proves that one cannot.
Assumes: no inhibitor arc, capacity or reset.
Sound because: each fused rule stands for a run, so a witness expands to a run of the net itself.
Origin: reduction before simulation, as in Thierry-Mieg, Structural Reductions Revisited (2020).
"""

from dataclasses import replace

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.engine.choice import Engine
from petri_tss.checker.fusion import fused
from petri_tss.checker.methods.pace import Pace
from petri_tss.checker.methods.slices import BUSY, Work
from petri_tss.checker.tasks import ReachTask, Witness
from petri_tss.properties.monitors import marked

_LEAST_SAVING = 0.1


def fused_walks(agenda: Agenda, budget: Budget) -> Work[None]:
    system = agenda.system
    waiting = {task.condition: task for task in agenda.open(ReachTask) if task.minor}
    if not waiting or any(rule.limits or rule.resets for rule in system.rules):
        return
    unseen = {
        t: task for t in system.paced(range(len(system.rules))) if (task := waiting.get(system.guard(t)))
    }
    small, chains = fused(system)
    if len(chains) > (1 - _LEAST_SAVING) * len(system.rules):
        return
    goals = [number for number, chain in enumerate(chains) if not unseen.keys().isdisjoint(chain)]
    rules, size = list(small.rules), len(small.marking)
    for place, number in enumerate(goals, size):
        rules[number] = rules[number]._replace(changes=(*rules[number].changes, (place, 1)))
    counting = replace(small, marking=small.marking + (0,) * len(goals), rules=tuple(rules))
    walker = Engine(counting, wide=agenda.wide).walker([(marked(size + n), False) for n in range(len(goals))])
    pace = Pace(agenda, budget)
    while True:
        yield BUSY
        for short, _ in (yield from pace.run(walker)):
            run = [t for number in short for t in chains[number]]
            first = dict(zip(reversed(run), reversed(range(len(run))), strict=True))
            for t in sorted(unseen.keys() & first.keys()):
                agenda.witness(unseen.pop(t), Witness(run, first[t], "random walk"))
        if not any(map(agenda.is_open, unseen.values())):
            return
