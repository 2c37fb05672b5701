"""Verdicts as JUnit XML: a suite for each net, a case for each property."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from petri_tss.wording import printable

_OUTCOMES = {"fails": "failure", "unknown": "skipped", "error": "error"}
_TOTALS = {"failures": "fails", "skipped": "unknown", "errors": "error"}


def verdicts_junit(data: Mapping[str, Any]) -> str:
    """JUnit XML from `verdicts_data`. An unknown is a skipped case, and the verdict "error" an error."""
    by_net: dict[str, list[Mapping[str, Any]]] = {}
    for result in data["results"]:
        by_net.setdefault(result["net"], []).append(result)
    root = Element("testsuites", name="petri-tss", **_totals(data["results"]))
    for net, results in by_net.items():
        suite = SubElement(root, "testsuite", {"name": printable(net), **_totals(results)})
        for result in results:
            case = SubElement(suite, "testcase", classname=printable(net), name=printable(result["property"]))
            if outcome := _OUTCOMES.get(result["verdict"]):
                body = SubElement(case, outcome, message=printable(result["reason"]))
            else:
                body = SubElement(case, "system-out")
            body.text = "\n".join(map(printable, details(result)))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def details(result: Mapping[str, Any]) -> list[str]:
    """The reason of one entry of `verdicts_data`, then its trace and loop."""
    runs = [f"{key}: {' '.join(result[key])}" for key in ("trace", "loop") if result.get(key)]
    return [result["reason"], *runs]


def _totals(results: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    counts = Counter(result["verdict"] for result in results)
    return {"tests": str(counts.total())} | {name: str(counts[verdict]) for name, verdict in _TOTALS.items()}


def batch_cases(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The verdicts in the form of `verdicts_data`, with one more for each net on its analysis as a whole."""
    results = []
    for net in summary["nets"]:
        broken = net["status"] in ("error", "crashed")
        verdict = "error" if broken else "unknown" if net["message"] else "holds"
        reason = net["message"] or "The net was read and its invariants were counted."
        results += [{"net": net["file"], "property": "analysis", "verdict": verdict, "reason": reason}]
        results += net["results"]
    return {"results": results}


def batch_junit(summary: Mapping[str, Any]) -> str:
    return verdicts_junit(batch_cases(summary))
