"""A net in another tool's format, or as its incidence matrix."""

import os
import warnings
from collections.abc import Callable, Iterator
from itertools import chain

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.formats import tina_writer
from petri_tss.formats.arguments import NetOrPath, as_net
from petri_tss.formats.csv_writer import csv_lines
from petri_tss.formats.pnml import writer as pnml_writer
from petri_tss.net.model import Net
from petri_tss.net.token_game import token_game
from petri_tss.output import write_atomically
from petri_tss.tss.matrix import dense
from petri_tss.wording import listed, suggestion, without_controls

FORMATS = ("pnml", "net", "csv", "4ti2")
_SYNONYMS = {"tina": "net", "mat": "4ti2", "xml": "pnml"}


@checks_arguments
def dumps(
    net: NetOrPath, format: str = "pnml", *, transpose: bool = False, budget: Budget | None = None
) -> str:
    """The net as "pnml" or Tina's "net", or its incidence matrix as "csv" or "4ti2".

    The matrix has a row for each place, or with `transpose` for each transition. Whatever the format
    cannot hold gives a `PetriTssWarning`.

    >>> from petri_tss.formats.loading import loads
    >>> print(dumps(loads("tr light off*2 -> on"), "net"), end="")
    net {net}
    pl off
    pl on
    tr light off*2 -> on
    """
    return "".join(converted(as_net(net, budget), format, transpose=transpose, budget=budget))


@checks_arguments
def save(
    net: NetOrPath,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    transpose: bool = False,
    budget: Budget | None = None,
) -> None:
    """Writes what `dumps` gives to a file, gzipped if its name ends in .gz.

    Without `format`, the ending decides: .pnml, .net, .csv or .mat.

    >>> import tempfile
    >>> from petri_tss.formats.loading import load, loads
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(loads("tr light off -> on"), f"{folder}/lamp.pnml")
    ...     load(f"{folder}/lamp.pnml").places
    ('off', 'on')
    """
    name = os.fspath(path)
    lines = converted(as_net(net, budget), format_for(name, format), transpose=transpose, budget=budget)
    write_atomically(path, _gzipped(lines) if name.lower().endswith(".gz") else lines)


def format_for(path: str, asked: str | None) -> str:
    """The format asked for, or else the one that the path's ending names."""
    format = asked or os.path.splitext(path.lower().removesuffix(".gz"))[1][1:] or "pnml"
    format = _SYNONYMS.get(format, format)
    if format not in FORMATS:
        raise InputError(
            f"a net can be written as {listed(FORMATS)}, not {format!r}{suggestion(format, FORMATS)}"
        )
    return format


def converted(
    net: Net, format: str, *, transpose: bool = False, budget: Budget | None = None
) -> Iterator[str]:
    """What `dumps` gives, piece by piece."""
    format = format_for("", format)
    if format in ("csv", "net") and _has_controls(net, format):
        _warn("control characters in names are spelled out, as in \\x1b")
    if format in ("csv", "4ti2"):
        lines = _matrix_lines(net, format, transpose, _warn)
    elif transpose:
        raise InputError("only a matrix (csv or 4ti2) can be transposed")
    else:
        lines = (pnml_writer if format == "pnml" else tina_writer).lines(_as_plain_net(net), _warn)
    return _checked(lines, budget or Budget())


def _as_plain_net(net: Net) -> Net:
    """A net that plays as this one does in a tool that knows no reactions."""
    if net.why_no_marking:
        _warn(f"the net is written with no tokens: {net.why_no_marking}")
    if net.reactions is None:
        return net
    directions, scales = net.reactions.directions, net.reactions.scales
    changes = {
        "a reversible reaction becomes two transitions, which together are one more T-invariant": (
            "both" in directions
        ),
        "a reaction that only runs backward is turned round": "backward" in directions,
        "a blocked reaction becomes a transition that can never fire": "blocked" in directions,
        "a species with fractional stoichiometries counts in a smaller unit": max(scales, default=1) > 1,
    }
    if happening := [change for change, happens in changes.items() if happens]:
        _warn("; ".join(happening))
    return token_game(net)


def _has_controls(net: Net, format: str) -> bool:
    names = "".join((*net.places, *net.transitions))
    if format == "net":
        names += "".join((net.name, *net.place_labels.values(), *net.transition_labels.values()))
    return names != without_controls(names)


def _matrix_lines(net: Net, format: str, transpose: bool, warn: Callable[[str], None]) -> Iterator[str]:
    loops = (
        not dict(taken).keys().isdisjoint(dict(given))
        for taken, given in zip(net.inputs, net.outputs, strict=True)
    )
    lost = {
        "names": format == "4ti2",
        "the marking": any(net.marking),
        "self-loops": any(loops),
        "read arcs": net.reads,
        "inhibitor arcs": net.inhibitors,
        "reset arcs": net.resets,
        "capacities": net.capacities,
        "final markings": net.final_markings,
        "the directions of reactions": net.reactions and set(net.reactions.directions) != {"forward"},
    }
    if dropped := [name for name, present in lost.items() if present]:
        warn(f"an incidence matrix cannot hold {listed(dropped)}")
    if net.reactions and max(net.reactions.scales, default=1) > 1:
        warn("the entries of a species with fractional stoichiometries are multiplied up to whole numbers")
    matrix = net.effects if transpose else net.incidence
    rows = (dense(row, matrix.width) for row in matrix.rows)
    if format == "4ti2":
        return chain(
            [f"{len(matrix.rows)} {matrix.width}\n"], (" ".join(map(str, row)) + "\n" for row in rows)
        )
    names, columns = (net.transitions, net.places) if transpose else (net.places, net.transitions)
    body: Iterator[list[str | int]] = ([name, *row] for name, row in zip(names, rows, strict=True))
    return chain(csv_lines([["transition" if transpose else "place", *columns]]), csv_lines(body))


def _checked(lines: Iterator[str], budget: Budget) -> Iterator[str]:
    for line in lines:
        budget.check()
        yield line


def _gzipped(lines: Iterator[str]) -> bytes:
    import zlib

    packer = zlib.compressobj(wbits=zlib.MAX_WBITS | 16)
    return b"".join([*(packer.compress(line.encode(errors="replace")) for line in lines), packer.flush()])


def _warn(message: str) -> None:
    warnings.warn(message, PetriTssWarning, stacklevel=2)
