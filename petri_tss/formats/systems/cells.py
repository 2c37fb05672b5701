"""What the readers of systems share: a piece of text with its place, and the number that it spells."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, NamedTuple, TypeVar

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import Exact
from petri_tss.tss.numerals import parse_number, require_member
from petri_tss.tss.system import inequality_refusal

T = TypeVar("T")

MOST_CELLS = 20_000_000
"""Of a table whose empty cells take no room in its file."""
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


class Row(NamedTuple):
    """The cells of a line, as plain strings since there may be millions. `skipped` more stand before them."""

    line: int
    texts: list[str]
    skipped: int = 0

    def cell(self, position: int) -> Cell:
        position %= len(self.texts)
        return Cell(self.texts[position], self.line, self.skipped + position + 1)

    def cells(self) -> list[Cell]:
        return [self.cell(position) for position in range(len(self.texts))]

    def part(self, start: int, stop: int | None = None) -> "Row":
        return Row(self.line, self.texts[start:stop], self.skipped + start)

    def padded(self, width: int) -> "Row":
        return self._replace(texts=self.texts + [""] * (width - len(self.texts)))


class Converter(Generic[T]):
    """Reads each distinct text once: a matrix has few."""

    def __init__(self, read: Callable[[Cell], T]) -> None:
        self._read = read
        self._known: dict[str, T] = {}

    def __call__(self, row: Row) -> list[T]:
        known = self._known
        if not known.keys() >= set(row.texts):
            for position, text in enumerate(row.texts):
                if text not in known:
                    known[text] = self._read(row.cell(position))
        return list(map(known.__getitem__, row.texts))


def words_by_line(text: str) -> Iterator[Row]:
    """The blank-separated words of each line that has any before a # comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield Row(number, words)
