"""Options that several commands share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from petri_tss.budget import Budget
from petri_tss.cli.console import progress_bar
from petri_tss.errors import InputError
from petri_tss.output import format_of
from petri_tss.wording import suggestion

DEFAULT_TIMEOUT = 60.0

NetFile = Annotated[
    str, typer.Argument(metavar="NET", help="A net file, plain or gzipped; - is standard input.")
]
NetChoice = Annotated[
    str | None, typer.Option("--net", metavar="NAME", help="Which net to take from a file that has several.")
]
Output = Annotated[str | None, typer.Option("--output", "-o", metavar="FILE", help="Write the result here.")]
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
    """A size with a unit, in bytes.

    >>> parse_size("1.5G"), parse_size("512 MiB")
    (1610612736, 536870912)
    """
    if text is None:
        return None
    match = re.fullmatch(r"\s*(\d{1,15}(?:\.\d{1,9})?)\s*([KMGT])(?:i?B)?\s*", text, re.IGNORECASE)
    if not match:
        raise InputError(f"--max-memory takes a size with a unit, such as 512M or 8G, not {text!r}")
    return int(float(match[1]) * (1024 << 10 * "KMGT".index(match[2].upper())))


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
        return ending if ending in offered else offered[0]
    if asked not in offered:
        raise InputError(f"--format takes {', '.join(offered)}, not {asked!r}{suggestion(asked, offered)}")
    return asked


@contextmanager
def working(timeout: float, max_memory: str | None, threads: int | None) -> Iterator[Budget]:
    """The budget that the options describe, with a progress bar for as long as the block runs."""
    with progress_bar() as progress:
        yield Budget(timeout, max_memory=parse_size(max_memory), threads=threads, progress=progress)
