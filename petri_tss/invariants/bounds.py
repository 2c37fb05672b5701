"""Upper bounds on the tokens of each place, found without visiting a marking."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.invariants.growth import bounded_places, effects_of, guarded_level
from petri_tss.net.model import Net
from petri_tss.net.siphons import largest_siphon
from petri_tss.net.token_game import token_game
from petri_tss.pacing import paced
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays import minimal_solutions

Bounds = tuple[int | None, ...]
_LARGEST_COST = 10**14
_MOST_PLACES_BY_PROGRAM_ALONE = 300
_SECONDS_FOR_A_PLACE = 1e-4


def place_bounds(net: Net, budget: Budget | None = None) -> Bounds:
    """For each place, a number of tokens that no reachable marking exceeds; None where none was found.

    A bound need not be reached, and None does not mean unbounded. When the budget ends, the bounds found so
    far are returned. Each is confirmed in exact arithmetic. A net that has no marking has no bounds.
    """
    search = BoundSearch(net)
    with suppress(LimitReached):
        search.tighten(budget or Budget())
    return tuple(search.bounds)


class BoundSearch:
    """Holds true `bounds` at every moment, so that work which is cut short is not lost."""

    def __init__(self, net: Net) -> None:
        self._net = net = token_game(net) if net.places else net
        self._effects = SparseMatrix((), len(net.places))
        self._has_begun = False
        self._has_used_invariants = len(net.places) <= _MOST_PLACES_BY_PROGRAM_ALONE
        self._bounded: list[int] | None = None
        self._floors: Any = [0] * len(net.places)
        self.bounds: list[int | None] = [None] * len(net.places)

    def _begin(self, budget: Budget) -> None:
        """Sets aside the transitions that need an empty siphon, and takes the bounds that guards give."""
        net = self._net
        never_marked = largest_siphon(net, (p for p, tokens in enumerate(net.marking) if not tokens), budget)
        alive = {
            t
            for t, inputs in paced(enumerate(net.inputs), budget)
            if never_marked.isdisjoint(p for p, _ in (*inputs, *net.reads.get(t, ())))
        }
        self._effects = effects_of(net, paced(sorted(alive), budget))
        for p, row in paced(enumerate(net.incidence.rows), budget):
            level = guarded_level(net, p, (entry for entry in row if entry[0] in alive))
            self.bounds[p] = None if level is None else max(level, net.marking[p])
        self._has_begun = True

    def tighten(self, budget: Budget) -> None:
        """Lowers each bound to the best that a weighted sum of tokens gives, or to 1."""
        if self._net.why_no_marking:
            return
        if not self._has_begun:
            self._begin(budget)
        budget.check()
        if not self._has_used_invariants:
            self._use_invariants(budget)
            self._has_used_invariants = True
        if not any(map(self._can_improve, range(len(self.bounds)))):
            return
        if self._bounded is None:
            self._bounded = sorted(bounded_places(self._effects, budget))
        if any(map(self._can_improve, self._bounded)):
            self._minimise(self._bounded, budget)

    def _use_invariants(self, budget: Budget) -> None:
        """A linear program for each place is quadratic work, and invariants often leave none to do."""
        seconds = 1 + len(self.bounds) * _SECONDS_FOR_A_PLACE
        invariants = minimal_solutions(self._effects, budget.share(0.5, seconds=seconds))
        for weights in invariants.first(2 * len(self.bounds), budget.share(0.5, seconds=seconds)):
            budget.check()
            self._take_bounds(weights)

    def _can_improve(self, place: int) -> bool:
        # A place outside the empty siphon nearly always gets a token, so 1 is not worth a linear program.
        bound = self.bounds[place]
        return bound is None or bound > max(1, self._net.marking[place], float(self._floors[place]) + 1e-6)

    def _minimise(self, places: list[int], budget: Budget) -> None:
        """For each place p, minimises y M0 over y >= 0 with y C <= 0 and y[p] >= 1."""
        import numpy as np

        height, size = len(self._effects.rows), len(self.bounds)
        at_most_zero = [-math.inf] * height, [0] * height
        program = highs.program(self._effects, at_most_zero, ([0] * size, [math.inf] * size))
        program.changeColsCost(size, range(size), [min(n, _LARGEST_COST) for n in self._net.marking])
        for done, place in enumerate(places):
            if not self._can_improve(place):
                continue
            budget.report("place bounds", done, len(places))
            program.changeColBounds(place, 1, math.inf)
            if highs.run(program, budget) == "optimal":
                solution = program.getSolution()
                values = np.array(solution.col_value)
                support = np.flatnonzero(values).tolist()
                numerators, _ = highs.nearest_integers(values[support].tolist())
                self._use({support[index]: weight for index, weight in numerators.items()})
                # The dual is a marking that solves the state equation: no sum bounds a place below it.
                self._floors = np.maximum(self._floors, solution.col_dual)
            program.changeColBounds(place, 0, math.inf)

    def _use(self, weights: Mapping[int, int]) -> None:
        """Takes the bounds that the weights give, if no transition raises their sum."""
        changes = self._by_place.combined(weights.items())
        if min(weights.values(), default=0) > 0 and max(changes.values(), default=0) <= 0:
            self._take_bounds(weights.items())

    @cached_property
    def _by_place(self) -> SparseMatrix:
        return self._effects.transposed()

    def _take_bounds(self, weights: Collection[tuple[int, int]]) -> None:
        total = sum(weight * self._net.marking[place] for place, weight in weights)
        for place, weight in weights:
            known = self.bounds[place]
            self.bounds[place] = total // weight if known is None else min(known, total // weight)
