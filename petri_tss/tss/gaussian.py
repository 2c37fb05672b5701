"""Exact complex numbers."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any

Rational = int | Fraction


@dataclass(frozen=True, slots=True, eq=False)
class Gaussian:
    """A complex number with rational parts. It mixes with `int` and `Fraction` in arithmetic.

    >>> print(Gaussian(1, 2) * Gaussian(3, -1) / 2)
    5/2+5/2i
    """

    real: Rational
    imag: Rational

    def __add__(self, other: "Exact") -> "Gaussian":
        return Gaussian(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: "Exact") -> "Gaussian":
        return Gaussian(self.real - other.real, self.imag - other.imag)

    def __rsub__(self, other: "Exact") -> "Gaussian":
        return -self + other

    def __mul__(self, other: "Exact") -> "Gaussian":
        return Gaussian(
            self.real * other.real - self.imag * other.imag, self.real * other.imag + self.imag * other.real
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: "Exact") -> "Gaussian":
        return self * other.conjugate() * Fraction(1, other.real**2 + other.imag**2)

    def __rtruediv__(self, other: "Exact") -> "Gaussian":
        return Gaussian(other.real, other.imag) / self

    def __floordiv__(self, other: "Exact") -> "Gaussian":
        """The Gaussian integer nearest to the quotient, which makes Euclid's algorithm work."""
        top, norm = self * other.conjugate(), other.real**2 + other.imag**2
        return Gaussian((2 * top.real + norm) // (2 * norm), (2 * top.imag + norm) // (2 * norm))

    def __rfloordiv__(self, other: "Exact") -> "Gaussian":
        return Gaussian(other.real, other.imag) // self

    def __neg__(self) -> "Gaussian":
        return Gaussian(-self.real, -self.imag)

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Gaussian | int | Fraction | float | complex):
            return NotImplemented
        return self.real == other.real and self.imag == other.imag

    def __hash__(self) -> int:
        return hash((self.real, self.imag) if self.imag else self.real)

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __str__(self) -> str:
        if not self.imag:
            return str(self.real)
        sign = "-" if self.imag < 0 else "+" if self.real else ""
        return f"{self.real or ''}{sign}{'' if abs(self.imag) == 1 else abs(self.imag)}i"

    def conjugate(self) -> "Gaussian":
        return Gaussian(self.real, -self.imag)

    @property
    def denominator(self) -> int:
        return lcm(self.real.denominator, self.imag.denominator)


Exact = int | Fraction | Gaussian


def simplest(number: Exact) -> Exact:
    """The same number as an `int` if it is whole, else as a `Fraction` if it is real."""
    real, imag = (part.numerator if part.denominator == 1 else part for part in (number.real, number.imag))
    return Gaussian(real, imag) if imag else real


def quotient(top: Exact, bottom: Exact) -> Exact:
    return simplest(top / bottom if isinstance(bottom, Gaussian) else top * (1 / Fraction(bottom)))


def gaussian_gcd(*numbers: Any) -> Any:
    """A greatest common divisor of Gaussian integers: the one with real > 0 and imag >= 0."""
    divisor = Gaussian(0, 0)
    for number in numbers:
        while number:
            divisor, number = Gaussian(number.real, number.imag), divisor - divisor // number * number
        if divisor.real**2 + divisor.imag**2 == 1:
            return 1
    while divisor and not (divisor.real > 0 and divisor.imag >= 0):
        divisor *= Gaussian(0, 1)
    return divisor
