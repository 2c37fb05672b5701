"""Writing files so that a failure never leaves half of one."""

import os
import stat
from collections.abc import Iterable

from petri_tss.errors import InputError

_FORMAT_ENDINGS = {"md": "markdown", "tex": "latex", "xml": "junit", "htm": "html", "gv": "dot"}


def format_of(path: str | os.PathLike[str]) -> str:
    """The output format that a file's ending names.

    >>> format_of("tables.TEX"), format_of("page.html")
    ('latex', 'html')
    """
    ending = os.path.splitext(path)[1][1:].lower()
    return _FORMAT_ENDINGS.get(ending, ending)


def write_atomically(path: str | os.PathLike[str], content: str | bytes | Iterable[str]) -> None:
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
