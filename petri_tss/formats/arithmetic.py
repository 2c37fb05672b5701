"""Constant expressions, in exact arithmetic."""

import operator
import re
from collections.abc import Callable
from fractions import Fraction

from petri_tss.errors import InputError
from petri_tss.formats import limits

NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]+)?"
_OPERATORS: tuple[dict[str, Callable[[Fraction, Fraction], Fraction]], ...] = (
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv},
)
_LARGEST = 10**limits.MAX_DIGITS


def amount(words: list[str], constant: Callable[[str], Fraction], what: str, truncating: bool = False) -> int:
    """Like `evaluate`, for a marking or a weight; `what` names it in an error."""
    if len(words) == 1 and len(words[0]) < 19 and words[0].isascii() and words[0].isdecimal():
        return int(words[0])
    try:
        value = evaluate(words, constant, truncating)
    except InputError as error:
        raise type(error)(f"{what}: {error.cause}") from None
    if value < 0 or value.denominator != 1:
        raise InputError(f"{what} must be a whole number of 0 or more, not {limits.excerpt(' '.join(words))}")
    return int(value)


def evaluate(words: list[str], constant: Callable[[str], Fraction], truncating: bool = False) -> Fraction:
    """The value of numbers and constants joined by + - * / and brackets.

    If the editor's division may be `truncating`, one that leaves a remainder is refused.

    >>> evaluate("2 * ( N + 0.5 )".split(), {"N": Fraction(3)}.__getitem__)
    Fraction(7, 1)
    """
    ahead = ["", *reversed(words)]

    def chain(level: int, depth: int) -> Fraction:
        if level == len(_OPERATORS):
            return operand(depth)
        value = chain(level + 1, depth)
        while ahead[-1] in _OPERATORS[level]:
            sign = ahead.pop()
            try:
                value = _OPERATORS[level][sign](value, chain(level + 1, depth))
            except ZeroDivisionError:
                raise InputError("it divides by zero") from None
            if truncating and sign == "/" and value.denominator != 1:
                raise InputError("a division leaves a remainder")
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
