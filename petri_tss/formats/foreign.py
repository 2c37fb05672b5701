"""What to say about a file that we cannot read: whose it is, and what to do instead."""

import re

from petri_tss.errors import UnsupportedError
from petri_tss.formats.table import FORMATS

LFS_POINTER = r"version https://(?:git-lfs|hawser)\."
TINA_COMMAND = (
    r"(?:(?:merge|sync|chain)[ \t]+\d+|(?:load|source)[ \t]+\S+\.(?:net|ndr|tpn|pnml)\S?"
    r"|ren[ \t]+[^\s/]*/.*+)[ \t]*(?:[\n#]|\Z)"
)
TINA_SCRIPT = "a Tina script (.tpn), which builds a net from others; Tina's ndrio converts it to .net or PNML"

_AS_PNML = "export the net as PNML"
_KNOWN = {
    LFS_POINTER: "a Git LFS pointer, not the file itself; 'git lfs pull' fetches that",
    r"(?i)<(?:html|head|body)\b": "a saved web page, not the file itself; download the raw file",
    rf"(?:(?:new|load|source)\s(?s:.*?\n)??)?{TINA_COMMAND}": TINA_SCRIPT,
    r"(?s)PK\x03\x04.*(?:visualModel|model)\.xml": "a Workcraft file; export the net as .g",
    r"(?s)PK\x03\x04(?!.*(?:xl/|Content_Types))": "a zip archive; unpack it, or from Workcraft export .g",
    r"BZh\d|.7zXZ\x00|\(\xb5/\xfd|7z\xbc\xaf": "an archive other than gzip; unpack it",
    r"%PDF-|.PNG\n|GIF8[79]a|<svg\b|<mxfile\b": f"a picture; in the editor that drew it, {_AS_PNML}",
    r"(?:strict\s+)?digraph\b": f"a Graphviz drawing; in the tool that wrote it, {_AS_PNML}",
    r"(?:SORT|FUNCTION)\b": "a coloured LoLA net, which cannot be unfolded",
    r"(?s)(?:\|\d+\s.*?)?\|256\s+%": "GreatSPN's .def file; give the .net file beside it",
    r"\.[a-z]+\s": "a net in a text format that is not recognised; convert it to PNML",
    r"PEP\s": "a net from PEP (.ll_net); convert it to PNML",
    r"(?:CH\.ifa\.draw|de\.renew)\.|\d+\s+(?:CH\.ifa\.draw|de\.renew)\.": f"a Renew drawing; {_AS_PNML}",
    r"place\s+[\"\w#][^\n;]*;": f"a net from Woflan or ProM (.tpn); in ProM, {_AS_PNML}",
    r"<TPN\b": "a net from Roméo; convert it to PNML",
    r"<tpn-editor\b": "a net from Oris; convert it to PNML",
    r"<net\b[^>]*/TimeNET/": f"a net from TimeNET; {_AS_PNML}",
    r"<specificationSet\b": "a YAWL specification; convert it to a Petri net in ProM, and export PNML",
    r"<definitions\b": "a BPMN model; convert it to a Petri net in ProM or pm4py, and export PNML",
    r"<log\b": "an event log (XES); discover a net from it in ProM or pm4py, and export PNML",
    r"<COPASI\b": "a COPASI model; export it as SBML",
    r"<property-set\b": "a file of properties, which --properties takes",
}


def named(start: str) -> UnsupportedError | None:
    """The error for a file that we know, and cannot read. `start` is its content, after any comments.

    >>> print(named("<COPASI>"))
    this looks like a COPASI model; export it as SBML
    """
    what = next((what for opening, what in _KNOWN.items() if re.match(opening, start)), None)
    return UnsupportedError(f"this looks like {what}") if what else None


def unknown(cause: str) -> UnsupportedError:
    names = ", ".join(format.name for format in FORMATS)
    return UnsupportedError(f"{cause}; the supported formats are {names} and an incidence matrix")
