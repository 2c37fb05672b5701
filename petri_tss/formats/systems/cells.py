"""What the readers of systems share: a piece of text with its place, and the number that it spells."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import Exact
from petri_tss.tss.numerals import parse_number, require_member
from petri_tss.tss.system import inequality_refusal

_WORD = re.compile(r"\S+")
_SHORT = 18


class Cell(NamedTuple):
    """`column` counts cells in a table or matrix, and characters in typed equations."""

    text: str
    line: int
    column: int

    def error(self, cause: str, kind: type[InputError] = InputError) -> InputError:
        return kind(cause, None, self.line, self.column)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(error.cause, type(error)) from None

    def number(self, domain: Domain) -> Exact:
        digits = self.text.removeprefix("-")
        if len(digits) <= _SHORT and digits.isascii() and digits.isdecimal():
            return int(self.text)
        with self.blamed():
            value = parse_number(self.text)
            require_member(value, domain, self.text)
        return value

    def require_relation(self, relation: str, domain: Domain) -> str:
        if relation != "=" and not domain.is_natural:
            raise self.error(inequality_refusal(domain), UnsupportedError)
        return relation


def words_by_line(text: str) -> Iterator[list[Cell]]:
    """The blank-separated words of each line that has any before a # comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if words := _WORD.findall(line.partition("#")[0]):
            yield [Cell(word, number, column) for column, word in enumerate(words, 1)]
