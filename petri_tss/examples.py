"""The bundled nets and their property files."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError
from petri_tss.output import write_atomically
from petri_tss.wording import suggestion

if TYPE_CHECKING:
    from petri_tss.net.model import Net


def folder() -> Path:
    """Inside the package once it is installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "nets" if (package / "nets").is_dir() else package.parent / "nets"


def examples() -> dict[str, str]:
    """The name of each bundled net, with the first paragraph of the comment that opens its file.

    >>> examples()["mutex"]
    'Mutual exclusion: two processes share one lock.'
    """
    return {name: _summary(path) for name, path in _net_files().items()}


@checks_arguments
def load_example(name: str) -> "Net":
    """One of the bundled nets.

    >>> load_example("protocol3")
    <Net 'protocol3': 7 places, 11 transitions>
    """
    from petri_tss.formats.loading import load

    return load(_net_file(name))


@checks_arguments
def write_example(name: str, destination: str | os.PathLike[str] = ".") -> list[Path]:
    """Copies a bundled net and its property file into a folder, and returns their paths.

    If a different file of either name is there already, nothing is written.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as scratch:
    ...     [path.name for path in write_example("mutex", scratch)]
    ['mutex.pnml', 'mutex.props']
    """
    net = _net_file(name)
    sources = [path for path in (net, net.with_suffix(".props")) if path.is_file()]
    copies = {Path(destination, source.name): source.read_bytes() for source in sources}
    for path, content in copies.items():
        if os.path.lexists(path) and not _holds(path, content):
            raise InputError("it exists and differs from the example; move it away first", str(path))
    for path, content in copies.items():
        if not path.exists():
            write_atomically(path, content)
    return list(copies)


def _net_files() -> dict[str, Path]:
    paths = (path for path in folder().iterdir() if path.suffix in (".pnml", ".sbml"))
    return dict(sorted((path.stem, path) for path in paths))


def _net_file(name: str) -> Path:
    files = _net_files()
    stem = re.sub(r"\.(pnml|sbml|props)$", "", name)
    if stem not in files:
        hint = suggestion(stem, files) or f"; there are {', '.join(files)}"
        raise InputError(f"there is no example {name!r}{hint}")
    return files[stem]


def _summary(path: Path) -> str:
    comment = re.search(r"<!--\s*(.*?)\s*(?:\n\s*\n|-->)", path.read_text(encoding="utf-8"), re.DOTALL)
    return " ".join(comment[1].split()) if comment else ""


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False
