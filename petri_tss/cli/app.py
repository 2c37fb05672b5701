"""Picks the command."""

from importlib import import_module
from typing import Annotated

import typer

from petri_tss.cli.console import emit
from petri_tss.cli.failures import exit_status

COMMANDS = ("invariants", "check", "verify", "info", "report", "solve", "convert", "batch", "example")


def _show_version(asked: bool) -> None:
    if asked:
        from petri_tss import native
        from petri_tss.version import __version__

        engine = (
            "native engine" if native.kernel("rays") else "Python engine: the C++ kernel is absent or off"
        )
        emit(f"petri-tss {__version__} ({engine})\n", None)
        raise typer.Exit


def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show version and engine."),
    ] = False,
) -> None:
    """Exact Petri net invariants, property checks with evidence, and reports.

    \b
    Start with:
      petri-tss example protocol3
      petri-tss invariants protocol3.pnml
    """


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_overview)
    # Building one command instead of all keeps start-up short.
    for name in [word for word in arguments[:1] if word in COMMANDS] or COMMANDS:
        app.command(name)(import_module(f"petri_tss.cli.{name}").command)
    return app


def run(arguments: list[str]) -> int:
    """Runs one command line and returns its exit status."""
    return exit_status(lambda: execute(arguments))


def execute(arguments: list[str]) -> None:
    """Ends in `SystemExit`, or in the error that stopped the command."""
    _application(arguments)(arguments, prog_name="petri-tss")
