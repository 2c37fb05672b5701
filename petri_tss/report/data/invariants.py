"""Invariants as JSON and CSV."""

import json
from collections.abc import Iterator
from json.encoder import encode_basestring_ascii
from typing import Any

from petri_tss.calls import checks_arguments
from petri_tss.formats.csv_writer import csv_lines
from petri_tss.invariants.results import Invariant, Invariants, InvariantSet, listed_rows
from petri_tss.report.data.lists import json_list
from petri_tss.report.data.schema import SCHEMA, net_summary
from petri_tss.tss.listing import Layout


def _invariant_data(invariant: Invariant) -> dict[str, Any]:
    if invariant.tokens is None:
        return {"weights": invariant.weights}
    return {"weights": invariant.weights, "tokens": invariant.tokens}


def _side_summary(found: InvariantSet) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "status": found.status,
        "count": found.count,
        "uncovered": None if found.uncovered is None else list(found.uncovered),
        "over": found.over,
        "basis": found.basis,
    }
    extras = {
        "containing": list(found.containing),
        "containing_any": list(map(list, found.containing_any)),
        "without": list(found.without),
        "stopped_by": found.stopped_by,
        "factored": list(found.factored),
    }
    summary |= {key: value for key, value in extras.items() if value}
    if found.question:
        summary |= {"question": found.question, "proved": found.proved}
    if found.all_up_to is not None:
        summary["all_up_to"] = found.all_up_to
    if found.participation is not None:
        summary["participation"] = dict(found.participation)
    return summary


@checks_arguments
def invariants_data(result: Invariants) -> dict[str, Any]:
    """The JSON document of `petri-tss invariants`, as plain data."""
    data: dict[str, Any] = {"schema": SCHEMA, "net": net_summary(result.net)}
    for found in result.sides:
        data[found.side] = _side_summary(found) | {"invariants": list(map(_invariant_data, found.invariants))}
    return data


def invariants_json(result: Invariants) -> Iterator[bytes]:
    """The same document as text, an invariant a line, so that it streams and two versions compare well."""
    encode = json.JSONEncoder(check_circular=False).encode
    yield f'{{"schema": {SCHEMA},\n "net": {encode(net_summary(result.net))}'.encode()
    for found in result.sides:
        summary, (rows, naming) = _side_summary(found), listed_rows(found)
        if rows.is_streamed:
            del summary["status"]  # it comes last, when it is known whether the time was enough
        yield f',\n "{found.side}": {encode(summary)[:-1]},\n  "invariants": '.encode()
        layout = Layout(
            ',\n   {{"weights": {{',
            "{name}: {value}",
            ", ",
            "}}}}" if naming.marking is None else '}}, "tokens": {total}}}',
            names=list(map(encode_basestring_ascii, naming.ids)) if rows else (),
            factors=naming.marking or (),
            modulus=naming.modulus or 0,
        )
        yield from json_list(rows.text(layout))
        if rows.is_streamed:
            yield f',\n  "status": "{"complete" if len(rows) == found.count else "counted"}"'.encode()
        yield b"}"
    yield b"}\n"


def invariants_csv(result: Invariants) -> Iterator[bytes]:
    """A line for each weight: ready for a pivot table, and small even where the net is large.

    Participation follows a side's invariants, as lines of the same shape.
    """
    yield b"invariant,node,weight,tokens\r\n"
    for found in result.sides:
        rows, naming = listed_rows(found)
        letter, names = found.side.upper(), list(map(_csv_cell, naming.ids))
        line = letter + "{number},{name},{value}," + ("" if naming.marking is None else "{total}") + "\r\n"
        yield from rows.text(Layout("", line, "", "", names, 0, naming.marking or (), naming.modulus or 0))
        if found.participation is not None:
            uses = zip(names, found.participation.values(), strict=True)
            yield "".join(f"{letter}-participation,{name},{count},\r\n" for name, count in uses).encode()


def _csv_cell(name: str) -> str:
    if name.isascii() and name.isidentifier():
        return name
    line = next(csv_lines([(name, 0)]))
    return line.removesuffix(",0\r\n").encode(errors="backslashreplace").decode()
