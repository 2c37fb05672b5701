"""Solutions of systems as JSON and CSV. A number that JSON lacks is a string, such as "1/2" or "1+2i"."""

import json
from collections.abc import Iterator
from typing import Any

from petri_tss import native
from petri_tss.formats.csv_writer import csv_lines
from petri_tss.report.data.schema import SCHEMA
from petri_tss.tss.domain import FRACTIONAL
from petri_tss.tss.numerals import spelled
from petri_tss.tss.solution import Cheapest, Solution, Vector

_ENTRIES_AT_ONCE = 100_000
_ROW_SEPARATOR = ",\n  "
_encode = json.JSONEncoder(check_circular=False, default=spelled).encode
_encode_row = json.JSONEncoder(check_circular=False, default=spelled, separators=(",", ":")).encode


def _summary(solution: Solution) -> dict[str, Any]:
    summary = {
        "schema": SCHEMA,
        "domain": solution.domain,
        "status": solution.status,
        "solvable": solution.solvable,
        "basis": solution.basis,
        "unknowns": solution.system.unknowns,
        "count": solution.count,
        "particular_count": solution.particular_count,
    }
    certificate, lifting = solution.certificate, solution.lifting
    extras = {
        "solution_count": solution.solution_count,
        "tolerance": solution.tolerance,
        "stopped_by": solution.stopped_by,
        "reason": solution.reason,
        "certificate": certificate and vars(certificate),
        "steps": [_step(step) for step in solution.steps] or None,
    }
    if lifting:
        pairs = zip(lifting.digits, lifting.remainders, strict=True)
        extras["steps"] = [{"digits": digits, "remainder": remainder} for digits, remainder in pairs]
    return summary | {key: value for key, value in extras.items() if value is not None}


def _step(step: Solution) -> dict[str, Any]:
    return {
        "equation": len(step.system.equations),
        "status": step.status,
        "solvable": step.solvable,
        "count": step.count,
        "particular": step.particular,
        "generators": step.generators,
    }


def solution_json(solution: Solution) -> Iterator[str]:
    """The JSON document of `petri-tss solve`, in pieces, with a vector on each line."""
    yield _encode(_summary(solution))[:-1]
    kernel = None if solution.domain in FRACTIONAL else native.kernel("rows")
    at_once = _ENTRIES_AT_ONCE // (len(solution.system.unknowns) + 1) + 1
    for key, vectors in (("particular", solution.particular), ("generators", solution.generators)):
        yield f',\n "{key}": ['
        for start in range(0, len(vectors), at_once):
            yield _ROW_SEPARATOR if start else _ROW_SEPARATOR[1:]
            yield (kernel.json_rows if kernel else _json_rows)(
                vectors[start : start + at_once], _ROW_SEPARATOR
            )
        yield "]"
    yield "}\n"


def _json_rows(rows: tuple[Vector, ...], separator: str) -> str:
    return separator.join(map(_encode_row, rows))


def solution_csv(solution: Solution) -> Iterator[str]:
    """A row for each vector, under the names of the unknowns."""
    yield from csv_lines([("kind", *solution.system.unknowns)])
    for kind, vectors in (("particular", solution.particular), ("generator", solution.generators)):
        for vector in vectors:
            yield ",".join((kind, *map(spelled, vector))) + "\r\n"


def cheapest_json(best: Cheapest, sources: list[str]) -> str:
    chosen = None if best.index is None else best.systems[best.index]
    data = {
        "schema": SCHEMA,
        "domain": "N",
        "status": "complete",
        "solvable": chosen is not None,
        "cheapest": None if best.index is None else sources[best.index],
        "index": best.index,
        "cost": best.cost,
        "unknowns": chosen.unknowns if chosen else [],
        "particular": [best.solution] if chosen else [],
        "generators": [],
        "systems": [
            {"source": name, "outcome": told} for name, told in zip(sources, best.outcomes, strict=True)
        ],
    }
    return _encode(data) + "\n"
