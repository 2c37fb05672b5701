"""Picks the command, and turns errors into messages and exit statuses."""

import io
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

from petri_tss.cli.console import BAD_INPUT, INTERRUPTED, OK, UNDECIDED, tell
from petri_tss.errors import LimitReached, PetriTssError, PetriTssWarning

COMMANDS = ("invariants", "check", "verify", "info", "report", "solve", "convert", "batch", "example")


def _show_version(asked: bool) -> None:
    if asked:
        from petri_tss import native
        from petri_tss.version import __version__

        engine = (
            "native engine" if native.kernel("rays") else "Python engine: the C++ kernel is absent or off"
        )
        print(f"petri-tss {__version__} ({engine})")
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
    sys.set_int_max_str_digits(0)  # counts can be longer than the default; readers limit their own input
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PetriTssWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            _application(arguments)(arguments, prog_name="petri-tss")
    except SystemExit as stop:
        return int(stop.code or OK)
    except (LimitReached, MemoryError) as limit:
        tell(f"stopped: {limit if isinstance(limit, LimitReached) else 'the machine is out of memory'}")
        return UNDECIDED
    except PetriTssError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return OK
