"""Project and lift: the Hilbert basis, one sign constraint at a time. The twin of the C++ kernel.

The vectors held are the minimal ones among the lattice points that are non-negative on the settled columns.
To settle another column, sums of a vector positive there and one negative there are added until no new
minimal vector appears (Pottier's completion), and then the negative ones are dropped.
"""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from operator import add, le

from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseVector, dense

Vector = tuple[int, ...]


class Completion:
    """Starts from `known`, the Hilbert basis for the `settled` columns, and from further lattice vectors.

    Each of the `pivots` is (column, vector): the vector is positive on that column, and zero on the settled
    ones and on those of the pivots before it. `bounds` gives the greatest value allowed on some columns.
    """

    def __init__(
        self,
        width: int,
        known: Sequence[SparseVector],
        settled: Sequence[int],
        pivots: Sequence[tuple[int, SparseVector]],
        bounds: Mapping[int, int],
    ) -> None:
        self._vectors = [tuple(dense(vector, width)) for vector in known]
        self._settled = list(settled)
        self._pivots = list(pivots)
        self._bounds = bounds
        self._width = width

    def run(self, budget: Budget) -> None:
        while self._pivots:
            column, vector = self._pivots[0]
            self._settle(column, budget, tuple(dense(vector, self._width)))
            del self._pivots[0]
        waiting = sorted(set(range(self._width)) - set(self._settled))
        while waiting:
            budget.report("Hilbert basis", self._width - len(waiting), self._width)
            column = min(waiting, key=lambda column: self._cost(column, budget))
            waiting.remove(column)
            self._settle(column, budget)

    def solutions(self, labels: list[int], most: int | None) -> list[SparseVector]:
        """Up to `most` of the basis elements found so far, in decreasing order, over `labels`."""
        if self._pivots:
            return []
        found = [v for v in self._vectors if min(v) >= 0 and self._within_bounds(v, self._bounds)][:most]
        return [tuple((labels[i], x) for i, x in enumerate(v) if x) for v in sorted(found, reverse=True)]

    def _cost(self, column: int, budget: Budget) -> int:
        """A column of one sign needs no completion; of the others, the one with the most zeros goes first."""
        budget.check()
        signs = [vector[column] > 0 for vector in self._vectors if vector[column]]
        return len(signs) if len(set(signs)) == 2 else 0

    def _within_bounds(self, vector: Vector, columns: Mapping[int, int] | Sequence[int]) -> bool:
        return all(vector[column] <= self._bounds[column] for column in columns if column in self._bounds)

    def _settle(self, column: int, budget: Budget, pivot: Vector | None = None) -> None:
        budget.check()
        if pivot:
            self._vectors = [near for v in self._vectors for near in _nearest_shifts(v, pivot, column)]
        if any(vector[column] < 0 for vector in self._vectors):
            self._complete(column, budget)
        candidates = [*self._vectors, pivot] if pivot else self._vectors
        self._vectors = [v for v in candidates if v[column] >= 0 and self._within_bounds(v, [column])]
        self._settled.append(column)

    def _complete(self, column: int, budget: Budget) -> None:
        """Takes the vectors by degree, their sum on the settled columns, and pairs each with earlier ones.

        A sum that is not minimal lies above a vector of at most half its degree, and those are all taken.
        """

        def entry(vector: Vector) -> tuple[int, Vector, Vector]:
            key = [vector[settled] for settled in self._settled]
            return sum(key), (max(vector[column], 0), max(-vector[column], 0), *key), vector

        queue = sorted(map(entry, self._vectors))
        seen = set(self._vectors)
        taken: list[tuple[int, Vector, Vector]] = []
        sides: dict[bool, list[Vector]] = {False: [], True: []}
        while queue:
            batch = [heappop(queue)]
            while queue and queue[0][0] == batch[0][0]:
                batch.append(heappop(queue))
            taken += batch
            for vector in (vector for _, _, vector in batch if vector[column]):
                sides[vector[column] > 0].append(vector)
                for other in sides[vector[column] < 0]:
                    budget.check()
                    total = tuple(map(add, vector, other))
                    if total in seen or not self._within_bounds(total, self._settled):
                        continue
                    degree, key, _ = found = entry(total)
                    if not any(2 * low <= degree and all(map(le, below, key)) for low, below, _ in taken):
                        seen.add(total)
                        self._vectors.append(total)
                        heappush(queue, found)


def _nearest_shifts(vector: Vector, pivot: Vector, column: int) -> list[Vector]:
    """The shifts of the vector by the pivot that bring the column to zero, or next to it on each side."""
    factor, remainder = divmod(vector[column], pivot[column])
    if not vector[column]:
        return [vector]
    factors = (factor, factor + 1) if remainder else (factor,)
    return [tuple(x - k * p for x, p in zip(vector, pivot, strict=True)) for k in factors]
