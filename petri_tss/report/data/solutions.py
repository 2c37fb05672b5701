"""Solutions of systems as JSON and CSV. A number that JSON lacks is a string, such as "1/2" or "1+2i"."""

import json
from collections.abc import Iterator
from typing import Any

from petri_tss.formats.csv_writer import csv_lines
from petri_tss.report.data.lists import json_list
from petri_tss.report.data.schema import SCHEMA
from petri_tss.tss.listing import Layout
from petri_tss.tss.numerals import spelled
from petri_tss.tss.solution import Cheapest, Solution, Vector, native_rows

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
        "signs": solution.system.signs if solution.system.has_signs else None,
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


def solution_json(solution: Solution) -> Iterator[bytes]:
    """The JSON document of `petri-tss solve`, in pieces, with a vector on each line."""
    rows, width = native_rows(solution), len(solution.system.unknowns)
    summary = _summary(solution)
    if rows and rows.is_streamed:
        del summary["status"]  # it comes last, when it is known whether the time was enough
    yield _encode(summary)[:-1].encode()
    yield b',\n "particular": '
    yield from json_list(_json_rows(solution.particular, width))
    yield b',\n "generators": '
    if rows and width:
        yield from json_list(rows.text(Layout(f"{_ROW_SEPARATOR}[", "{value}", ",", "]", dense_width=width)))
    else:
        yield from json_list(_json_rows(solution.generators, width))
    if "status" not in summary:
        yield f',\n "status": "{solution.status}"'.encode()
    yield b"}\n"


def _json_rows(vectors: tuple[Vector, ...], width: int) -> Iterator[bytes]:
    at_once = _ENTRIES_AT_ONCE // (width + 1) + 1
    for start in range(0, len(vectors), at_once):
        yield "".join(_ROW_SEPARATOR + _encode_row(row) for row in vectors[start : start + at_once]).encode()


def solution_csv(solution: Solution) -> Iterator[bytes]:
    """A row for each vector, under the names of the unknowns."""
    rows, width = native_rows(solution), len(solution.system.unknowns)
    yield "".join(csv_lines([("kind", *solution.system.unknowns)])).encode(errors="backslashreplace")
    yield from _csv_rows("particular", solution.particular)
    if rows and width:
        yield from rows.text(Layout("generator,", "{value}", ",", "\r\n", dense_width=width))
    else:
        yield from _csv_rows("generator", solution.generators)


def _csv_rows(kind: str, vectors: tuple[Vector, ...]) -> Iterator[bytes]:
    for vector in vectors:
        cells = [str(value) if type(value) is int else spelled(value) for value in vector]
        yield (",".join((kind, *cells)) + "\r\n").encode()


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
