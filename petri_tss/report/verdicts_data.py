"""Verdicts as JSON data. This is a stored format: later releases only add to it."""

from collections.abc import Iterable
from typing import Any

from petri_tss.checker.fingerprint import fingerprint
from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.report.data import SCHEMA, net_summary


def verdicts_data(checked: Iterable[Verdicts]) -> dict[str, Any]:
    """What `check --format json` prints and `verify` reads."""
    nets, results = [], []
    for verdicts in checked:
        net = verdicts.net
        nets.append({"source": verdicts.source, **net_summary(net), "fingerprint": fingerprint(net)})
        results += [{"net": verdicts.source, **_entry(result)} for result in verdicts]
    return {"schema": SCHEMA, "nets": nets, "results": results}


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
