"""`petri-tss info`."""

from typing import Annotated

import typer

from petri_tss.cli import options
from petri_tss.cli.console import OK, UNDECIDED, emit


def command(
    file: options.NetFile,
    limit: Annotated[
        str | None,
        typer.Option(metavar="N|all", help="How many siphons and traps to list. Default: 20."),
    ] = None,
    format: Annotated[str | None, typer.Option(metavar="text|json", help="Default: text.")] = None,
    output: options.Output = None,
    net: options.NetChoice = None,
    rows: options.Rows = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: options.Threads = None,
) -> None:
    """Show a net's sizes, classes, bounds, siphons and traps."""
    import json

    from petri_tss.formats.loading import load
    from petri_tss.invariants.info import DEFAULT_LIMIT, describe
    from petri_tss.report.data.info import info_data
    from petri_tss.report.text.info import info_text

    chosen = options.choose_format(format, output, ("text", "json"))
    most = options.parse_limit(limit, DEFAULT_LIMIT)
    with options.working(timeout, max_memory, threads) as budget:
        info = describe(load(file, net=net, rows=rows, budget=budget), limit=most, budget=budget)
    if chosen == "json":
        emit(json.dumps(info_data(info)) + "\n", output)
    else:
        emit(info_text(info, most), output, for_people=True)
    raise typer.Exit(UNDECIDED if info.stopped_by else OK)
