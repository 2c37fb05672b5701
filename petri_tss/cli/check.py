"""`petri-tss check`"""

import gc
import os
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from petri_tss.budget import Budget
from petri_tss.cli import options
from petri_tss.cli.console import FAILS, OK, UNDECIDED, emit, progress_bar
from petri_tss.errors import InputError

if TYPE_CHECKING:
    from petri_tss.checker.results import Verdicts

_FORMATS = ("text", "json", "junit", "github", "html", "markdown")
_SECONDS_FOR_A_PAGE = 2


def command(
    sources: Annotated[
        list[str], typer.Argument(metavar="NET...", help="Net files, plain or gzipped; - is standard input.")
    ],
    properties: options.Properties = None,
    files: options.PropertyFiles = None,
    format: Annotated[str | None, typer.Option(metavar="NAME", help=", ".join(_FORMATS) + ".")] = None,
    output: options.Output = None,
    net: options.NetChoice = None,
    rows: options.Rows = None,
    names: options.Names = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: options.Threads = None,
) -> None:
    """Decide properties of nets, with evidence.

    \b
    Some properties:
      live   deadlock-free   safe   bounded   reversible   sound
      "a always followed by b"   "a precedes b"   "mutex p, q"
      "never p >= 1 and q >= 1"   "reachable p > 2"   "bound of p + q"

    With none given, each net takes those in the .props file beside it. Exits 0 if all hold, 1 if one fails,
    and 3 if none fails but one is unknown.
    """
    from petri_tss.checker.checking import check_files
    from petri_tss.checker.results import combined

    chosen = options.choose_format(format, output, _FORMATS)
    if chosen == "html" and len(set(sources)) > 1:
        raise InputError("an HTML page shows one net; for several, use `petri-tss batch`")
    gc.set_threshold(100_000, 20, 100)  # a large net is millions of small objects, and few are garbage
    sys.setswitchinterval(0.0005)  # a search on the second core often needs the interpreter for a moment
    memory = options.parse_size(max_memory)
    if chosen == "html" and timeout > 0:
        timeout = max(timeout / 2, timeout - _SECONDS_FOR_A_PAGE)
    with progress_bar() as progress:
        checked = check_files(
            sources,
            properties or (),
            files=files or (),
            net=net,
            rows=rows,
            names=names,
            new_budget=lambda: Budget(timeout, max_memory=memory, threads=threads, progress=progress),
            for_saving=chosen == "json",
        )
    emit(_rendered(checked, chosen, output), output, for_people=chosen == "text")
    statuses = {"holds": OK, "fails": FAILS, "unknown": UNDECIDED}
    raise typer.Exit(statuses[combined(verdicts.verdict for verdicts in checked)])


def terminal_style(output: str | None) -> tuple[int, bool]:
    """The width to wrap text at, and whether to colour it."""
    if output or not sys.stdout.isatty():
        return 100, False
    colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return min(120, os.get_terminal_size().columns or 100), colour


def _rendered(checked: "list[Verdicts]", chosen: str, output: str | None) -> str | bytes:
    if chosen in ("text", "github"):
        from petri_tss.report.text.verdicts import verdicts_github, verdicts_text

        width, colour = terminal_style(output)
        return verdicts_text(checked, width, colour=colour) if chosen == "text" else verdicts_github(checked)
    if chosen == "json":
        from petri_tss.report.data.verdicts import verdicts_json

        return verdicts_json(checked)
    if chosen == "junit":
        from petri_tss.report.data.junit import checked_junit

        return checked_junit(checked)
    from petri_tss.report.rendering import render

    return "\n".join(str(render(chosen, net=verdicts.net, verdicts=verdicts)) for verdicts in checked)
