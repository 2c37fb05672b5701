"""Where results, messages and progress go."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any, TextIO

from petri_tss.budget import Progress
from petri_tss.errors import InputError
from petri_tss.output import write_atomically
from petri_tss.wording import printable

OK, FAILS, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130
_SECONDS_BEFORE_BAR = 0.5


def tell(message: str) -> None:
    if sys.stderr is None:
        return
    try:
        print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)
    except OSError:  # there is nowhere left to say it, and the exit status must still be right
        _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Or else Python would try the stream's buffer again at exit, and change the status."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def writing_to_console() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # the reader, such as `head`, has had enough; the exit status still counts
        _discard(sys.stdout)
    except OSError as error:
        _discard(sys.stdout)
        raise InputError(f"cannot write it: {error.strerror or error}", "standard output") from None


def emit(
    content: str | bytes | Iterable[str | bytes], output: str | None, *, for_people: bool = False
) -> None:
    """Writes a result to the file `output`, or to standard output.

    Text `for_people` follows the console's encoding. Everything else is UTF-8, whatever the console.
    """
    if output not in (None, "-"):
        write_atomically(str(output), content)
        return
    with writing_to_console():
        for piece in [content] if isinstance(content, str | bytes) else content:
            if isinstance(piece, str) and for_people:
                sys.stdout.write(piece)
            else:
                sys.stdout.buffer.write(piece if isinstance(piece, bytes) else piece.encode(errors="replace"))
        sys.stdout.flush()


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A progress callback that draws on a terminal once the work proves long; None elsewhere."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    start = monotonic()
    bar: Any = None

    def show(stage: str, done: int, total: int) -> None:
        nonlocal bar
        if bar is None:
            if monotonic() - start < _SECONDS_BEFORE_BAR:
                return
            bar = _start_bar()
        bar.update(bar.task_ids[0], description=printable(stage), completed=done, total=total or None)

    try:
        yield show
    finally:
        if bar is not None:
            bar.stop()


def _start_bar() -> Any:
    from rich import progress
    from rich.console import Console

    columns = progress.TextColumn("{task.description}", markup=False), progress.BarColumn()
    bar = progress.Progress(
        *columns, progress.TimeElapsedColumn(), console=Console(stderr=True), transient=True
    )
    bar.add_task("", total=None)
    bar.start()
    return bar
