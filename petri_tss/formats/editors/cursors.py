"""Cursors over a file's elements or lines, which give errors their line and keep to the budget."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError
from petri_tss.formats.safe_xml import line_of, whole_tree
from petri_tss.formats.source import Source


class Elements:
    """A whole XML document. An error is about `current`, the element that `each` gave last."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.root = whole_tree(source)
        self.current: Element | None = None

    def each(self, elements: Iterable[Element]) -> Iterator[Element]:
        for element in elements:
            self.source.budget.check()
            self.current = element
            yield element
        self.current = None

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self.current is None or error.line:
                raise
            raise type(error)(error.cause, None, line_of(self.source, self.root, self.current)) from None


class Lines:
    """The lines of a text that are not blank. An error is about the line that was given last."""

    def __init__(self, text: str, source: Source) -> None:
        self._lines = enumerate(text.split("\n"), 1)
        self._source = source
        self.number: int | None = None

    def __iter__(self) -> Iterator[str]:
        for number, line in self._lines:
            self._source.budget.check()
            self.number = number
            if line.strip():
                yield line.strip()

    def take(self, what: str) -> str:
        for line in self:
            return line
        raise cut_short(what)

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise type(error)(error.cause, None, error.line or self.number) from None


def cut_short(what: str) -> InputError:
    return InputError(f"the file is cut short: expected {what}")


def text_of(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()
