"""The grammar of sums, and of conditions on one marking."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from petri_tss.properties.conditions import FALSE, TRUE, Condition, all_of, any_of, at_least, at_most
from petri_tss.properties.cursor import Cursor
from petri_tss.properties.formulas import Enabled, Formula, connected, negation
from petri_tss.properties.questions import deadlock
from petri_tss.properties.tokens import Token

MAX_DIGITS = 1000
CONSTANT = -1

_COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
_INFIXES = ("implies", "until", "u", "r", "w", "assuming")

Sum = Counter[int]
"""Weights by place, with the constant term under `CONSTANT`."""


class ConditionGrammar(Cursor):
    """A place may be spelt like any word of the language. What follows the word tells which is meant."""

    def _condition(self) -> Formula:
        """`a implies b implies c` is `a implies (b implies c)`."""
        premises: list[Formula] = []
        while True:
            last = connected(False, self._list(self._conjunction, "or"))
            if not self._accept("implies"):
                return connected(False, [*premises, last]) if premises else last
            premises.append(negation(last))

    def _conjunction(self) -> Formula:
        return connected(True, self._list(self._negation, "and"))

    def _negation(self) -> Formula:
        odd = False
        while not self._names_place() and self._accept("not"):
            odd = not odd
        return negation(self._atom()) if odd else self._atom()

    def _atom(self) -> Formula:
        word = "" if self._names_place() else self._keyword()
        if word in ("true", "false"):
            self._expect(word)
            return TRUE if word == "true" else FALSE
        if word == "deadlock":
            self._expect(word)
            return deadlock(self._names.played)
        if word == "enabled":
            self._expect(word)
            return Enabled(self._events_in_brackets())
        if self._opens_group():
            self._position += 1
            condition = self._condition()
            self._expect(")")
            return condition
        sums = [self._sum()]
        signs: list[str] = []
        while not signs or self._keyword() in _COMPARISONS:
            if self._keyword() not in _COMPARISONS:
                raise self._expected(f"a comparison ({' '.join(_COMPARISONS)})")
            signs.append(self._keyword())
            self._position += 1
            sums.append(self._sum())
        return all_of(_compared(*pair, sign) for pair, sign in zip(pairwise(sums), signs, strict=True))

    def _opens_group(self) -> bool:
        """Whether a bracket comes next, with more than a sum inside."""
        if self._next[:2] != ("sign", "("):
            return False
        return not self._is_arithmetic(self._tokens[self._closing[self._position] + 1])

    def _names_place(self) -> bool:
        """Whether the next word is a place, even if it is spelt like a keyword."""
        return self._next.text in self._names.places and self._is_arithmetic(self._peek(1))

    @staticmethod
    def _is_arithmetic(token: Token) -> bool:
        return token.kind == "sign" and token.text in (*_COMPARISONS, "+", "-", "*")

    def _sum(self) -> Sum:
        weights: Sum = Counter()
        sign = -1 if self._accept("-") else 1
        while sign:
            for place, weight in self._product().items():
                weights[place] += sign * weight
            sign = 1 if self._accept("+") else -1 if self._accept("-") else 0
        return weights

    def _product(self) -> Mapping[int, int]:
        factor = 1
        if self._is_number():
            factor = self._number()
            follows = self._next.kind == "quoted" or (self._next.kind == "word" and not self._ends_sum())
            if not (self._accept("*") or follows or self._keyword() == "("):
                return {CONSTANT: factor}
        if re.fullmatch(r"\d*\.\d+", self._next.text) and self._next.text not in self._names.places:
            raise self._expected("a whole number")
        if self._is_number():
            weights = Counter({CONSTANT: self._number()})
        elif self._accept("("):
            weights = self._sum()
            self._expect(")")
        else:
            weights = Counter(self._place())
        if self._accept("*"):
            factor *= self._number()
        return {place: factor * weight for place, weight in weights.items()}

    def _ends_sum(self) -> bool:
        """Whether the word after a number is no factor of it. In `2 U p > 0`, the operand shows that."""
        if self._keyword() in ("and", "or") or self._next.text not in self._names.places:
            return True
        return self._keyword() in _INFIXES and self._starts_operand(1)

    def _starts_operand(self, ahead: int) -> bool:
        token, word = self._peek(ahead), self._keyword(ahead)
        if token.kind == "sign":
            return word in ("(", "not", "<>")
        if word in ("and", "or", *_INFIXES):
            return word not in ("and", "or") and self._is_arithmetic(self._peek(ahead + 1))
        return token.kind != "end"

    def _is_number(self) -> bool:
        return self._next.kind == "word" and self._next.text.isascii() and self._next.text.isdigit()

    def _number(self) -> int:
        if not self._is_number():
            raise self._expected("a whole number")
        if len(self._next.text) > MAX_DIGITS:
            raise self._error(self._next, f"a number may have at most {MAX_DIGITS:,} digits")
        self._position += 1
        return int(self._tokens[self._position - 1].text)


def _compared(left: Sum, right: Sum, sign: str) -> Condition:
    difference = left.copy()
    difference.subtract(right)
    bound = -difference.pop(CONSTANT, 0)
    above = at_least(difference.items(), bound + (sign in (">", "!=")))
    below = at_most(difference.items(), bound - (sign in ("<", "!=")))
    if sign in ("==", "!="):
        return (all_of if sign == "==" else any_of)([above, below])
    return above if sign.startswith(">") else below
