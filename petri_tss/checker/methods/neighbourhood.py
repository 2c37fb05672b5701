"""Works outward from the places of a condition, so that on a large net the cost follows the question.

It cuts out the nearest places, with each transition that changes one, and drops all other arcs. If that
settles nothing, it takes four times as many places.

Decides: unreachable, reachable and bounds, where the reason lies near the places in question.
Assumes: nothing.
Sound because: a dropped arc only lets a transition fire more often, so what no firing breaks in the part,
none breaks in the net. A run uses only transitions that lost no guard, so it fires in the net too.
Origin: localisation reduction, after Kurshan (1994).
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import cast

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.methods.searching import search_all, walk
from petri_tss.checker.methods.slices import BUSY, Work, in_turns
from petri_tss.checker.methods.state_equation import ceilings, normalised, state_equation
from petri_tss.checker.scheduler import Method, run_methods
from petri_tss.checker.system import Nodes, Rule, System
from petri_tss.checker.tasks import Proof, ReachTask, Witness
from petri_tss.properties.conditions import AtLeast, Condition, Junction, inequalities
from petri_tss.tss.matrix import SparseVector

_FIRST_PLACES = 32
_SMALLEST_SHARE = 32
"""The net has at least this many times the places of a part."""
_MOST_ASKED = 64
_SEARCHING = (Method("full search", ReachTask, 1, search_all),)
_PROVING = (
    Method("random walks", ReachTask, 1, walk),
    Method("place bounds", ReachTask, 5, ceilings),
    Method("the state equation", ReachTask, 5, state_equation),
)
_SLICES_TO_SEARCH = 4
_SLICES_TO_PROVE = 12


def neighbourhood(agenda: Agenda, budget: Budget) -> Work[None]:
    system = agenda.system

    def attempt(task: ReachTask) -> Work[None]:
        places = (p for part in inequalities(task.condition) for p, _ in part.terms)
        asked = list(islice(places, _MOST_ASKED + 1))
        most = max(_FIRST_PLACES, 2 * len(asked))
        while 0 < len(asked) <= _MOST_ASKED and most * _SMALLEST_SHARE <= len(system.marking):
            part, condition = _Part(system, _nearest(system, asked, most)), normalised(task)
            if witness := (yield from part.search(condition, budget)):
                agenda.witness(task, witness)  # a task that rises stays open, and asks for more
            elif proof := (yield from part.prove(condition, budget)):
                agenda.close(task, proof)
            else:
                most *= 4
            yield BUSY

    if len(system.marking) >= _FIRST_PLACES * _SMALLEST_SHARE:
        yield from in_turns(agenda, ReachTask, attempt, budget, minor_too=False)


def _nearest(system: System, asked: Sequence[int], most: int) -> list[int]:
    """About so many places, breadth first through the transitions that change them."""
    found = dict.fromkeys(asked)
    waiting = list(found)
    for place in waiting:
        for t in system.changed_by[place]:
            if len(found) >= most:
                return sorted(found)
            fresh = {p: None for pairs in system.rules[t] for p, _ in pairs if p not in found}
            found |= fresh
            waiting += fresh
    return sorted(found)


class _Part:
    """Some places of a system, renumbered, and what each transition that changes one does to them."""

    def __init__(self, system: System, places: Sequence[int]) -> None:
        self._system = system
        self._places = places
        self._numbers = {p: number for number, p in enumerate(places)}
        self._changers = sorted({t for p in places for t in system.changed_by[p]})

    def search(self, condition: Condition, budget: Budget) -> Work[Witness | None]:
        """A run of the transitions whose guards lie in the part."""
        rules = self._system.rules
        inside = [t for t in self._changers if self._holds(rules[t].needs + rules[t].limits)]
        cut = self._cut(inside)
        task = yield from _tried(cut, self._condition(condition), _SEARCHING, _SLICES_TO_SEARCH, budget)
        if task.witness is None:
            return None
        return task.witness._replace(run=[cast(int, cut.origins[step]) for step in task.witness.trace])

    def prove(self, condition: Condition, budget: Budget) -> Work[Proof | None]:
        """A proof from facts. Its evidence goes by ids, and so suits the whole system as it is."""
        cut = self._cut(self._changers)
        task = yield from _tried(cut, self._condition(condition), _PROVING, _SLICES_TO_PROVE, budget)
        if task.proof is None:
            return None
        facts = [
            replace(fact, terms=tuple((self._places[p], weight) for p, weight in fact.terms))
            for fact in task.proof.facts
        ]
        return replace(task.proof, facts=facts)

    def _cut(self, transitions: Iterable[int]) -> System:
        """Transitions that look alike in the part become one rule, whose origin is one of them."""
        whole = self._system
        rules = {Rule(*map(self._terms, whole.rules[t])): t for t in whole.paced(transitions)}
        places = tuple(whole.places.ids[p] for p in self._places)
        ids = tuple(whole.transitions.ids[t] for t in rules.values())
        marking = tuple(whole.marking[p] for p in self._places)
        nodes = Nodes(places, places), Nodes(ids, ids)
        return System(marking, tuple(rules), *nodes, tuple(rules.values()), whole.budget)

    def _holds(self, terms: SparseVector) -> bool:
        return all(p in self._numbers for p, _ in terms)

    def _terms(self, terms: SparseVector) -> SparseVector:
        return tuple([(self._numbers[p], number) for p, number in terms if p in self._numbers])

    def _condition(self, condition: Condition) -> Condition:
        if isinstance(condition, AtLeast):
            return AtLeast(self._terms(condition.terms), condition.bound)
        return Junction(condition.every, tuple(map(self._condition, condition.parts)))


def _tried(
    system: System, condition: Condition, methods: Sequence[Method], slices: int, budget: Budget
) -> Work[ReachTask]:
    agenda = Agenda(system)
    task = agenda.reach_task(condition)
    for _ in islice(run_methods([agenda], methods, budget), slices):
        yield BUSY
    return task
