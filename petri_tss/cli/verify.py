"""`petri-tss verify`"""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from petri_tss.cli import options
from petri_tss.cli.check import terminal_style
from petri_tss.cli.console import FAILS, OK, UNDECIDED, emit

_FORMATS = ("text", "json")


def command(
    source: options.NetFile,
    result: Annotated[str, typer.Argument(metavar="RESULT.json", help="What `check --format json` wrote.")],
    files: Annotated[
        list[str] | None,
        typer.Option("--properties", metavar="FILE", help="The result must answer this file; repeatable."),
    ] = None,
    format: Annotated[str | None, typer.Option(metavar="NAME", help=", ".join(_FORMATS) + ".")] = None,
    output: options.Output = None,
    net: options.NetChoice = None,
    rows: options.Rows = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: options.Threads = None,
) -> None:
    """Re-check the evidence in a saved result against the net.

    Exits 0 if all evidence is sound, whatever the verdicts; 1 if any is rejected; 3 at a limit, or if
    there is no evidence to confirm.
    """
    from petri_tss.checker.verifying import verify
    from petri_tss.formats.pruned import load_or_prune
    from petri_tss.report.data.schema import SCHEMA
    from petri_tss.report.text.verification import verification_text

    chosen = options.choose_format(format, output, _FORMATS)
    with options.working(timeout, max_memory, threads) as budget:
        loaded = load_or_prune(source, net=net, rows=rows, budget=budget)
        outcome = verify(loaded, result, files=files or (), budget=budget)
    if chosen == "json":
        data = {"schema": SCHEMA, "verified": outcome.verified, **asdict(outcome)}
        emit(json.dumps(data, indent=1) + "\n", output)
    else:
        width, colour = terminal_style(output)
        emit(verification_text(outcome, width, colour=colour), output, for_people=True)
    raise typer.Exit(FAILS if outcome.rejected else OK if outcome.verified else UNDECIDED)
