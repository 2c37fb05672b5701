"""TSS over Z: unimodular steps, so that the vectors stay a basis of all integer solutions."""

from collections.abc import Iterable
from typing import Any

from petri_tss.budget import Budget
from petri_tss.tss.interruptible import reducing_transform
from petri_tss.tss.tableau import CONSTANT, Entries, Tableau

# The time of a reduction grows steeply, so the size of each is limited.
MOST_VECTORS_AT_ONCE = 128
_MOST_COLUMNS_AT_ONCE = 2000
_SPARE_BITS = 12
BITS_LEFT_ALONE = 6  # in a large basis; reducing thousands of short vectors gains next to nothing


class LatticeTableau(Tableau):
    """Runs Euclid's algorithm on the vectors' values until one alone is left, and drops that vector."""

    def __init__(self, width: int) -> None:
        super().__init__(width)
        self._tolerated_bits = _SPARE_BITS

    def shorten(self, budget: Budget) -> None:
        """Makes the entries small by lattice reduction. The lattice and the solutions stay the same."""
        self._budget = budget
        keys = [key for key in self.weights if key != CONSTANT]
        if len(keys) > MOST_VECTORS_AT_ONCE:
            keys = [key for key in keys if self._bits([key]) > BITS_LEFT_ALONE]
        if self._bits(self.weights) > 1:
            self._reduce(keys)

    def _combine(self, equation: int, keys: list[int]) -> None:
        may_swell = any(abs(self._values[key][equation]) > 1 for key in keys)
        pivot = self._isolate(equation, keys)
        if CONSTANT in self._holders[equation]:
            divisor = self._values[pivot][equation]
            factor, remainder = divmod(self._values[CONSTANT][equation], divisor)
            if remainder:
                self._give_up(equation, abs(divisor))
            else:
                self._subtract(CONSTANT, factor, pivot)
        self._drop(pivot)
        if may_swell:
            self._curb([key for key in keys if key != pivot])

    def _isolate(self, equation: int, keys: list[int]) -> int:
        """Leaves one generator that misses the equation, by the gcd of all the values, and returns it."""
        values = self._values
        while len(keys) > 1:
            pivot = min(keys, key=lambda key: (abs(values[key][equation]), self._size(key)))
            lead = values[pivot][equation]
            for key in keys:
                if key != pivot:
                    self._subtract(key, (2 * values[key][equation] + lead) // (2 * lead), pivot)
            keys = [key for key in keys if equation in values[key]]
        return keys[0]

    def _curb(self, keys: list[int]) -> None:
        """Left alone, the number of digits would grow exponentially with the number of equations."""
        if len(keys) > 1 and self._bits(keys) > self._tolerated_bits:
            self._reduce(keys)
            self._tolerated_bits = self._bits(keys) + _SPARE_BITS

    def _bits(self, keys: Iterable[int]) -> int:
        largest = (max(map(abs, self.weights[key].values())) for key in keys)
        return int(max(largest, default=0)).bit_length()

    def _reduce(self, keys: list[int]) -> None:
        for start in range(0, len(keys), MOST_VECTORS_AT_ONCE):
            self._budget.check()
            block = keys[start : start + MOST_VECTORS_AT_ONCE]
            if len(self.weights.get(CONSTANT, ())) > 1:
                block.append(CONSTANT)
            weights, values = [self.weights[key] for key in block], [self._values[key] for key in block]
            if len(set().union(*weights)) + len(set().union(*values)) > _MOST_COLUMNS_AT_ONCE:
                continue
            transform = _reducing_transform(weights, self._bits(block), self._budget)
            for key, short, rest in zip(
                block, _product(transform, weights), _product(transform, values), strict=True
            ):
                self.weights[key] = short
                self._set_values(key, rest)


def _packed(vectors: list[Entries]) -> tuple[list[int], Any]:
    """The indices in use, and the vectors over them as a flint matrix."""
    from flint import fmpz_mat

    indices = sorted(set().union(*vectors))
    return indices, fmpz_mat(len(vectors), len(indices), [v.get(i, 0) for v in vectors for i in indices])


def _reducing_transform(vectors: list[Entries], bits: int, budget: Budget) -> Any:
    """The unimodular matrix that LLL applies. A last vector with the extra unknown is only shifted."""
    unknowns, matrix = _packed(vectors)
    if unknowns[0] == CONSTANT:  # longer than all the others, it is never swapped forward
        matrix[len(vectors) - 1, 0] = 4 * max(sum(map(abs, vector.values())) for vector in vectors[:-1])
    return reducing_transform(matrix, bits, budget)


def _product(transform: Any, vectors: list[Entries]) -> list[Entries]:
    indices, matrix = _packed(vectors)
    return [
        {i: int(x) for i, x in zip(indices, row, strict=True) if x} for row in (transform * matrix).tolist()
    ]
