"""Finding the nets of a folder, and packing each with all that a worker needs."""

import hashlib
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import MAX_BYTES
from petri_tss.formats.loading import is_net_file
from petri_tss.formats.source import read_bytes
from petri_tss.properties.files import properties_beside
from petri_tss.version import __version__


@dataclass(frozen=True)
class Limits:
    """For each net. A `timeout` of 0 is none; no `max_memory` is the default of the machine that runs it."""

    timeout: float
    max_memory: int | None
    threads: int


@dataclass(frozen=True)
class Request:
    """What is asked of every net. `files` are property files, as (name, content).

    `encoding` is what the environment asks for text that is not UTF-8; a worker's own may differ.
    """

    properties: tuple[str, ...]
    files: tuple[tuple[str, bytes], ...]
    limit: int | None
    encoding: str
    limits: Limits


@dataclass(frozen=True)
class Job:
    """One net. `name` is its path within the folder, and `files` are the property files that apply."""

    name: str
    content: bytes
    files: tuple[tuple[str, bytes], ...]
    request: Request

    def digest(self) -> str:
        """Changes when anything does that a finished result depends on."""
        files = [(self.name, self.content), *self.files]
        hashes = [(name, hashlib.sha256(content).hexdigest()) for name, content in files]
        facts = [__version__, hashes, self.request.properties, self.request.limit, self.request.encoding]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def find_nets(folder: Path, skipped: Path) -> list[str]:
    """The paths of the nets within `folder`, at any depth. Hidden files and folders are left out."""
    if not folder.is_dir():
        raise InputError("this is a file, not a folder" if folder.exists() else "no such folder", str(folder))
    names = sorted(path.relative_to(folder).as_posix() for path in _files(folder, skipped.resolve()))
    if not (nets := [name for name in names if is_net_file(folder / name)]):
        raise InputError("there is no net file in this folder", str(folder))
    return nets


def _files(folder: Path, skipped: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read it: {error.strerror}", error.filename)

    def wanted(path: Path) -> bool:
        # A virtual environment would bring in this package's own examples.
        return path.name[0] != "." and path.resolve() != skipped and not os.path.exists(path / "pyvenv.cfg")

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if wanted(Path(parent, name))]
        paths = (Path(parent, name) for name in files if name[0] != ".")
        # A broken link is reported later as a net that cannot be read. A pipe or a device could block.
        yield from (path for path in paths if path.is_file() or not path.exists())


def pack(folder: Path, name: str, request: Request) -> Job:
    """Reads a net and the property file beside it: x.props for x.pnml or x.pnml.gz."""
    beside = properties_beside(name)
    try:
        if (folder / name).stat().st_size > MAX_BYTES:
            raise UnsupportedError(f"the file is larger than the limit of {MAX_BYTES >> 20:,} MiB", name)
        content = (folder / name).read_bytes()  # as it is: a gzipped net travels gzipped
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", name) from None
    own = [(beside, read_bytes(folder / beside))] if os.path.lexists(folder / beside) else []
    return Job(name, content, (*own, *request.files), request)
