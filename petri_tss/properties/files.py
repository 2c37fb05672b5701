"""Properties from the command line, from text files and from the contest's XML."""

import os
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.source import read_text
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.properties import Property
from petri_tss.properties.tokens import comment_start

FORMAT_VERSION = 1
_VERSION_LINE = re.compile(r"\s*#\s*petri-tss properties\s+(\d{1,9})\s*")


@dataclass(frozen=True)
class Statement:
    """A property as written, before any net gives its names a meaning. `name` is a contest id."""

    text: str
    name: str | None = None
    file: str | None = None
    line: int | None = None

    @property
    def title(self) -> str:
        """What results call it: its id, its line of a file without the comment, or its text as given."""
        return self.name or (self.text[: comment_start(self.text)].strip() if self.file else self.text)

    def resolve(self, vocabulary: Vocabulary, net: str) -> Property:
        try:
            parsed = parse_property(self.text, vocabulary)
        except InputError as error:
            raise self.error(error.cause, net, error.column) from None
        location = (self.file, self.line) if self.file and self.line else None
        return replace(parsed, name=self.title, formula=self.text if self.name else None, location=location)

    def error(self, cause: str, net: str, column: int | None = None) -> InputError:
        """An error that says where the statement stands."""
        if self.name:
            return InputError(f"property {self.name}: {cause}", self.file)
        return InputError(cause, self.file or f"property for {net}", self.line, column)


def read_statements(files: Iterable[str | os.PathLike[str]], names: Collection[str] = ()) -> list[Statement]:
    """The properties in the files, in order. `names` help to decode text in a legacy code page."""
    statements: list[Statement] = []
    for path in (os.fspath(file) for file in files):
        text = read_text(path, names=names)
        file = "standard input" if path == "-" else path
        found = list((_from_xml if text.lstrip().startswith("<") else _from_lines)(text, file))
        if not found:
            raise InputError("the file holds no property", file)
        statements += found
    return statements


def _from_lines(text: str, file: str) -> Iterator[Statement]:
    for number, line in enumerate(text.split("\n"), 1):
        if (version := _VERSION_LINE.fullmatch(line)) and int(version[1]) > FORMAT_VERSION:
            cause = f"this release reads property files up to version {FORMAT_VERSION}; upgrade petri-tss"
            raise UnsupportedError(cause, file, number)
        if line.partition("#")[0].strip():
            yield Statement(line, file=file, line=number)


def _from_xml(text: str, file: str) -> Iterator[Statement]:
    from petri_tss.formats.safe_xml import parse_xml
    from petri_tss.properties.contest import contest_formulas

    root = parse_xml(text.lstrip(), file)
    try:
        yield from (Statement(formula, name, file) for name, formula in contest_formulas(root))
    except InputError as error:
        raise type(error)(error.cause, file) from None


def properties_beside(net_path: str) -> str:
    """Where a net's own property file would be.

    >>> properties_beside("nets/x.pnml.gz")
    'nets/x.props'
    """
    return os.path.splitext(net_path.removesuffix(".gz"))[0] + ".props"
