"""One formula's product with a net, and the choice between the kernel and its twin for exploring it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.checker.system import Run, System
from petri_tss.checker.temporal.automaton import automaton_of
from petri_tss.checker.temporal.searches import Problem, Search, Walk
from petri_tss.properties.conditions import FALSE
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

    def search(self, game: Game) -> Search:
        return (game.kernel.Search if game.kernel else Search)(self._problem_for(game))

    def walk(self, game: Game, seed: int, length: int, opening: Run) -> Walk:
        return (game.kernel.Walk if game.kernel else Walk)(self._problem_for(game), seed, length, opening)

    def _problem_for(self, game: Game) -> Any:
        if not game.kernel:
            return self.problem
        if self._native is None:
            self._native = game.kernel.Problem(game.native, *self.problem[1:])
        return self._native
