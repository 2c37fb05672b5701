"""`petri-tss invariants`"""

import os
import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

import typer

from petri_tss.cli import options
from petri_tss.cli.console import UNDECIDED, emit, tell

if TYPE_CHECKING:
    from petri_tss.budget import Budget
    from petri_tss.invariants.results import Invariants, InvariantSet
    from petri_tss.net.model import Net

_FORMATS = ("text", "json", "csv", "html", "markdown", "latex", "svg", "png", "pdf", "dot")
_TEXT_LIMIT = 50


def command(
    source: options.NetFile,
    kind: Annotated[str, typer.Option(metavar="p|t|both", help="Which side.")] = "both",
    limit: options.Limit = None,
    containing: Annotated[
        list[str] | None, typer.Option(metavar="NODE", help="Only invariants with this node; repeatable.")
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="NODE", help="Only invariants without this node; repeatable."),
    ] = None,
    names: options.Names = None,
    shortest: Annotated[bool, typer.Option("--shortest", help="List those with the fewest nodes.")] = False,
    covering: Annotated[
        bool, typer.Option("--covering", help="List a few that cover every node that any covers.")
    ] = False,
    participation: Annotated[
        bool, typer.Option("--participation", help="Count the invariants that contain each node.")
    ] = False,
    over: Annotated[str, typer.Option(metavar="DOMAIN", help="N, Z, Q, GF(p) or Z/m.")] = "N",
    basis: Annotated[str, typer.Option(metavar="support|hilbert", help="Which set, over N.")] = "support",
    format: Annotated[str | None, typer.Option(metavar="NAME", help=", ".join(_FORMATS) + ".")] = None,
    output: options.Output = None,
    net: options.NetChoice = None,
    rows: options.Rows = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Split hard enumerations over this Dask cluster.")
    ] = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: options.Threads = None,
) -> None:
    """Compute the minimal P- and T-invariants of a net.

    Lists up to 50 a side as text and 10,000 in other formats; the count is of all. Exits 3 if a limit
    leaves the answer partial.
    """
    from petri_tss.formats.loading import load
    from petri_tss.invariants.compute import DEFAULT_LIMIT, find_invariants

    chosen = options.choose_format(format, output, _FORMATS)
    usual = _TEXT_LIMIT if chosen == "text" else DEFAULT_LIMIT
    most = options.parse_limit(limit, None if covering else usual)
    with ExitStack() as stack:
        budget = stack.enter_context(options.working(timeout, max_memory, threads))
        loaded = load(source, net=net, rows=rows, budget=budget)
        solving = budget
        if chosen not in ("text", "json", "csv"):
            from petri_tss.report.rendering import before_rendering

            solving = before_rendering(loaded, budget)
        core_solver = None
        if scheduler:
            from petri_tss.batch.splitting import split_solver

            core_solver = stack.enter_context(split_solver(scheduler))
        result = find_invariants(
            loaded,
            kind=kind,
            limit=most,
            containing=containing or (),
            without=without or (),
            names=names,
            shortest=shortest,
            covering=covering,
            participation=participation,
            over=over,
            basis=basis,
            core_solver=core_solver,
            stream=chosen in ("json", "csv"),
            budget=solving,
        )
    _write(result, chosen, output, brief=limit is None, budget=budget)
    says_so = chosen in ("text", "json")
    shortfalls = [_falls_short(result.net, found, most, participation, says_so) for found in result.sides]
    if any(shortfalls):
        raise typer.Exit(UNDECIDED)


def _write(result: "Invariants", chosen: str, output: str | None, brief: bool, budget: "Budget") -> None:
    if chosen == "text":
        from petri_tss.report.text.invariants import invariants_text

        width = os.get_terminal_size().columns if sys.stdout.isatty() and not output else 0
        emit(invariants_text(result, width or 100, brief=brief, budget=budget), output, for_people=True)
    elif chosen in ("json", "csv"):
        from petri_tss.report.data.invariants import invariants_csv, invariants_json

        emit(invariants_json(result) if chosen == "json" else invariants_csv(result), output)
    else:
        from petri_tss.report.rendering import render

        emit(render(chosen, net=result.net, invariants=result, budget=budget), output)


def _falls_short(
    net: "Net", found: "InvariantSet", most: int | None, participation: bool, says_so: bool
) -> bool:
    """Whether a limit kept back something that was asked for. Warns where the output would not show it."""
    from petri_tss.net.nouns import nouns

    noun, listed = nouns(net).invariant(found.side).many, found.listed
    if found.count is None:
        if not says_so:
            tell(f"warning: the {noun} are incomplete: the {found.stopped_by} limit was reached")
        if not says_so and found.question and not found.proved:
            tell(f"warning: the listed {noun} are not proved to be the {found.question} ones")
        return True
    short = participation and found.participation is None
    if short:
        tell(f"warning: --timeout and --max-memory left no room for the participation in the {noun}")
    if found.question == "covering":
        if not found.proved:
            cause = "--limit" if listed == most else "--timeout or --max-memory"
            tell(f"warning: {cause} cut the covering {noun} short")
        return short or not (found.proved or listed == most)
    if listed < found.count and listed != most:
        tell(f"warning: --timeout and --max-memory left room for {listed:,} of the {found.count:,} {noun}")
        return True
    if listed < found.count and not says_so:
        tell(f"warning: listed {listed:,} of the {found.count:,} {noun} (see --limit)")
    return short
