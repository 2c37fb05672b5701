"""`petri-tss report`."""

import os
import sys
from collections.abc import Iterable
from typing import Annotated

import typer

from petri_tss.cli import options
from petri_tss.cli.console import FAILS, UNDECIDED, emit, tell
from petri_tss.errors import InputError


def command(
    source: options.NetFile,
    output: options.Output = None,
    properties: options.Properties = None,
    property_files: options.PropertyFiles = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="html; the tables as markdown or latex; a figure as svg, png, pdf or dot. "
            "Default: by the output's ending, else html.",
        ),
    ] = None,
    figure: Annotated[
        str,
        typer.Option(metavar="net|cover", help="The picture of the net, or the heat map of its invariants."),
    ] = "net",
    layout: Annotated[
        str,
        typer.Option(metavar="file|auto", help="Follow the drawing in the file, or lay the net out afresh."),
    ] = "file",
    net_name: options.NetChoice = None,
    rows: options.Rows = None,
    names: options.Names = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: options.Threads = None,
) -> None:
    """Write a page with invariants, verdicts and a picture."""
    from petri_tss.formats.loading import load
    from petri_tss.net.names import reading_of
    from petri_tss.properties.files import properties_beside
    from petri_tss.report import rendering

    chosen = options.choose_format(format, output, rendering.FORMATS)
    rendering.check_figure(chosen, figure, layout)
    reading = reading_of(names)
    if output is None and chosen in ("html", "png", "pdf") and sys.stdout.isatty():
        raise InputError(f"{chosen} is not for a terminal: name a file, as in -o report.{chosen}")
    with options.working(timeout, max_memory, threads) as budget:
        net = load(source, net=net_name, rows=rows, budget=budget)
        if chosen in rendering.FIGURE_FORMATS and figure == "net" and not (properties or property_files):
            report = rendering.Report(net)
        else:
            report = rendering.build_report(
                net, properties or (), files=property_files or (), names=reading, budget=budget
            )
        content = report.render(chosen, figure=figure, layout=layout, budget=budget)
    emit(content, output)
    unused = properties_beside(source)
    if chosen not in rendering.FIGURE_FORMATS and _is_left_out(unused, property_files or ()):
        tell(f"note: {unused} lies beside the net but was not checked; add --properties {unused}")
    verdict = "holds" if report.verdicts is None else report.verdicts.verdict
    sides = () if report.invariants is None else report.invariants.sides
    partial = any(side.status == "partial" or side.uncovered is None for side in sides)
    if verdict == "fails":
        tell("the report is written; a property fails")
        raise typer.Exit(FAILS)
    if verdict == "unknown" or partial:
        tell("the report is written; part of it is unknown within the limits (raise --timeout)")
        raise typer.Exit(UNDECIDED)


def _is_left_out(path: str, given: Iterable[str]) -> bool:
    return os.path.isfile(path) and os.path.realpath(path) not in map(os.path.realpath, given)
