"""Tells a file's format from its content."""

import re

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.source import Source
from petri_tss.formats.table import FORMATS, Format

BRACED_COMMENT = r"\{[^}]*\}(?:(?:[^{}\n]|\{[^{}\n]*\}){0,200}+\})*+"
"""LoLA's. It runs on to a brace that would otherwise close nothing, as in `{ the set {a,b} }`."""
LFS_POINTER = r"version https://git-lfs\."

_COMMENTS = rf"(?>(?:\s+|#.*|//.*|/\*(?s:.*?)\*/|{BRACED_COMMENT}){{0,200000}})"  # each round costs memory
_PROLOG = r"(?s)(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>){0,200000}+<(?:[\w.-]+:)?(?=\w)"
_ARCHIVES = (b"PK\x03\x04", b"\xfd7zXZ\x00", b"(\xb5/\xfd", b"\xd0\xcf\x11\xe0", b"7z\xbc\xaf")
_OTHER_TEXT = {
    r"PK\x03\x04": "a zip archive (a Workcraft file is one)",
    r"BZh\d|.7zXZ\x00|\(./.": "an archive other than gzip",
    r"\|0\|": "a net in GreatSPN's own format",
    r"[pt] +-?[\d.]+ +-?[\d.]+ ": "a Tina drawing (.ndr)",
    r"(?:SORT|FUNCTION)\b": "a coloured LoLA net, which cannot be unfolded",
    r"\d+[ \t]+\d+\s": "a matrix, which 'petri-tss solve' takes",
}
_OTHER_XML = {
    "Snoopy": "a Snoopy file",
    "workspaceElements": "a coloured net from CPN Tools",
    "document": "a PNEditor or Petriflow file",
    "project": "a project file (GreatSPN's .PNPRO is one)",
    "property-set": "a file of properties, which --properties takes",
    "definitions": "a BPMN model",
}


def head(source: Source) -> str:
    """Enough of the file to tell its format. An archive is given byte for byte, since it has no encoding."""
    if (data := next(source.chunks(), b"")).startswith(_ARCHIVES):
        return data.decode("latin-1") + "\0"
    text = ""
    for piece in source.texts():
        text = text + piece if text else piece.lstrip()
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
    if "\0" in text and not is_xml(text):
        return None
    start = content(text)
    return next((format for format in FORMATS if re.match(format.opening, start)), None)


def unsupported_text(text: str) -> InputError:
    if not text.strip():
        return InputError("the file is empty")
    start = content(text)
    what = next((what for opening, what in _OTHER_TEXT.items() if re.match(opening, start)), None)
    return _unsupported(f"this looks like {what}" if what else "the format is not recognised")


def unsupported_xml(root: str) -> UnsupportedError:
    return _unsupported(f"this is {_OTHER_XML.get(root, f'XML with the root <{root[:60]}>')}, not PNML")


def _unsupported(cause: str) -> UnsupportedError:
    names = ", ".join(format.name for format in FORMATS)
    return UnsupportedError(f"{cause}; the supported formats are {names}")
