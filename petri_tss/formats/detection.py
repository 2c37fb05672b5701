"""Tells a file's format from its content."""

import re

from petri_tss.errors import UnsupportedError
from petri_tss.formats import foreign, limits
from petri_tss.formats.source import Source
from petri_tss.formats.table import FORMATS, Format

BRACED_COMMENT = r"\{[^}]*\}(?:(?:[^{}\n]++|\{[^{}\n]*+\}){0,16}+\})*+"
"""LoLA's. It runs on to a brace that would otherwise close nothing, as in `{ the set {a,b} }`."""

_COMMENTS = rf"(?>(?:\s+|#.*|//.*|/\*(?s:.*?)\*/|{BRACED_COMMENT}){{0,200000}})"  # each round costs memory
_PROLOG = r"(?is)(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>){0,200000}+<(?:[\w.-]+:)?(?=\w)"
_ARCHIVES = (b"PK\x03\x04", b"\xfd7zXZ\x00", b"(\xb5/\xfd", b"\xd0\xcf\x11\xe0", b"7z\xbc\xaf")


def head(source: Source) -> str:
    """Enough of the file to tell its format, with no carriage returns.

    An archive is given byte for byte, since it has no encoding.
    """
    if (data := next(source.chunks(), b"")).startswith(_ARCHIVES):
        return data.decode("latin-1")
    text = ""
    for piece in source.texts():
        text += piece.replace("\r", "\n")
        if len(text) > limits.MAX_PROLOG:
            return text if is_xml(text) or "\0" in text else source.text()
        if len(start := content(text)) > 1000 and not start.startswith(("/*", "{")):
            break
    return text


def is_xml(text: str) -> bool:
    return re.match(r"\s*<", text) is not None


def content(text: str) -> str:
    """The start of `text`, after its comments. XML starts at its root, which loses its prefix.

    >>> content("# a comment\\ntr t"), content("<?xml version='1.0'?><x:pnml/>")
    ('tr t', '<pnml/>')
    """
    skipped = re.match(_PROLOG if is_xml(text) else _COMMENTS, text)
    if skipped is None:
        return ""
    return "<" * is_xml(text) + text[skipped.end() : skipped.end() + limits.MAX_PROLOG]


def recognised(text: str) -> Format | None:
    """The format of a file that starts with `text`.

    >>> recognised("# a comment\\ntr t p -> q").reader, recognised("hello")
    ('tina', None)
    """
    start = content(text)
    if is_xml(start) != is_xml(text):  # XML after a comment of another language
        return None
    return next((format for format in FORMATS if re.match(format.opening, start)), None)


def unsupported_xml(root: str) -> UnsupportedError:
    return foreign.unknown(f"this is XML with the root <{root[:60]}>, not PNML")
