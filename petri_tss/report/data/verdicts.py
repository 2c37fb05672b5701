"""Verdicts as JSON data. This is a stored format: later releases only add to it."""

import json
from collections.abc import Iterable
from typing import Any

from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.report.data.schema import SCHEMA, net_summary
from petri_tss.verifier.fingerprint import checksum, fingerprint


def verdicts_data(checked: Iterable[Verdicts]) -> dict[str, Any]:
    """What `check --format json` prints and `verify` reads."""
    nets, results = [], []
    for verdicts in checked:
        if verdicts.loaded:
            identity = {"fingerprint": fingerprint(verdicts.net), "results": len(verdicts.results)}
            nets.append({"source": verdicts.source, **net_summary(verdicts.net), **identity})
        for entry in map(_entry, verdicts):
            results.append({"net": verdicts.source, **entry, "checksum": checksum(entry)})
    return {"schema": SCHEMA, "nets": nets, "results": results}


def verdicts_json(checked: Iterable[Verdicts]) -> str:
    """The same as text, with a line for each net and each result, so that it compares well."""
    fields = []
    for key, value in verdicts_data(checked).items():
        items = ",".join(f"\n  {json.dumps(item)}" for item in value) if isinstance(value, list) else None
        fields.append(f'"{key}": {value if items is None else f"[{items}]"}')
    return "{" + ",\n ".join(fields) + "}\n"


def _entry(result: Verdict) -> dict[str, Any]:
    entry = {
        "property": result.property,
        "formula": result.formula,
        "verdict": result.verdict,
        "value": result.value,
        "method": result.method,
        "reason": result.reason,
        "trace": None if result.trace is None else list(result.trace),
        "loop": None if result.loop is None else list(result.loop),
        "evidence": dict(result.evidence),
        "parts": list(map(_entry, result.parts)) or None,
        "location": result.location and {"file": result.location[0], "line": result.location[1]},
    }
    return {key: value for key, value in entry.items() if value is not None}
