"""Tells this code from other code, since the version number stays the same between releases."""

import hashlib
from functools import cache
from pathlib import Path

from petri_tss.version import __version__

_PACKAGE = Path(__file__).resolve().parent.parent
_SOURCES = (".py", ".cpp", ".hpp", ".html", ".svg", ".css", ".js")


@cache
def code_version() -> str:
    """The version and a hash of the sources. Compiled kernels differ from build to build, so do not count."""
    digest = hashlib.sha256()
    paths = {path.relative_to(_PACKAGE).as_posix(): path for path in _PACKAGE.rglob("*")}
    for name, path in sorted(paths.items()):
        if name.endswith(_SOURCES):
            digest.update(name.encode() + b"\0" + path.read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return f"{__version__}+{digest.hexdigest()[:12]}"
