"""Options that several commands share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Annotated, Literal

import typer

from petri_tss.budget import Budget, size_in_bytes
from petri_tss.cli.console import progress_bar, tell
from petri_tss.errors import InputError
from petri_tss.output import format_of, reserve_for_output
from petri_tss.wording import suggestion

DEFAULT_TIMEOUT = 60.0
_ENDINGS = {
    "json": (".json",),
    "csv": (".csv",),
    "junit": (".xml",),
    "html": (".html", ".htm"),
    "markdown": (".md", ".markdown"),
    "latex": (".tex", ".latex"),
    "svg": (".svg",),
    "png": (".png",),
    "pdf": (".pdf",),
    "dot": (".dot", ".gv"),
    "pnml": (".pnml", ".xml"),
    "net": (".net",),
    "4ti2": (".mat",),
}
_NEVER_WRITTEN = ".gz .zip .xlsx .xls .ods .tsv .docx .doc .jpg .jpeg .gif .eps .yaml .yml .props"
_NETS_NEVER_WRITTEN = ".lola .andl .apt .apn .ndr .tapn .pnpro .cpn .pflow .pnt .sbml"
_TELLING_ENDINGS = {*chain(*_ENDINGS.values()), *_NEVER_WRITTEN.split(), *_NETS_NEVER_WRITTEN.split()}

NetFile = Annotated[
    str, typer.Argument(metavar="NET", help="A net file, plain or gzipped; - is standard input.")
]
NetChoice = Annotated[
    str | None, typer.Option("--net", metavar="NAME", help="Which net to take from a file that has several.")
]
Rows = Annotated[
    Literal["places", "transitions"] | None,
    typer.Option(metavar="places|transitions", help="What the rows of a matrix are. Default: places."),
]
Names = Annotated[
    str | None,
    typer.Option(metavar="id|label", help="How to read a word that is one node's id and another's label."),
]
Output = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", callback=reserve_for_output, help="Write the result here."
    ),
]
Timeout = Annotated[
    float, typer.Option(metavar="SECONDS", help="For each net or system, loading included; 0 for none.")
]
MaxMemory = Annotated[
    str | None,
    typer.Option(
        metavar="SIZE", help="Such as 512M or 8G. Default: 4G, or half of the memory if that is less."
    ),
]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Default: all cores.")]
Limit = Annotated[
    str | None,
    typer.Option(metavar="N|all", help="How many to list; 0 only counts. Never changes the count."),
]
Properties = Annotated[
    list[str] | None, typer.Option("--property", "-p", metavar="TEXT", help="A property; repeatable.")
]
PropertyFiles = Annotated[
    list[str] | None, typer.Option("--properties", metavar="FILE", help="A file of properties; repeatable.")
]


def parse_size(text: str | None) -> int | None:
    return None if text is None else size_in_bytes(text, "--max-memory")


def parse_limit(text: str | None, default: int | None) -> int | None:
    """The number of vectors to list; None for all."""
    if text is None:
        return default
    if text == "all":
        return None
    if not text.isdecimal():
        raise InputError(f"--limit takes a whole number or 'all', not {text!r}")
    return int(text)


def choose_format(asked: str | None, output: str | None, offered: tuple[str, ...]) -> str:
    """The format asked for; else the one that the output file's ending names; else the first offered."""
    if asked is None:
        ending = format_of(output or "")
        asked = ending if ending in offered else offered[0]
    elif asked not in offered:
        raise InputError(f"--format takes {', '.join(offered)}, not {asked!r}{suggestion(asked, offered)}")
    warn_of_ending(output, asked)
    return asked


def warn_of_ending(output: str | None, chosen: str) -> None:
    """Warns if the file's ending promises something other than the format `chosen`."""
    ending = os.path.splitext(output or "")[1].lower()
    if ending in _TELLING_ENDINGS and ending not in _ENDINGS.get(chosen, ()):
        tell(f"warning: {output} ends in {ending}, but its format will be {chosen}")


@contextmanager
def working(timeout: float, max_memory: str | None, threads: int | None) -> Iterator[Budget]:
    """The budget that the options describe, with a progress bar for as long as the block runs."""
    with progress_bar() as progress:
        yield Budget(timeout, max_memory=parse_size(max_memory), threads=threads, progress=progress)
