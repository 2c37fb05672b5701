"""From a file in any supported format to a net."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.formats import detection
from petri_tss.formats.source import Path, Source
from petri_tss.net.model import Net
from petri_tss.wording import listed

_NET_ENDINGS = (".pnml", ".tapn", ".lola", ".andl")
_SHARED_ENDINGS = (".xml", ".net", ".apt")  # other programs use these too


def load(source: Path, *, net: str | None = None, budget: Budget | None = None) -> Net:
    """Reads a net from a file in PNML, Tina's .net, LoLA, ANDL or APT, as its content shows.

    The file may be gzipped, and "-" is standard input. `net` chooses among several nets, by id, name or
    number from 1. What the net cannot hold gives a `PetriTssWarning`, and bad input an `InputError`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "lamp.net")
    ...     _ = path.write_text("tr light off -> on")
    ...     load(path).places
    ('off', 'on')
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"load takes a path, not a {type(source).__name__}; loads takes a file's content")
    return _read(Source(source, budget), net)


def loads(content: str | bytes, *, net: str | None = None, budget: Budget | None = None) -> Net:
    """Like `load`, for the content of a file.

    >>> loads("pl off (1)  tr light off -> on").marking
    (1, 0)
    """
    if not isinstance(content, str | bytes):
        raise InputError(f"loads takes text or bytes, not a {type(content).__name__}; load takes a path")
    return _read(Source("net", budget, content), net)


def is_net_file(path: Path) -> bool:
    """Whether a scan of a folder should take the file. A broken net is still a net."""
    name = os.fspath(path).lower().removesuffix(".gz")
    if not name.endswith(_NET_ENDINGS + _SHARED_ENDINGS) or os.path.isdir(path):
        return False
    if name.endswith(_NET_ENDINGS):
        return True
    try:
        head = _head(Source(path)) if os.path.isfile(path) else ""
    except InputError:
        return False
    if detection.is_xml(head):
        return re.search(r"<(\w+:)?pnml\b", head) is not None
    return detection.text_format(head) is not None and not re.search(r"\.type\s+LTS\b", head)


def _read(source: Source, choice: str | None) -> Net:
    with source.reading(), _collector_paused():
        head = _head(source)
        net = _read_pnml(source, choice) if detection.is_xml(head) else _read_text(source, head, choice)
    if net.omitted:
        source.warn(f"left out: {listed(net.omitted, 10)}; the results are about the net that remains")
    return net


def _head(source: Source) -> str:
    """The first piece of text that is not blank."""
    return next((text for text in source.texts() if text.strip()), "")


def _read_pnml(source: Source, choice: str | None) -> Net:
    from petri_tss.formats.pnml import plain

    if choice is None and (net := plain.read(source)) is not None:
        return net
    from petri_tss.formats.pnml import document

    return document.read(source, choice)


def _read_text(source: Source, head: str, choice: str | None) -> Net:
    from petri_tss.formats.choice import chosen_index

    text = head if "\0" in head else source.text()
    name = None if "\0" in head else detection.text_format(text)
    if name is None:
        raise detection.unsupported_text(text)
    net: Net = import_module(f"petri_tss.formats.{name}").read(text, source)
    if choice is not None:
        chosen_index(choice, [(net.name, net.name)])
    return net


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
