"""Tells a file's format from its content."""

import re

from petri_tss.errors import InputError, UnsupportedError

_SUPPORTED = "the supported formats are PNML, Tina's .net, LoLA, ANDL and APT"
_COMMENTS = r"(?>(?:\s+|#.*|//.*|/\*(?s:.*?)\*/|\{[^}]*\}){0,200000})"  # each round costs the matcher memory
_OPENINGS = {
    "tina": r"(?:net|tr|pl|lb|nt|pr)[\s{]",
    "lola": r"PLACE\b",
    "andl": r"\w*pn\s*\[",
    "apt": r"\.(?:type|name|description|options|places|transitions|flows|initial_marking|final_markings)\b",
}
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


def is_xml(head: str) -> bool:
    return head.lstrip().startswith("<")


def text_format(text: str) -> str | None:
    """The name of the module that reads `text`.

    >>> text_format("# a comment\\ntr t p -> q"), text_format("hello")
    ('tina', None)
    """
    start = _start(text)
    return next((name for name, opening in _OPENINGS.items() if re.compile(opening).match(text, start)), None)


def unsupported_text(text: str) -> InputError:
    if not text.strip():
        return InputError("the file is empty")
    start = _start(text)
    for opening, what in _OTHER_TEXT.items():
        if re.compile(opening).match(text, start):
            return UnsupportedError(f"this looks like {what}; {_SUPPORTED}")
    return UnsupportedError(f"the format is not recognised; {_SUPPORTED}")


def unsupported_xml(root: str) -> UnsupportedError:
    what = _OTHER_XML.get(root, f"XML with the root <{root[:60]}>")
    return UnsupportedError(f"this is {what}, not PNML; {_SUPPORTED}")


def _start(text: str) -> int:
    comments = re.match(_COMMENTS, text)
    return comments.end() if comments else 0
