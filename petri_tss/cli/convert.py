"""`petri-tss convert`."""

from typing import Annotated

import typer

from petri_tss.cli import options
from petri_tss.cli.console import emit


def command(
    file: options.NetFile,
    output: options.Output = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            "--to",
            metavar="pnml|net|csv|4ti2",
            help="Default: by the output's ending (.pnml, .net, .csv, .mat), else pnml.",
        ),
    ] = None,
    transpose: Annotated[
        bool, typer.Option("--transpose", help="Give the matrix a row for each transition, not each place.")
    ] = False,
    net: options.NetChoice = None,
    rows: options.Rows = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: options.Threads = None,
) -> None:
    """Write a net as PNML, Tina's .net or an incidence matrix."""
    from petri_tss.formats.loading import load
    from petri_tss.formats.saving import converted, format_for, save

    with options.working(timeout, max_memory, threads) as budget:
        loaded = load(file, net=net, rows=rows, budget=budget)
        if output is None or output == "-":
            emit(converted(loaded, format or "pnml", transpose=transpose, budget=budget), None)
        else:
            options.warn_of_ending(output.removesuffix(".gz"), format_for(output, format))
            save(loaded, output, format, transpose=transpose, budget=budget)
