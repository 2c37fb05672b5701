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
    r"(?is)<pnml\b|<net\b(?![^>]*/TimeNET/).*?<(?:\w+:)?(?:page|place|transition)\b",
    (".pnml", ".tapn"),
    (".xml",),
)
FORMATS = (
    PNML,
    Format("SBML", "sbml.document", r"<sbml\b", (".sbml",), (".xml",)),
    Format("Tina's .net", "tina", r"(?:net|tr|pl|lb|nt|pr)[\s{]", (), (".net",)),
    Format(
        "Tina's .ndr",
        "editors.ndr",
        r"[pt](?:[ \t]+-?[\d.]+){2}[ \t].*[ \t](?:[nsc]|[ns]?[ew])[ \t]*(?:\n|$)"
        r"|[na](?:[ \t]+-?[\d.]+){2}[ \t]+\S+[ \t]+[01][ \t]+[^\s\d.-]",
        (".ndr",),
    ),
    Format(
        "GreatSPN's .PNPRO",
        "editors.greatspn_project",
        r"(?s)<project\b.*?<(?:gspn|dta|measures|multinet|algebra2?|unfolding)\s",
        (".pnpro",),
    ),
    Format("GreatSPN's .net", "editors.greatspn_net", r"\|0\|[ \t]*\n", (), (".net",)),
    Format(
        "Snoopy",
        "editors.snoopy",
        r"<Snoopy\b",
        (".pn", ".xpn", ".spped", ".spept", ".spstochpn", ".sphybrid", ".sptpt"),
        (".spn", ".hpn", ".tpn", ".fspn", ".fhpn"),
    ),
    Format(
        "PNEditor and Petriflow",
        "editors.pflow",
        r"(?s)<document\b.*?(?:<subnet>|<(?:place|transition)>\s*<id>|petriflow|<initials>)",
        (".pflow",),
        (".xml",),
    ),
    Format("CPN Tools", "editors.cpn_tools", r"<workspaceElements\b", (".cpn",)),
    Format(
        "Petrify",
        "editors.petrify",
        r"(?s)(?=\.)(?:.*?\n[ \t]*)??\.(?:graph|dummy|state[ \t]+graph)\s",
        (),
        (".g",),
    ),
    Format("INA", "editors.ina", r"P\s+M\s+PRE, ?POST\b", (), (".pnt",)),
    Format("LoLA", "lola", r"PLACE\b(?! *,)", (".lola",)),
    Format("ANDL", "andl", r"\w*pn\s*\[", (".andl",)),
    Format(
        "APT",
        "apt",
        r"\.type\b(?!\s+pn\b)"
        r"|\.(?:name|description|options|places|transitions|flows|initial_marking|final_markings)\b",
        (".apn",),
        (".apt",),
    ),
)
TABLE_ENDINGS = (".csv", ".tsv", ".mat")
"""An incidence matrix has no opening, so it is tried last, and a search of a folder never takes one."""
