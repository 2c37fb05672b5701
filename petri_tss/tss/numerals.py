"""Numbers as people write them and programs hold them, and whether a domain allows them."""

import re
from cmath import isfinite
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Integral, Rational
from typing import Any

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import Exact, Gaussian, simplest
from petri_tss.wording import printable

Number = Exact | float | complex

MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2013\u2012\u2010\u2011", "-"))
_MOST_DIGITS = 4000
_MAGNITUDE = r"(?:\d++/\d++|(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][-+]?\d++)?)"
_REAL = re.compile(rf"[-+]?{_MAGNITUDE}", re.ASCII)
_COMPLEX = re.compile(rf"(?:([-+]?{_MAGNITUDE}) ?(?=[-+]))?([-+]?) ?({_MAGNITUDE})?[ *]?[ij]", re.ASCII)


def parse_number(text: str) -> Exact:
    """The exact value of an integer, a decimal, a fraction or a complex number.

    >>> parse_number("2.1"), parse_number("-4/2"), parse_number("1-i")
    (Fraction(21, 10), -2, Gaussian(real=1, imag=-1))
    """
    if len(text) > _MOST_DIGITS:
        raise _too_long()
    text = text.strip().translate(MINUS_SIGNS)
    if text.isascii() and text.removeprefix("-").isdecimal():
        return int(text)
    if _REAL.fullmatch(text):
        return simplest(_rational(text))
    if parts := _COMPLEX.fullmatch(text[1:-1] if text[:1] + text[-1:] == "()" else text):
        return simplest(Gaussian(_rational(parts[1] or "0"), _rational(parts[2] + (parts[3] or "1"))))
    raise InputError(f"{text if len(text) <= 40 else text[:37] + '...'!r} is not a number")


def spelled(number: Number, digits: int | None = None) -> str:
    """Text that `parse_number` reads back; with `digits`, floating point is rounded to that many.

    >>> spelled(Fraction(1, 3)), spelled(0.5 - 2j), spelled(2 / 3, digits=3)
    ('1/3', '0.5-2.0i', '0.667')
    """
    if not isinstance(number, float | complex):
        return str(number)
    form = f".{digits}g" if digits else ""
    return f"{number.real:{form}}" + (f"{number.imag:+{form}}i" if number.imag else "")


def looks_like_number(text: str) -> bool:
    text = text.strip().translate(MINUS_SIGNS).strip("()")
    return bool(_REAL.fullmatch(text) or _COMPLEX.fullmatch(text))


def _rational(text: str) -> Fraction:
    if abs(int(text.lower().partition("e")[2] or 0)) > _MOST_DIGITS:
        raise _too_long()
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise InputError(f"{text} divides by zero") from None


def _too_long() -> UnsupportedError:
    return UnsupportedError(f"a number is longer than the limit of {_MOST_DIGITS:,} digits")


def as_number(value: Any) -> Number:
    """A Python, numpy or textual number as one of ours. Floating point stays floating point."""
    if isinstance(value, Gaussian):
        return simplest(as_exact(as_number(value.real)) + as_exact(as_number(value.imag)) * Gaussian(0, 1))
    if isinstance(value, str | Decimal):
        return parse_number(str(value))
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    if not isinstance(value, Complex):
        raise InputError(f"{printable(repr(value))[:40]} is not a number")
    if not isfinite(value):
        raise InputError(f"{value} is not a finite number")
    # Through text, a 32-bit 2.1 widens to 2.1 and not to 2.0999999.
    number = complex(value if isinstance(value, float | complex) else str(value))
    return number if number.imag else number.real


def as_exact(number: Number) -> Exact:
    """A float as the decimal that it prints as: 2.1 is 21/10."""
    if isinstance(number, float | complex):
        return simplest(Gaussian(Fraction(repr(number.real)), Fraction(repr(number.imag))))
    return number


def require_member(number: Number, domain: Domain, written: object = None) -> None:
    """Refuses a coefficient that makes no sense in the domain. `written` is how the user spelled it."""
    shown = number if written is None else written
    if number.imag and domain.kind != "C":
        raise InputError(f"{shown} is complex, and the domain is {domain}; solve over C")
    if not domain.has_fractions and as_exact(number).denominator != 1:
        raise InputError(f"{shown} is not an integer, and the domain is {domain}; scale it, or solve over Q")
