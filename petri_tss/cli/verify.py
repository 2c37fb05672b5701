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
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: options.Threads = None,
) -> None:
    """Re-check the evidence in a saved result against the net.

    Exits 0 if all evidence is sound, whatever the verdicts; 1 if any is rejected; 3 at a limit.
    """
    from petri_tss.formats.loading import load
    from petri_tss.report.data.schema import SCHEMA
    from petri_tss.report.text.verdicts import verification_text
    from petri_tss.verifier.verifying import verify

    chosen = options.choose_format(format, output, _FORMATS)
    with options.working(timeout, max_memory, threads) as budget:
        outcome = verify(load(source, net=net, budget=budget), result, files=files or (), budget=budget)
    if chosen == "json":
        emit(
            json.dumps({"schema": SCHEMA, "verified": outcome.verified, **asdict(outcome)}, indent=1) + "\n",
            output,
        )
    else:
        width, colour = terminal_style(output)
        emit(verification_text(outcome, width, colour=colour), output, for_people=True)
    raise typer.Exit(FAILS if outcome.rejected else OK if outcome.verified else UNDECIDED)
