"""`petri-tss solve`"""

import os
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from petri_tss.cli import options
from petri_tss.cli.console import FAILS, OK, UNDECIDED, emit, tell
from petri_tss.errors import InputError

if TYPE_CHECKING:
    from petri_tss.tss.solution import Cheapest, Solution

_FORMATS = ("text", "json", "csv")
_TEXT_LIMIT = 100


def command(
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="SYSTEM...",
            help="A 4ti2 .mat file, a table, or equations in a file or in quotes; - is standard input.",
        ),
    ],
    over: Annotated[
        str | None,
        typer.Option(
            metavar="DOMAIN", help="N, 01, Z, Q, R, C, GF(p) or Z/m. Default: N; Z with --method binary."
        ),
    ] = None,
    basis: Annotated[
        str | None,
        typer.Option(
            metavar="KIND",
            help="N: support or hilbert. Z: lattice or prebasis. Fields: division-free or fundamental.",
        ),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="tss|quick|binary",
            help="tss: all solutions (default). quick: one, over N or 01. binary: digit by digit.",
        ),
    ] = None,
    rhs: Annotated[
        str | None,
        typer.Option(metavar="last|NUMBERS", help="The right-hand side: the last column, or '1,-2'."),
    ] = None,
    transpose: Annotated[
        bool, typer.Option("--transpose", help="Take the columns of a matrix as the equations.")
    ] = False,
    cost: Annotated[
        str | None,
        typer.Option(metavar="FORM", help="Such as '3x + 2y': pick the cheapest of square systems."),
    ] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Show the set after each equation.")] = False,
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="EPSILON", help="Over R or C, use floating point with this tolerance."),
    ] = None,
    limit: options.Limit = None,
    format: Annotated[str | None, typer.Option(metavar="text|json|csv", help="Default: text.")] = None,
    output: options.Output = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    max_memory: options.MaxMemory = None,
    threads: options.Threads = None,
) -> None:
    """Solve a linear system.

    For example: petri-tss solve "2x - 3y + z = 1" --over Z

    Lists up to 100 vectors as text, and all in other formats. Given several square systems with costs, picks
    the cheapest. Exits 1 if there is no solution, and 3 if a limit leaves the answer partial.
    """
    from petri_tss.formats.systems.loading import is_typed, load_system, parse_system
    from petri_tss.tss.solving import cheapest, default_domain, solve

    chosen = options.choose_format(format, output, _FORMATS)
    most = options.parse_limit(limit, _TEXT_LIMIT if chosen == "text" else None)
    if cost is None and method != "binary" and all(map(is_typed, sources)):
        sources = ["\n".join(sources)]  # an equation in each argument
    compares = cost is not None or len(sources) > 1
    if compares and (
        over not in (None, "N")
        or method not in (None, "binary")
        or basis
        or steps
        or tolerance
        or chosen == "csv"
    ):
        raise InputError(
            "several systems or a cost ask for the cheapest solution, which is over N by the binary method, "
            "as text or JSON, with no basis or steps"
        )
    if steps and chosen == "csv":
        raise InputError("--steps goes with text or JSON")
    domain = default_domain(over, method or "tss")
    with options.working(timeout, max_memory, threads) as budget:
        systems = [
            (parse_system if is_typed(source) else load_system)(
                source,
                over=domain,
                rhs=rhs,
                cost=compares if cost is None else cost,
                transpose=transpose,
                budget=budget,
            )
            for source in sources
        ]
        result = (
            cheapest(systems, budget=budget)
            if compares
            else solve(
                systems[0],
                over=domain,
                basis=basis,
                method=method or "tss",
                limit=most,
                steps=steps,
                tolerance=tolerance,
                stream=chosen != "text",
                budget=budget,
            )
        )
    raise typer.Exit(_write(result, sources, chosen, output, most))


def _write(
    result: "Solution | Cheapest", sources: list[str], chosen: str, output: str | None, most: int | None
) -> int:
    """Writes the result and returns the exit status."""
    from petri_tss.tss.solution import Cheapest

    if chosen == "text":
        from petri_tss.report.text.solutions import cheapest_text, solution_text

        width = os.get_terminal_size().columns if sys.stdout.isatty() and not output else 0
        text = (
            cheapest_text(result, sources)
            if isinstance(result, Cheapest)
            else solution_text(result, width or 100)
        )
        emit(text, output, for_people=True)
    else:
        from petri_tss.report.data.solutions import cheapest_json, solution_csv, solution_json

        if isinstance(result, Cheapest):
            emit(cheapest_json(result, sources), output)
        else:
            emit(solution_json(result) if chosen == "json" else solution_csv(result), output)
    if isinstance(result, Cheapest):
        return FAILS if result.index is None else OK
    return _status(result, most, says_so=chosen != "csv")


def _status(solution: "Solution", most: int | None, says_so: bool) -> int:
    """Warns where the output would not show that something is missing."""
    if solution.solvable is False:
        if not says_so:
            tell(f"no solution: {solution.reason}")
        return FAILS
    if solution.stopped_by or any(step.stopped_by for step in solution.steps):
        if not says_so:
            tell(f"warning: the solutions are incomplete: the {solution.stopped_by} limit was reached")
        return UNDECIDED
    for listed, count in (
        (len(solution.particular), solution.particular_count),
        (solution.listed, solution.count),
    ):
        if listed not in (count, most):
            tell(f"warning: --timeout and --max-memory left room for {listed:,} of the {count:,} vectors")
            return UNDECIDED
        if listed != count and not says_so:
            tell(f"warning: listed {listed:,} of the {count:,} vectors (see --limit)")
    return OK
