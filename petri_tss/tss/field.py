"""TSS over a field, without division. Over Z the same rule gives a pre-basis."""

from collections.abc import Callable
from math import gcd
from typing import Any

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

    def _combine(self, equation: int, keys: list[int]) -> None:
        values, units = self._values, (1, self.modulus - 1)
        if self._leftmost:
            pivot = keys[0]
        else:
            pivot = min(keys, key=lambda key: (values[key][equation] not in units, self._size(key)))
        lead = values[pivot][equation]
        for key in self._holders[equation] - {pivot}:
            value = values[key][equation]
            if lead in units:
                self._subtract(key, value * lead, pivot)
            else:
                common = self._divisor(lead, value)
                self._multiply(key, lead // common)
                self._subtract(key, value // common, pivot)
            if not self.modulus and self.weights[key][key] not in units:
                self._remove_common_factor(key)
        self._drop(pivot)

    def _remove_common_factor(self, key: int) -> None:
        if (common := self._divisor(*self.weights[key].values())) != 1:
            for entries in (self.weights[key], self._values[key]):
                for index in entries:
                    entries[index] //= common
