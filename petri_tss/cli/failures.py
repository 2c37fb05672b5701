"""Turns whatever ends a command into a message and an exit status.

Python exits 1 on an uncaught error, and a CI gate reads 1 as "a property fails". So nothing may escape.
"""

import io
import os
import sys
import warnings
from collections.abc import Callable
from contextvars import copy_context

from petri_tss.cli.console import BAD_INPUT, INTERRUPTED, OK, UNDECIDED, tell, writing_to_console
from petri_tss.errors import InputError, LimitReached, PetriTssError, PetriTssWarning

_TRACEBACK_VARIABLE = "PETRI_TSS_TRACEBACK"


def exit_status(command: Callable[[], None]) -> int:
    """Runs the command, with its warnings and errors as lines on standard error."""
    sys.set_int_max_str_digits(0)  # counts can be longer than the default; readers limit their own input
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PetriTssWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            return _finish(command)
    except LimitReached as limit:
        tell(f"stopped: {limit}")
    except MemoryError:
        tell("stopped: the machine is out of memory")
    except PetriTssError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except ImportError as error:
        _tell_fault(f"the installation is broken ({error}); install petri-tss again")
    except OSError as error:
        _tell_fault(f"{error.filename or 'the system'}: {error.strerror or error}")
        return BAD_INPUT
    except Exception as error:
        _tell_fault(f"a fault in petri-tss, so nothing was decided ({type(error).__name__}: {error})")
    return UNDECIDED


def _finish(command: Callable[[], None]) -> int:
    if sys.stdout is None:
        raise InputError("cannot write it: it is closed", "standard output")
    status = OK
    try:
        copy_context().run(command)  # what it reserves for its output ends with it
    except SystemExit as stop:
        # typer itself exits 1 on these two.
        if isinstance(stop.__context__, BrokenPipeError):  # `head` has had enough of the help
            status = OK
        elif type(stop.__context__).__name__ == "Abort":
            raise (stop.__context__ and stop.__context__.__cause__) or KeyboardInterrupt from None
        else:
            status = int(stop.code or OK)
    with writing_to_console():
        sys.stdout.flush()
    return status


def _tell_fault(message: str) -> None:
    tell(f"error: {message}")
    if os.environ.get(_TRACEBACK_VARIABLE):
        import traceback

        tell(traceback.format_exc())
    else:
        tell(f"Set {_TRACEBACK_VARIABLE}=1 to see where it happened.")
