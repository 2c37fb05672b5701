"""ANDL's constant expressions, in exact arithmetic."""

import operator
import re
from collections.abc import Callable
from fractions import Fraction

from petri_tss.errors import InputError
from petri_tss.formats import limits

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_OPERATORS: tuple[dict[str, Callable[[Fraction, Fraction], Fraction]], ...] = (
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv},
)
_LARGEST = 10**limits.MAX_DIGITS


def evaluate(words: list[str], constant: Callable[[str], Fraction]) -> Fraction:
    """The value of numbers and constants joined by + - * / and brackets.

    >>> evaluate("2 * ( N + 0.5 )".split(), {"N": Fraction(3)}.__getitem__)
    Fraction(7, 1)
    """
    ahead = ["", *reversed(words)]

    def chain(level: int, depth: int) -> Fraction:
        if level == len(_OPERATORS):
            return operand(depth)
        value = chain(level + 1, depth)
        while ahead[-1] in _OPERATORS[level]:
            try:
                value = _OPERATORS[level][ahead.pop()](value, chain(level + 1, depth))
            except ZeroDivisionError:
                raise InputError("it divides by zero") from None
            if max(abs(value.numerator), value.denominator) >= _LARGEST:
                raise limits.too_long("a value")
        return value

    def operand(depth: int) -> Fraction:
        if depth > limits.MAX_DEPTH // 2:
            raise InputError(f"it nests deeper than the limit of {limits.MAX_DEPTH // 2} brackets")
        word = ahead.pop()
        if word == "-":
            return -operand(depth + 1)
        if word == "(":
            value = chain(0, depth + 1)
            if ahead.pop() == ")":
                return value
        elif re.fullmatch(NUMBER, word):
            digits, _, exponent = word.lower().partition("e")
            if len(exponent) > 5 or len(digits) + abs(int(exponent or 0)) > limits.MAX_DIGITS:
                raise limits.too_long("a number")
            return Fraction(word)
        elif word.isidentifier() and ahead[-1] != "(":
            return constant(word)
        raise not_arithmetic()

    def not_arithmetic() -> InputError:
        return InputError(f"{limits.excerpt(' '.join(words))} is not made of numbers, constants and + - * /")

    result = chain(0, 0)
    if ahead != [""]:
        raise not_arithmetic()
    return result
