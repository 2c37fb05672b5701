"""Verdicts as JUnit XML: a suite for each net, a case for each property.

It is valid for the schema of Jenkins' xUnit plugin. An unknown is a skipped case.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from petri_tss.checker.results import Verdicts
from petri_tss.wording import printable, term_name

Data = Mapping[str, Any]
_OUTCOMES = {"fails": "failure", "unknown": "skipped", "error": "error"}


class _Case(NamedTuple):
    name: str
    verdict: str
    lines: list[str]


def checked_junit(checked: Iterable[Verdicts]) -> str:
    suites = []
    for verdicts in checked:
        names = names_in_runs(verdicts)
        suites.append((verdicts.source, [_case(vars(verdict), names) for verdict in verdicts]))
    return _document(suites)


def batch_junit(summary: Data) -> str:
    """Each net has one more case, on its analysis as a whole."""
    done = "The net was read" + ("." if summary["properties_only"] else " and its invariants were counted.")
    suites = []
    for net in summary["nets"]:
        broken = net["status"] in ("error", "crashed")
        verdict = "error" if broken else "unknown" if net["message"] else "holds"
        cases = [_case(result, net["names"]) for result in net["results"]]
        suites.append((net["file"], [_Case("analysis", verdict, [net["message"] or done]), *cases]))
    return _document(suites)


def names_in_runs(verdicts: Verdicts) -> dict[str, str]:
    """The drawn names of the transitions in traces and loops, where they differ from the ids."""
    fired = [step for verdict in verdicts for run in (verdict.trace, verdict.loop) for step in run or ()]
    return {step: name for step, name in zip(fired, verdicts.step_names(fired), strict=True) if name != step}


def details(result: Data, names: Mapping[str, str]) -> list[str]:
    """The reason of one verdict, then its trace and loop under the drawn `names`."""
    lines = [result["reason"]]
    for key in ("trace", "loop"):
        if result.get(key):
            lines.append(f"{key}: {' '.join(term_name(names.get(each, each)) for each in result[key])}")
    return lines


def _case(result: Data, names: Mapping[str, str]) -> _Case:
    return _Case(result["property"], result["verdict"], details(result, names))


def _document(suites: Sequence[tuple[str, list[_Case]]]) -> str:
    totals = _totals(case for _, cases in suites for case in cases)
    del totals["skipped"]  # the schema allows it on a suite only
    root = Element("testsuites", {"name": "petri-tss", **totals})
    for net, cases in suites:
        suite = SubElement(root, "testsuite", {"name": printable(net), **_totals(cases)})
        for case in cases:
            element = SubElement(suite, "testcase", classname=printable(net), name=printable(case.name))
            if outcome := _OUTCOMES.get(case.verdict):
                body = SubElement(element, outcome, message=printable(case.lines[0]))
            else:
                body = SubElement(element, "system-out")
            body.text = "\n".join(map(printable, case.lines))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _totals(cases: Iterable[_Case]) -> dict[str, str]:
    counts = Counter(case.verdict for case in cases)
    totals = {"failures": counts["fails"], "skipped": counts["unknown"], "errors": counts["error"]}
    return {name: str(count) for name, count in ({"tests": counts.total()} | totals).items()}
