"""Every format that we read. Detection, the search of a folder, errors and the manual follow this table."""

from typing import NamedTuple


class Format(NamedTuple):
    """One way to store a net.

    `opening` matches from the first thing that is no comment: for XML, the root's tag without its prefix.
    `reader` is a module of this package, imported on first use. It has `read(source, choice)` for XML,
    where `choice` is what `--net` gives, and `read(text, source)` for text.
    A search of a folder takes every file with one of `endings`. Other programs use `shared_endings` too,
    so such a file is taken by its content.
    """

    name: str
    reader: str
    opening: str
    endings: tuple[str, ...] = ()
    shared_endings: tuple[str, ...] = ()


PNML = Format(
    "PNML",
    "pnml.document",
    r"(?is)<pnml\b|<net\b.*?<(?:\w+:)?(?:page|place|transition)\b",
    (".pnml", ".tapn"),
    (".xml",),
)
FORMATS = (
    PNML,
    Format("SBML", "sbml.document", r"<sbml\b", (".sbml",), (".xml",)),
    Format("Tina's .net", "tina", r"(?:net|tr|pl|lb|nt|pr)[\s{]", (), (".net",)),
    Format("LoLA", "lola", r"PLACE\b(?! *,)", (".lola",)),
    Format("ANDL", "andl", r"\w*pn\s*\[", (".andl",)),
    Format(
        "APT",
        "apt",
        r"\.type\b(?!\s+pn\b)"
        r"|\.(?:name|description|options|places|transitions|flows|initial_marking|final_markings)\b",
        (".apn", ".pn"),
        (".apt",),
    ),
)
