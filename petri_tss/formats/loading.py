"""From a file in any supported format to a net."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from typing import Literal, get_args

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError
from petri_tss.formats import detection, foreign, limits
from petri_tss.formats.choice import only_net
from petri_tss.formats.source import Path, Source
from petri_tss.formats.table import FORMATS, PNML, TABLE_ENDINGS, Format
from petri_tss.net.model import Net
from petri_tss.wording import listed

Rows = Literal["places", "transitions"]


@checks_arguments
def load(
    source: Path, *, net: str | None = None, rows: Rows | None = None, budget: Budget | None = None
) -> Net:
    """Reads a net from a file in any supported format, which its content shows.

    The file may be gzipped, and "-" is standard input. `net` chooses among several nets, by id, name or
    number from 1. `rows` says what the rows of an incidence matrix are: "places" (the default) or
    "transitions". What the net cannot hold gives a `PetriTssWarning`, and bad input an `InputError`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "lamp.net")
    ...     _ = path.write_text("tr light off -> on")
    ...     load(path).places
    ('off', 'on')
    """
    path = os.fspath(source)
    return replace(_read(Source(path, budget), net, rows), file=None if path == "-" else path)


@checks_arguments
def loads(
    content: str | bytes, *, net: str | None = None, rows: Rows | None = None, budget: Budget | None = None
) -> Net:
    """Like `load`, for the content of a file.

    >>> loads("pl off (1)  tr light off -> on").marking
    (1, 0)
    """
    return _read(Source("net", budget, content), net, rows)


def is_net_file(path: Path) -> bool:
    """Whether a search of a folder should take the file. A broken net is still a net; a table is none."""
    name = os.fspath(path).lower().removesuffix(".gz")
    if any(name.endswith(format.endings) for format in FORMATS):
        return not os.path.isdir(path)
    if not any(name.endswith(format.shared_endings) for format in FORMATS):
        return False
    if not os.path.isfile(path):
        return not os.path.exists(path)  # a broken link may stand for a net
    try:
        head = detection.head(Source(path))
    except InputError:
        return True  # loading will say why it cannot be read
    if detection.recognised(head) is None:
        return re.match(foreign.LFS_POINTER, head) is not None or _is_broken_pnml(head)
    return not re.search(r"\.type\s+LTS\b|\.state\s+graph\b", head)  # transition systems


def _is_broken_pnml(head: str) -> bool:
    return detection.is_xml(head) and re.search(r"<(\w+:)?pnml\b", head) is not None


def _read(source: Source, choice: str | None, rows: Rows | None) -> Net:
    if rows not in (None, *get_args(Rows)):
        raise InputError(f"rows must be 'places' or 'transitions', not {rows!r}")
    with source.reading(), _collector_paused():
        head = detection.head(source)
        format = _format(head)
        if format is None:
            net = _read_matrix(source, head, rows, choice)
        elif detection.is_xml(head):
            _refuse_rows(rows, format)
            net = _read_xml(source, format, head, choice)
        else:
            net = _read_text(source, format, head, rows, choice)
        if net is None:
            raise foreign.unknown("the format is not recognised")
    if net.omitted:
        source.warn(f"left out: {listed(net.omitted, 10)}; the results are about the net that remains")
    return net


def _format(head: str) -> Format | None:
    """None if the file can only be a matrix. Unknown XML goes to PNML's reader, which finds its fault."""
    if not head.strip():
        raise InputError("the file is empty")
    format = detection.recognised(head)
    if format is None and (error := foreign.named(detection.content(head))):
        raise error
    return format or (PNML if detection.is_xml(head) else None)


def _read_xml(source: Source, format: Format, head: str, choice: str | None) -> Net:
    if format is PNML and choice is None and len(head) <= limits.MAX_PROLOG:  # its twin enforces that limit
        from petri_tss.formats.pnml import plain

        if (standard := plain.read(source)) is not None:
            return standard
    net: Net = import_module(f"petri_tss.formats.{format.reader}").read(source, choice)
    return net


def _read_text(source: Source, format: Format, head: str, rows: Rows | None, choice: str | None) -> Net:
    try:
        net: Net = import_module(f"petri_tss.formats.{format.reader}").read(source.text(), source)
    except InputError:
        # A table may open as a net does, with a title such as "net 3".
        meant_as_table = rows is not None or source.name.lower().removesuffix(".gz").endswith(TABLE_ENDINGS)
        if meant_as_table and (matrix := _read_matrix(source, head, rows, choice)) is not None:
            return matrix
        raise
    _refuse_rows(rows, format)
    return only_net(net, choice)


def _read_matrix(source: Source, head: str, rows: Rows | None, choice: str | None) -> Net | None:
    """The last resort, since a matrix has no opening of its own."""
    from petri_tss.formats.matrix import files

    return files.read(source, head, rows, choice)


def _refuse_rows(rows: Rows | None, format: Format) -> None:
    if rows is not None:
        raise InputError(f"--rows is for an incidence matrix, and this file is read as {format.name}")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Loading makes millions of objects and no cycles; the collector's passes would double its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
