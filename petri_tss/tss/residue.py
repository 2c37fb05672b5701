"""TSS over Z/m, by greatest common divisors, so that m is never factored."""

from math import gcd

from petri_tss.tss.tableau import CONSTANT, Tableau


class ResidueTableau(Tableau):
    """Clears the equation with one pivot, which stays as a generator times whatever annihilates its value."""

    def __init__(self, width: int, modulus: int) -> None:
        super().__init__(width, modulus)
        self._width = width
        self._index = 1  # of the solutions among all vectors

    def solution_count(self) -> int:
        """How many solutions the homogeneous system has."""
        return int(self.modulus**self._width) // self._index

    def _combine(self, equation: int, keys: list[int]) -> None:
        pivot = self._generating_pivot(equation, keys)
        divisor = gcd(self._values[pivot][equation], self.modulus)
        order = self.modulus // divisor
        inverse = pow(self._values[pivot][equation] // divisor, -1, order)
        if self._values.get(CONSTANT, {}).get(equation, 0) % divisor:
            self._give_up(equation, divisor)
        for key in self._holders[equation] - {pivot}:
            multiple = -self._values[key][equation] // divisor * inverse % order
            self._subtract(key, -multiple, pivot)
        self._multiply(pivot, order)
        self._index *= order
        for key in keys:
            if not self.weights[key]:
                self._drop(key)

    def _generating_pivot(self, equation: int, keys: list[int]) -> int:
        """A vector whose value divides all the others modulo m; Euclid's algorithm makes one if need be."""

        def value(key: int) -> int:
            return int(self._values[key].get(equation, 0))

        pivot = min(keys, key=lambda key: (gcd(value(key), self.modulus), self._size(key)))
        for key in keys:
            if value(key) % gcd(value(pivot), self.modulus):
                while value(key):
                    self._subtract(pivot, value(pivot) // value(key), key)
                    pivot, key = key, pivot
        return pivot
