"""The MathML of SBML, in exact arithmetic."""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.arithmetic import NUMBER
from petri_tss.tss.numerals import parse_number

Value = Fraction | float
"""A float is infinite or not a number. Every other value is exact."""

_NUMBER = re.compile(rf"[-+]?{NUMBER}")
_NOT_FINITE = re.compile(r"[-+]?(?:inf|infinity|nan)", re.IGNORECASE)
_MOST_BITS = 4 * limits.MAX_DIGITS
_MOST_CALLS = 100_000
_CONSTANTS: dict[str, Value] = {
    "true": Fraction(1),
    "false": Fraction(0),
    "infinity": math.inf,
    "notanumber": math.nan,
    "time": Fraction(0),
    "avogadro": Fraction("6.02214179e23"),  # the value that Level 3 fixes
}


def number(text: str, what: str) -> Value:
    """The value of one of XML Schema's doubles, as it is written.

    >>> number(" 2e-6", "it"), number("-INF", "it")
    (Fraction(1, 500000), -inf)
    """
    text = text.strip()
    if _NOT_FINITE.fullmatch(text):
        return float(text)
    if len(text) > limits.MAX_DIGITS:
        raise limits.too_long(what)
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{what} must be a number, not {limits.excerpt(text)}")
    value: Any = parse_number(text)
    return Fraction(value)


def symbol(element: Element) -> str:
    """The name in a <ci>, the last word of a <csymbol>'s address, or else the tag."""
    if element.tag == "csymbol":
        return element.get("definitionURL", "").strip().rpartition("/")[2]
    return (element.text or "").strip() if element.tag == "ci" else element.tag


class Evaluator:
    """Evaluates formulas at time 0. `lookup` gives the value of an id, and `functions` their <lambda>s."""

    def __init__(
        self, lookup: Callable[[str], Value], functions: Mapping[str, Element], budget: Budget
    ) -> None:
        self._lookup = lookup
        self._functions = functions
        self._budget = budget
        self._calls = 0

    def value(self, element: Element, bound: Mapping[str, Value]) -> Value:
        """`bound` holds the arguments of the function that `element` is part of."""
        name = symbol(element)
        if element.tag == "ci":
            return bound[name] if name in bound else self._lookup(name)
        if element.tag == "cn":
            return _constant(element)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in ("math", "semantics", "degree") and len(element):
            return self.value(element[0], bound)
        if name == "piecewise":
            return self._piecewise(element, bound)
        if name == "apply" and len(element):
            return self._apply(element[0], [self.value(part, bound) for part in element[1:]])
        raise _inexact(name)

    def _piecewise(self, element: Element, bound: Mapping[str, Value]) -> Value:
        for piece in element:
            if len(piece) != (1 if piece.tag == "otherwise" else 2):
                raise InputError("its <piecewise> is malformed")
            if piece.tag == "otherwise" or self.value(piece[1], bound):
                return self.value(piece[0], bound)
        raise InputError("no piece of its <piecewise> applies")

    def _apply(self, head: Element, arguments: list[Value]) -> Value:
        name = symbol(head)
        if head.tag == "ci":
            return self._call(name, arguments)
        if name not in _OPERATORS:
            raise _inexact(name)
        try:
            return _checked(_OPERATORS[name](*arguments))
        except InputError:
            raise
        except ZeroDivisionError:
            raise InputError("it divides by zero") from None
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"<{name}> is not defined for its arguments") from None

    def _call(self, name: str, arguments: list[Value]) -> Value:
        self._budget.check()
        self._calls += 1
        if self._calls > _MOST_CALLS:
            raise UnsupportedError(f"it calls functions more often than the limit of {_MOST_CALLS:,} times")
        definition = self._functions.get(name)
        if definition is None or len(definition) != len(arguments) + 1:
            raise InputError(f"there is no function {limits.excerpt(name)} of {len(arguments)} arguments")
        names = ["".join(variable.itertext()).strip() for variable in definition[:-1]]
        return self.value(definition[-1], dict(zip(names, arguments, strict=True)))


def _constant(element: Element) -> Value:
    parts = [(text or "").strip() for text in (element.text, *(separator.tail for separator in element))]
    if element.get("base", "10").strip() != "10":
        raise UnsupportedError("it has a number in a base other than 10")
    if element.get("type") == "rational" and len(parts) == 2:
        above, below = (number(part, "a part of a rational") for part in parts)
        if not below:
            raise InputError("it divides by zero")
        return _checked(above / below)
    return number("e".join(parts), "a <cn>")


def _checked(value: Value | int) -> Value:
    if isinstance(value, float):
        return Fraction(value) if math.isfinite(value) else value  # only x / infinity is finite, and is 0
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MOST_BITS:
        raise limits.too_long("a value")
    return Fraction(value)


def _inexact(name: str) -> UnsupportedError:
    return UnsupportedError(f"it uses {limits.excerpt(name)}, which has no exact rational value")


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(base, float) or isinstance(exponent, float):
        raise _inexact("power")
    bits = max(base.numerator.bit_length(), base.denominator.bit_length())
    if max(bits * abs(exponent.numerator), exponent.denominator) > _MOST_BITS:
        raise limits.too_long("a power")
    above, below = (_whole_root(part, exponent.denominator) for part in (base.numerator, base.denominator))
    return Fraction(above, below) ** exponent.numerator


def _whole_root(value: int, degree: int) -> int:
    if degree == 1:
        return value
    from flint import fmpz

    if value < 0 or (root := int(fmpz(value).root(degree))) ** degree != value:
        raise _inexact("root")
    return root


def _root(*arguments: Value) -> Value:
    degree, radicand = arguments if len(arguments) == 2 else (Fraction(2), *arguments)
    return _power(radicand, 1 / degree)


def _factorial(value: Value) -> int:
    if value > limits.MAX_DIGITS:
        raise limits.too_long("a factorial")
    if value != int(value):
        raise _inexact("factorial")
    return math.factorial(int(value))


def _folded(combine: Callable[[Any, Any], Any], start: int) -> Callable[..., Value]:
    def fold(*arguments: Value) -> Value:
        result: Value = Fraction(start)
        for argument in arguments:
            result = _checked(combine(result, argument))
        return result

    return fold


def _chained(compare: Callable[[Any, Any], bool]) -> Callable[..., bool]:
    return lambda *arguments: all(compare(*pair) for pair in pairwise(arguments))


def _difference(first: Value, second: Value | None = None) -> Value:
    return -first if second is None else first - second


def _odd(values: Sequence[Value]) -> int:
    return sum(map(bool, values)) % 2


_OPERATORS: dict[str, Callable[..., Value | int]] = {
    "plus": _folded(operator.add, 0),
    "times": _folded(operator.mul, 1),
    "minus": _difference,
    "divide": operator.truediv,
    "power": _power,
    "root": _root,
    "abs": abs,
    "floor": math.floor,
    "ceiling": math.ceil,
    "factorial": _factorial,
    "quotient": lambda a, b: math.trunc(a / b),
    "rem": lambda a, b: a - b * math.trunc(a / b),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "eq": _chained(operator.eq),
    "neq": _chained(operator.ne),
    "lt": _chained(operator.lt),
    "leq": _chained(operator.le),
    "gt": _chained(operator.gt),
    "geq": _chained(operator.ge),
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "xor": lambda *values: _odd(values),
    "not": operator.not_,
    "implies": lambda premise, conclusion: not premise or bool(conclusion),
}
