"""One formula's product with a net, and the choice between the kernel and its twin for exploring it."""

from collections.abc import Mapping
from functools import cached_property, reduce
from operator import or_
from typing import Any

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.checker.system import Run, System
from petri_tss.checker.temporal.automaton import automaton_of
from petri_tss.checker.temporal.searches import Problem, Search, Walk
from petri_tss.properties.conditions import FALSE, inequalities
from petri_tss.properties.temporal import Fires, Ltl, opposite


class Game:
    """A system in the form that the engine reads, which its products share. `wide` asks for the twin."""

    def __init__(self, system: System, *, wide: bool = False) -> None:
        self.system = system
        self.kernel = None if wide else native.kernel("temporal")

    @cached_property
    def native(self) -> Any:
        assert self.kernel
        return self.kernel.System(self.system.marking, self.system.rules)


class Product:
    """The runs of a system that break a formula, given that the atoms in `constants` never change."""

    def __init__(self, system: System, ltl: Ltl, constants: Mapping[int, bool], budget: Budget) -> None:
        self.constants = constants
        conditions, fires = [], [0] * len(system.rules)
        for number, atom in enumerate(ltl.atoms):
            conditions.append(
                FALSE if isinstance(atom, Fires) or number in constants else system.linear(atom)
            )
            for t in atom.event if isinstance(atom, Fires) else ():
                fires[t] |= 1 << number
        automaton = automaton_of(opposite(ltl.path), constants, budget)
        self.problem = Problem(system, conditions, fires, automaton, ltl.fairness)
        self._native: Any = None

    @property
    def is_empty(self) -> bool:
        """If so, no run at all breaks the formula, and there is nothing to explore."""
        return not self.problem.automaton

    @cached_property
    def visible(self) -> list[int] | None:
        """The transitions that can change an atom that a timeless move reads; None if all must be kept."""
        system, conditions, fires, automaton, fairness = self.problem
        read = [move.yes | move.no for moves in automaton for move in moves if move.timeless]
        if not read or fairness or any(fires) or system.reset_places:
            return None
        atoms = reduce(or_, read)
        sums = {
            test.terms
            for atom, each in enumerate(conditions)
            if atoms >> atom & 1
            for test in inequalities(each)
        }
        return sorted(
            {t for terms in sums for t, change in system.incidence.combined(terms).items() if change}
        )

    def search(self, game: Game, *, reduced: bool = False) -> Search:
        visible = self.visible if reduced else None
        return (game.kernel.Search if game.kernel else Search)(self._problem_for(game), visible)

    def walk(self, game: Game, seed: int, length: int, opening: Run) -> Walk:
        return (game.kernel.Walk if game.kernel else Walk)(self._problem_for(game), seed, length, opening)

    def _problem_for(self, game: Game) -> Any:
        if not game.kernel:
            return self.problem
        if self._native is None:
            self._native = game.kernel.Problem(game.native, *self.problem[1:])
        return self._native
