"""The part of TSS that rings and fields share: sparse vectors that take in one equation at a time."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from typing import Any

from petri_tss.budget import Budget
from petri_tss.metering import spend_steps
from petri_tss.pacing import paced

Entries = dict[int, Any]
"""Non-zero numbers by index: integers, or Gaussian integers over C."""
Row = Iterable[tuple[int, Any]]

CONSTANT = -1
"""The extra unknown whose column is -b, and the key of the one vector in which it is not zero."""


@dataclass(frozen=True)
class Obstacle:
    """Why there is no solution: `equation` can only change by multiples of `divisor`, and lacks `rest`."""

    equation: int
    divisor: Any
    rest: Any


class Tableau(ABC):
    """Generators of the solutions of the equations taken in so far. A subclass gives the combination rule.

    Each vector also carries its values on the equations still waiting, so that no step looks at a vector
    it does not change, and the cheapest equation can go next.
    """

    def __init__(self, width: int, modulus: int = 0) -> None:
        self.modulus = modulus
        self.weights: dict[int, Entries] = {key: {key: 1} for key in range(CONSTANT, width)}
        self.obstacle: Obstacle | None = None
        self._values: dict[int, Entries] = {key: {} for key in self.weights}
        self._holders: dict[int, set[int]] = {}  # for each waiting equation, the vectors that miss it
        self._unseen: list[Row] = []
        self._equations = 0
        self._budget = Budget()

    def start_from(self, vectors: Iterable[Row]) -> None:
        """Gives a tableau of width 0 its generators. Over a field, each must have its number to itself."""
        for key, vector in enumerate(vectors):
            self.weights[key], self._values[key] = dict(vector), {}

    def add(self, rows: Sequence[Row], budget: Budget, *, in_order: bool = False) -> None:
        """Takes in equations. After `LimitReached` the state is sound, and a later call carries on."""
        self._budget = budget
        self._unseen += rows
        self._enter(budget)
        total = len(self._holders)
        for equation in sorted(self._holders) if in_order else self._cheapest_first():
            budget.check()
            self._take(equation)
            if len(self._holders) % 64 == 0:
                budget.report("equations", total - len(self._holders), total)

    def solutions(self) -> list[Entries]:
        """The generators that satisfy every equation given, waiting ones included."""
        return [self.weights[key] for key in self.weights if key != CONSTANT and self._is_solution(key)]

    def particular(self) -> Entries | None:
        """The vector with the extra unknown, if it satisfies every equation given."""
        return self.weights[CONSTANT] if CONSTANT in self.weights and self._is_solution(CONSTANT) else None

    def _is_solution(self, key: int) -> bool:
        return not (self._unseen or self._values[key])

    @abstractmethod
    def _combine(self, equation: int, keys: list[int]) -> None:
        """Makes every vector satisfy the equation. `keys` are the generators that do not yet."""

    def _take(self, equation: int) -> None:
        if keys := self._missing(equation):
            self._combine(equation, keys)
        elif self._holders[equation]:
            self._give_up(equation, 0)
        del self._holders[equation]

    def _missing(self, equation: int) -> list[int]:
        return sorted(self._holders[equation] - {CONSTANT})

    def _give_up(self, equation: int, divisor: Any) -> None:
        self.obstacle = Obstacle(equation, divisor, -self._values[CONSTANT][equation])
        self._drop(CONSTANT)

    def _enter(self, budget: Budget) -> None:
        """Gives each vector its values on the unseen equations. A limit leaves everything as it was."""
        columns: dict[int, list[tuple[int, Any]]] = {}
        holders: dict[int, set[int]] = {}
        for equation, row in paced(enumerate(self._unseen, self._equations), budget):
            holders[equation] = set()
            for unknown, coefficient in row:
                columns.setdefault(unknown, []).append((equation, coefficient))
        changed: dict[int, Entries] = {}
        for key, weights in paced(self.weights.items(), budget):
            values: Entries = {}
            for unknown, weight in weights.items():
                for equation, coefficient in columns.get(unknown, ()):
                    values[equation] = values.get(equation, 0) + weight * coefficient
            if values := self._reduced(values):
                changed[key] = self._values[key] | values
                for equation in values:
                    holders[equation].add(key)
        self._values |= changed
        self._holders |= holders
        self._equations += len(self._unseen)
        self._unseen = []

    def _cheapest_first(self) -> Iterator[int]:
        """Orders the equations by the entries their step would write. Costs are refreshed as they surface."""
        queue = [(self._cost(equation), equation) for equation in paced(self._holders, self._budget)]
        heapify(queue)
        while queue:
            known, equation = heappop(queue)
            if equation not in self._holders:
                continue
            if (cost := self._cost(equation)) > known:
                heappush(queue, (cost, equation))
                continue
            holders = self._holders[equation]
            # An equation that shares the dropped vector may have become free, whatever it cost before.
            neighbours = list(self._values[min(holders, key=self._size)]) if holders else []
            yield equation
            for neighbour in neighbours:
                if len(self._holders.get(neighbour, ())) in (1, 2):
                    heappush(queue, (self._cost(neighbour), neighbour))

    def _cost(self, equation: int) -> tuple[int, ...]:
        holders = self._holders[equation]
        return ((len(holders) - 1) * min(map(self._size, holders), default=0),)

    def _size(self, key: int) -> int:
        return len(self.weights[key]) + len(self._values[key])

    def _subtract(self, key: int, factor: Any, pivot: int) -> None:
        """Takes `factor` times the pivot from a vector."""
        self._budget.check()
        spend_steps(self._budget, 2 * self._size(pivot))
        modulus, holders = self.modulus, self._holders
        weights, values = self.weights[key], self._values[key]
        for unknown, weight in self.weights[pivot].items():
            weight = weights.get(unknown, 0) - factor * weight
            if weight := weight % modulus if modulus else weight:
                weights[unknown] = weight
            else:
                weights.pop(unknown, None)
        for equation, value in self._values[pivot].items():
            value = values.get(equation, 0) - factor * value
            if value := value % modulus if modulus else value:
                values[equation] = value
                holders[equation].add(key)
            elif values.pop(equation, None) is not None:
                holders[equation].discard(key)

    def _multiply(self, key: int, factor: Any) -> None:
        self.weights[key] = self._reduced({i: factor * x for i, x in self.weights[key].items()})
        self._set_values(key, self._reduced({i: factor * x for i, x in self._values[key].items()}))

    def _reduced(self, entries: Entries) -> Entries:
        if self.modulus:
            return {i: residue for i, x in entries.items() if (residue := x % self.modulus)}
        return {i: x for i, x in entries.items() if x}

    def _set_values(self, key: int, values: Entries) -> None:
        for equation in self._values[key]:
            self._holders[equation].discard(key)
        for equation in values:
            self._holders[equation].add(key)
        self._values[key] = values

    def _drop(self, key: int) -> None:
        self._set_values(key, {})
        del self.weights[key], self._values[key]


def signed(entries: Entries) -> tuple[tuple[int, Any], ...]:
    """The entries in order, negated if that makes the first one positive."""
    pairs = sorted(entries.items())
    return tuple((i, -x) for i, x in pairs) if pairs[0][1].real < 0 else tuple(pairs)


def dot(entries: Entries, vector: Row) -> Any:
    return sum(entries.get(index, 0) * value for index, value in vector)
