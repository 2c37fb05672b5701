"""Verdicts in the form that is saved, and that the verifier reads. Later releases only add to it."""

from collections.abc import Iterable
from typing import Any

from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.verifier.fingerprint import checksum, fingerprint, seal
from petri_tss.verifier.saved import SCHEMA


def saved_results(checked: Iterable[Verdicts]) -> dict[str, Any]:
    """All that `verify` needs. A net that did not load has results, and no entry of its own."""
    nets, results = [], []
    for verdicts in checked:
        if verdicts.loaded:
            identity = verdicts.fingerprint or fingerprint(verdicts.net)
            nets.append(
                {"source": verdicts.source, "fingerprint": identity, "results": len(verdicts.results)}
            )
            if verdicts.net.folding and verdicts.net.folding.pruned:
                nets[-1]["pruned"] = True
        for entry in map(verdict_data, verdicts):
            results.append({"net": verdicts.source, **entry, "checksum": checksum(entry)})
    return {"schema": SCHEMA, "nets": nets, "results": results, "seal": seal(nets, results)}


def verdict_data(result: Verdict) -> dict[str, Any]:
    entry = {
        "property": result.property,
        "formula": result.formula,
        "names": result.names,
        "verdict": result.verdict,
        "value": result.value,
        "method": result.method,
        "reason": result.reason,
        "trace": None if result.trace is None else list(result.trace),
        "loop": None if result.loop is None else list(result.loop),
        "evidence": dict(result.evidence),
        "parts": list(map(verdict_data, result.parts)) or None,
        "location": result.location and {"file": result.location[0], "line": result.location[1]},
    }
    return {key: value for key, value in entry.items() if value is not None}
