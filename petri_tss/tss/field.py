"""TSS over a field, without division. Over Z the same rule gives a pre-basis."""

from collections.abc import Callable
from math import gcd, lcm
from typing import Any

from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseVector, primitive
from petri_tss.tss.tableau import Tableau


class FieldTableau(Tableau):
    """Picks a pivot p, replaces every other v by L(p) v - L(v) p without its common factor, and drops p.

    Every vector keeps one unknown to itself, the one of its key. With `leftmost` the pivot is the vector of
    least key, so that those unknowns are the free ones of the reduced row echelon form.
    """

    def __init__(
        self, width: int, modulus: int = 0, *, leftmost: bool = False, divisor: Callable[..., Any] = gcd
    ) -> None:
        super().__init__(width, modulus)
        self._leftmost = leftmost
        self._divisor = divisor
        self._units = (1, modulus - 1)

    def equation(self, unknown: int) -> SparseVector:
        """Over Q, the row that gives an unknown which is not free by those that are. It is positive there."""
        having = {key: vector for key, vector in self.weights.items() if unknown in vector}
        scale = lcm(*(vector[key] for key, vector in having.items()))
        row = {key: -vector[unknown] * (scale // vector[key]) for key, vector in having.items()}
        return primitive(row | {unknown: scale})

    def exchange(self, key: int, unknown: int, budget: Budget) -> None:
        """Makes `unknown` free in place of `key`, whose vector has it."""
        self._budget = budget
        for other, vector in self.weights.items():
            if other != key and unknown in vector:
                self._cancel(other, vector[unknown], key, self.weights[key][unknown])
        self.weights[unknown], self._values[unknown] = self.weights.pop(key), self._values.pop(key)

    def _combine(self, equation: int, keys: list[int]) -> None:
        values = self._values
        if self._leftmost:
            pivot = keys[0]
        else:
            pivot = min(keys, key=lambda key: (values[key][equation] not in self._units, self._size(key)))
        for key in self._holders[equation] - {pivot}:
            self._cancel(key, values[key][equation], pivot, values[pivot][equation])
        self._drop(pivot)

    def _cancel(self, key: int, value: Any, pivot: int, lead: Any) -> None:
        """Combines a vector with the pivot, so that its `value` and the pivot's `lead` cancel."""
        if lead in self._units:
            self._subtract(key, value * lead, pivot)
        else:
            common = self._divisor(lead, value)
            self._multiply(key, lead // common)
            self._subtract(key, value // common, pivot)
        if not self.modulus and self.weights[key][key] not in self._units:
            self._remove_common_factor(key)

    def _remove_common_factor(self, key: int) -> None:
        if (common := self._divisor(*self.weights[key].values())) != 1:
            for entries in (self.weights[key], self._values[key]):
                for index in entries:
                    entries[index] //= common
