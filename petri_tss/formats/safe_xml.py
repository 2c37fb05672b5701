"""XML with no entities, no outside files and bounded nesting."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.source import Source


class _Keys(dict[str, str]):
    def __missing__(self, tag: str) -> str:
        if len(self) > 10_000:
            self.clear()
        key = self[tag] = tag.rpartition("}")[2].lower()
        return key


KEY = _Keys()
"""An element's tag in lower case and without its namespace: `KEY[element.tag]`."""


def parse_xml(text: str, name: str, budget: Budget | None = None) -> Element:
    """The root of a whole document, with the namespaces taken off its tags. `name` is for messages.

    >>> parse_xml('<a xmlns="urn:x"><b/></a>', "example")[0].tag
    'b'
    """
    source = Source(name, budget, text)
    with source.reading():
        return whole_tree(source)


def whole_tree(source: Source) -> Element:
    root = next(root for root, complete in growing_tree(source) if complete)
    check_nesting(root, 1)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def growing_tree(source: Source) -> Iterator[tuple[Element, bool]]:
    """Yields the root after each piece of the file, and whether the document is complete.

    Until it is, the last child of the root, its last child and so on may be unfinished. The caller may
    delete all other elements, which keeps memory flat and costs no Python call for each element.
    """
    builder = TreeBuilder()
    top = builder.start("top", {})
    parser = XMLParser(target=builder)
    newest, stalled, held = top, 0, ""
    try:
        for text in _vetted(source.texts()):
            # Expat scans an unfinished token again with each piece, so pieces grow while no element starts.
            held += text
            if len(held) < stalled // 4 and stalled + len(held) <= limits.MAX_RUN:
                continue
            parser.feed(held)
            previous, newest = newest, _newest_element(top)
            stalled = stalled + len(held) if newest is previous else len(held) - held.rfind("<")
            held = ""
            if stalled > limits.MAX_RUN:
                raise _too_long("a tag, a comment or a stretch of text", limits.MAX_RUN)
            if len(top):
                yield top[0], False
        parser.feed(held)
        parser.close()
    except (ParseError, expat.ExpatError) as error:
        line, column = error.position if isinstance(error, ParseError) else (error.lineno, error.offset)
        cause = expat.ErrorString(error.code) or "syntax error"
        if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            cause = "the file ends before its elements are closed"
        if cause == expat.errors.XML_ERROR_TAG_MISMATCH or cause.startswith("the file ends"):
            cause += _left_open(source)
        raise InputError(f"malformed XML: {cause}", None, line, column + 1) from None
    yield top[0], True


def lines_of(source: Source, element: Element) -> list[int]:
    """The lines of the start tags that look like `element`'s. A tree keeps none, so this reads again."""
    key, attributes, lines = KEY[element.tag], element.attrib, []

    def compare(tag: str, found: dict[str, str], line: int) -> None:
        if found == attributes and KEY[tag] == key:
            lines.append(line)

    _scan(source, compare)
    return lines


def line_of(source: Source, root: Element, element: Element) -> int | None:
    """The line of an element of a whole tree, which must still have all its elements."""
    lines: list[int] = []
    _scan(source, lambda _tag, _attributes, line: lines.append(line))
    return next((line for line, other in zip(lines, root.iter(), strict=False) if other is element), None)


def _left_open(source: Source) -> str:
    """Names the innermost element that is open where the XML breaks."""
    stack: list[tuple[str, int]] = []
    _scan(source, lambda tag, _, line: stack.append((tag.rpartition("}")[2], line)), stack.pop)
    return f"; <{stack[-1][0][:60]}> of line {stack[-1][1]} is still open" if stack else ""


def _scan(
    source: Source, start: Callable[[str, dict[str, str], int], None], end: Callable[[], object] | None = None
) -> None:
    """Reads again, up to the first fault. `start` is given each start tag, its attributes and its line."""
    parser = expat.ParserCreate(namespace_separator="}")
    parser.StartElementHandler = lambda tag, attributes: start(tag, attributes, parser.CurrentLineNumber)
    if end is not None:
        parser.EndElementHandler = lambda _tag: end()
    with suppress(expat.ExpatError, InputError):
        for text in _vetted(source.texts()):
            parser.Parse(text)


def check_nesting(element: Element, depth: int) -> None:
    """Refuses what lies too deep below `element`, which is itself at `depth`."""
    level = list(element)
    while level:
        depth += 1
        if depth > limits.MAX_DEPTH:
            raise limits.too_deep()
        level = list(chain.from_iterable(level))


def _newest_element(element: Element) -> Element:
    for _ in range(limits.MAX_DEPTH + 1):
        if not len(element):
            return element
        element = element[-1]
    raise limits.too_deep()


class _RootReached(Exception):
    pass


def _vetted(texts: Iterable[str]) -> Iterator[str]:
    """The pieces, each only once it is known to declare no entity."""

    def refuse_entity(name: str, *_: object) -> None:
        cause = f"the XML declares the entity {limits.excerpt(name)}; entities are never expanded"
        raise UnsupportedError(cause, None, prolog.CurrentLineNumber)

    def refuse_outside_file(root: str, system: str | None, *_: object) -> None:
        # CPN Tools names a DTD in every file. It is not opened, and the reader needs nothing from it.
        if system is not None and root != "workspaceElements":
            cause = f"the DOCTYPE names the external entity {limits.excerpt(system)}, which is never opened"
            raise UnsupportedError(f"{cause}; remove the DOCTYPE", None, prolog.CurrentLineNumber)

    def stop(*_: object) -> None:
        raise _RootReached

    prolog = expat.ParserCreate()
    prolog.EntityDeclHandler = refuse_entity
    prolog.StartDoctypeDeclHandler = refuse_outside_file
    prolog.StartElementHandler = stop
    in_prolog, length = True, 0
    for text in texts:
        if in_prolog:
            # Decoding is done, so the declaration is spent. Blanking it forgives whatever stands before it.
            text = re.sub(
                r"<\?xml\s[^<>]*\?>", lambda match: re.sub(r"[^\r\n]", " ", match[0]), text, count=1
            )
            try:
                prolog.Parse(text)
            except _RootReached:
                in_prolog = False
            length += len(text)
            if in_prolog and length > limits.MAX_PROLOG:
                raise _too_long("the text before the first element", limits.MAX_PROLOG)
        yield text


def _too_long(what: str, limit: int) -> UnsupportedError:
    return UnsupportedError(f"{what} is longer than the limit of {limit >> 20} MiB")
