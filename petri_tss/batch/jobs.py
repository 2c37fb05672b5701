"""Packing a net with all that a worker needs."""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path

from petri_tss.batch.code import code_version
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import MAX_BYTES
from petri_tss.formats.source import read_bytes
from petri_tss.net.names import Reading
from petri_tss.properties.files import properties_beside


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
    properties_only: bool = False
    names: Reading | None = None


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
        request = self.request
        asked = [request.properties, request.properties_only, request.names, request.limit, request.encoding]
        facts = [code_version(), hashes, asked]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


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
