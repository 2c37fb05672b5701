"""`petri-tss batch`."""

from typing import Annotated

import typer

from petri_tss.cli import options
from petri_tss.cli.console import BAD_INPUT, FAILS, OK, UNDECIDED, emit

_EXIT_STATUSES = {"ok": OK, "unknown": UNDECIDED, "crashed": UNDECIDED, "fails": FAILS, "error": BAD_INPUT}


def command(
    folder: Annotated[str, typer.Argument(metavar="FOLDER", help="Searched for nets, at any depth.")],
    output: Annotated[
        str,
        typer.Option("--output", "-o", metavar="OUT", help="The folder for results; a rerun reuses them."),
    ],
    properties: options.Properties = None,
    property_files: options.PropertyFiles = None,
    properties_only: Annotated[
        bool, typer.Option("--properties-only", help="Skip the invariants, so that only properties gate.")
    ] = False,
    names: options.Names = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Compute unchanged nets again too.")] = False,
    limit: Annotated[
        str | None,
        typer.Option(metavar="N|all", help="How many invariants to list for each net. Default: 100."),
    ] = None,
    format: Annotated[
        str | None, typer.Option(metavar="text|json", help="Of the summary on standard output.")
    ] = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: Annotated[int, typer.Option(metavar="N", help="For each net.")] = 1,
) -> None:
    """Analyse every net in a folder, in parallel.

    Each net is checked against the property file beside it (x.props for x.pnml), and against -p and
    --properties. OUT gets each net's JSON and report, index.html, junit.xml and summary.json.
    """
    import json

    from petri_tss.batch.results import summary_data
    from petri_tss.batch.running import DEFAULT_LIMIT, run_batch

    chosen = options.choose_format(format, None, ("text", "json"))
    with options.working(0, None, None) as budget:
        result = run_batch(
            folder,
            output,
            properties=properties or (),
            files=property_files or (),
            limit=options.parse_limit(limit, DEFAULT_LIMIT),
            timeout=timeout,
            max_memory=options.parse_size(max_memory),
            threads=threads,
            workers=workers,
            scheduler=scheduler,
            force=force,
            properties_only=properties_only,
            names=names,
            budget=budget,
        )
    if chosen == "json":
        emit(json.dumps(summary_data(result)) + "\n", None)
    else:
        emit(f"{result}\n", None, for_people=True)
    raise typer.Exit(_EXIT_STATUSES[result.status])
