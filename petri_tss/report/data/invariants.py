"""Invariants as JSON and CSV."""

import json
from collections.abc import Iterator
from typing import Any

from petri_tss.invariants.results import Invariant, Invariants, InvariantSet
from petri_tss.report.data.schema import SCHEMA, net_summary

_LINES_AT_ONCE = 1000


def _invariant_data(invariant: Invariant) -> dict[str, Any]:
    if invariant.tokens is None:
        return {"weights": invariant.weights}
    return {"weights": invariant.weights, "tokens": invariant.tokens}


def _side_summary(found: InvariantSet) -> dict[str, Any]:
    summary = {
        "status": found.status,
        "count": found.count,
        "uncovered": None if found.uncovered is None else list(found.uncovered),
        "over": found.over,
        "basis": found.basis,
    }
    extras = {
        "containing": list(found.containing),
        "stopped_by": found.stopped_by,
        "factored": list(found.factored),
    }
    return summary | {key: value for key, value in extras.items() if value}


def invariants_data(result: Invariants) -> dict[str, Any]:
    """The JSON document of `petri-tss invariants`, as plain data."""
    data: dict[str, Any] = {"schema": SCHEMA, "net": net_summary(result.net)}
    for found in result.sides:
        data[found.side] = _side_summary(found) | {"invariants": list(map(_invariant_data, found.invariants))}
    return data


def invariants_json(result: Invariants) -> Iterator[str]:
    """The same document as text, an invariant a line, so that it streams and two versions compare well."""
    encode = json.JSONEncoder(check_circular=False).encode
    yield f'{{"schema": {SCHEMA},\n "net": {encode(net_summary(result.net))}'
    for found in result.sides:
        yield f',\n "{found.side}": {encode(_side_summary(found))[:-1]},\n  "invariants": ['
        for start in range(0, len(found.invariants), _LINES_AT_ONCE):
            batch = map(_invariant_data, found.invariants[start : start + _LINES_AT_ONCE])
            yield f"{',' if start else ''}\n   " + ",\n   ".join(map(encode, batch))
        yield "]}"
    yield "}\n"


def invariants_csv(result: Invariants) -> Iterator[str]:
    """A line for each weight: ready for a pivot table, and small even where the net is large."""
    from petri_tss.formats.csv_writer import csv_lines

    def rows() -> Iterator[tuple[str | int, ...]]:
        yield "invariant", "node", "weight", "tokens"
        for found in result.sides:
            for number, invariant in enumerate(found.invariants, 1):
                tokens = "" if invariant.tokens is None else invariant.tokens
                for node, weight in invariant.weights.items():
                    yield f"{found.side.upper()}{number}", node, weight, tokens

    return csv_lines(rows())
