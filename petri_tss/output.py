"""Writing files so that a failure never leaves half of one, and never over the input."""

import os
import stat
from collections.abc import Iterable
from contextvars import ContextVar

from petri_tss.errors import InputError

FileIdentity = tuple[int, int]
_FORMAT_ENDINGS = {"md": "markdown", "tex": "latex", "xml": "junit", "htm": "html", "gv": "dot"}
_destination: ContextVar[FileIdentity | None] = ContextVar("destination", default=None)


def identity(file: str | os.PathLike[str] | int) -> FileIdentity | None:
    """What all paths and links to one regular file share. None for anything else."""
    try:
        facts = os.stat(file)
    except (OSError, ValueError):
        return None
    return (facts.st_dev, facts.st_ino) if stat.S_ISREG(facts.st_mode) else None


def reserve_for_output(path: str | None) -> str | None:
    """Notes the file that the command will replace, so that `refuse_reserved` can keep its input safe."""
    _destination.set(None if path is None or path == "-" else identity(os.path.realpath(path)))
    return path


def refuse_reserved(path: str) -> None:
    """Every reader calls this first, so it also covers files that a command finds by itself."""
    if (destination := _destination.get()) and destination == identity(0 if path == "-" else path):
        source = "standard input" if path == "-" else path
        raise InputError("-o names this same file, and would replace it; choose another output", source)


def format_of(path: str | os.PathLike[str]) -> str:
    """The output format that a file's ending names.

    >>> format_of("tables.TEX"), format_of("page.html")
    ('latex', 'html')
    """
    ending = os.path.splitext(path)[1][1:].lower()
    return _FORMAT_ENDINGS.get(ending, ending)


def write_atomically(path: str | os.PathLike[str], content: str | bytes | Iterable[str | bytes]) -> None:
    """Replaces `path` with `content` (text as UTF-8), or leaves it as it was."""
    pieces = [content] if isinstance(content, str | bytes) else content
    chunks = (
        piece.encode("utf-8", "backslashreplace") if isinstance(piece, str) else piece for piece in pieces
    )
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # a pipe or a device cannot be replaced
                device.writelines(chunks)
        else:
            _replace(os.path.realpath(path), chunks)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror or error}", os.fspath(path)) from error


def _replace(target: str, chunks: Iterable[bytes]) -> None:
    draft = os.path.join(os.path.dirname(target), f".petri-tss-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    finally:
        if os.path.exists(draft):
            os.unlink(draft)
