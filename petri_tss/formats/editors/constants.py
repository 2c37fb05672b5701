"""An editor's named constants, which markings and weights may use."""

import re
from collections.abc import Collection
from fractions import Fraction

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.arithmetic import NUMBER, amount, evaluate

WORD = rf"(?>{NUMBER})(?!\w)|\w+|\S"


class Constants:
    """Each is evaluated when first used, since a rate need not be one that we can compute.

    >>> Constants({"N": "M + 1", "M": "2", "rate": "exp(1)"}).amount("2*N", "the weight")
    6
    """

    def __init__(self, definitions: dict[str, str], places: Collection[str] = ()) -> None:
        self.definitions = definitions
        self.used: dict[str, Fraction] = {}
        self._places = places
        self._open: list[str] = []

    def amount(self, text: str, what: str) -> int:
        """The whole number of 0 or more that `text` comes to; `what` names it in an error."""
        words = re.findall(WORD, text)
        if "#" in words or any(word in self._places and word not in self.definitions for word in words):
            raise UnsupportedError(
                f"{what}, {limits.excerpt(text)}, depends on the marking, which is not supported"
            )
        try:
            return amount(words, self._value_of, what, truncating=True)
        except RecursionError:
            raise UnsupportedError(f"{what}: its constants are nested too deeply") from None

    def _value_of(self, name: str) -> Fraction:
        if name not in self.used:
            if not self.definitions.get(name, "").strip():
                raise InputError(f"{limits.excerpt(name)} has no value; give it one in the editor")
            if name in self._open:
                raise InputError(f"the constant {limits.excerpt(name)} is defined by itself")
            self._open.append(name)
            try:
                words = re.findall(WORD, self.definitions[name])
                self.used[name] = evaluate(words, self._value_of, truncating=True)
            finally:
                self._open.pop()
        return self.used[name]
