"""Re-checks a saved result against a net."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.system import System
from petri_tss.errors import InputError, LimitReached, UnsupportedError
from petri_tss.formats.source import read_text
from petri_tss.net.model import Net
from petri_tss.properties.claims import claim_of
from petri_tss.properties.files import read_statements
from petri_tss.properties.parser import KEYWORDS, Vocabulary, parse_property
from petri_tss.verifier.fingerprint import checksum, fingerprint
from petri_tss.verifier.outcome import Finding, Status, Verification
from petri_tss.verifier.reading import Data, FullSearch, Rejected, Repeats, entry, require
from petri_tss.verifier.repeating import search_all
from petri_tss.verifier.verdicts import check_verdict

Path = str | os.PathLike[str]
_NEWEST_SCHEMA = 1
_MOST_DIGITS = 4000
_SECONDS_FOR_A_LOST_CAUSE = 2.0


def verify(
    net: Net, result: Path | Mapping[str, Any], *, files: Iterable[Path] = (), budget: Budget | None = None
) -> Verification:
    """Re-checks each verdict in what `check` saved: a JSON file, or its content.

    Evidence is judged on its merits, by the firing rule and integer arithmetic; hashes then catch any other
    edit. If `files` are given, the result must answer each property in them. A file that is no saved result
    raises `InputError`.

    >>> from petri_tss.examples import load_example
    >>> from petri_tss.checker.checking import check
    >>> from petri_tss.report.data.verdicts import verdicts_data
    >>> saved = verdicts_data([check(load_example("protocol3"), "live")])
    >>> [verify(load_example(name), saved).verified for name in ("protocol3", "protocol3-deadlock")]
    [True, False]
    """
    budget = budget or Budget()
    if isinstance(result, Mapping):
        data = _validated(result, "the result")
    else:
        data = _read(os.fspath(result), budget)
    own, described = fingerprint(net), data.get("nets", [])
    nets = [each for each in described if each.get("fingerprint") == own]
    problems = []
    if not nets:
        problems.append("it was not saved for this net: a node, an arc, a capacity or the marking differs")
        nets = described if len(described) == 1 else []
        budget = budget.share(seconds=_SECONDS_FOR_A_LOST_CAUSE)
    sources = [each.get("source") for each in nets]
    results = [saved for saved in data["results"] if saved.get("net") in sources or not described]
    counts = [sum(saved.get("net") == source for saved in results) for source in sources]
    if counts != [each.get("results") for each in nets]:
        problems.append("results were added or taken out")
    problems += _unanswered(files, results, net)
    vocabulary = Vocabulary(net)
    repeats = [Repeats() for _ in results]
    findings = [
        _finding(saved, mine, vocabulary, budget) for saved, mine in zip(results, repeats, strict=True)
    ]
    return Verification(_after_searches(findings, repeats, budget), tuple(problems))


def _after_searches(findings: list[Finding], repeats: list[Repeats], budget: Budget) -> tuple[Finding, ...]:
    """Runs the full searches that were put off, one for each system, and corrects the findings."""
    groups: dict[System, list[tuple[int, FullSearch]]] = {}
    for number, own in enumerate(repeats):
        for claim in own.searches if findings[number].status != "rejected" else ():
            groups.setdefault(claim.system, []).append((number, claim))
    for group in groups.values():
        status: Status
        try:
            status, notes = "rejected", search_all([claim for _, claim in group], budget)
        except LimitReached as reached:
            status, notes = "unfinished", {claim: str(reached) for _, claim in group}
        for number, claim in group:
            if claim in notes and findings[number].status != "rejected":
                findings[number] = replace(findings[number], status=status, note=notes[claim])
    return tuple(findings)


def _read(path: str, budget: Budget) -> Data:
    def whole_number(digits: str) -> int:
        if len(digits) > _MOST_DIGITS:
            raise InputError(f"a number has more than {_MOST_DIGITS:,} digits", path)
        return int(digits)

    try:
        return _validated(json.loads(read_text(path, budget), parse_int=whole_number), path)
    except json.JSONDecodeError as error:
        cause = f"not JSON ({error.msg.lower()}); save a result with `check --format json`"
        raise InputError(cause, path, error.lineno, error.colno) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", path) from None


def _validated(data: object, source: str) -> Data:
    def lists_objects(value: object) -> bool:
        return isinstance(value, list) and all(isinstance(item, dict) for item in value)

    if not isinstance(data, Mapping) or not isinstance(data.get("schema"), int):
        raise InputError("not a result of `petri-tss check`: it has no schema number", source)
    if not 1 <= data["schema"] <= _NEWEST_SCHEMA:
        cause = f"this release reads results of schema 1 to {_NEWEST_SCHEMA} only; upgrade petri-tss"
        raise UnsupportedError(cause, source)
    if not (lists_objects(data.get("results")) and lists_objects(data.get("nets", []))):
        raise InputError("not a result of `petri-tss check`: it has no list of results", source)
    return data


def _unanswered(files: Iterable[Path], results: list[Data], net: Net) -> Iterator[str]:
    answered = [(saved.get("property"), saved.get("formula")) for saved in results]
    for statement in read_statements(files, net.places + net.transitions):
        if (statement.title, statement.name and statement.text) not in answered:
            yield f"it does not answer {statement.title!r} as {statement.file} states it"


def _finding(saved: Data, repeats: Repeats, vocabulary: Vocabulary, budget: Budget) -> Finding:
    name = str(saved.get("property"))
    verdict = str(saved.get("verdict")) + (f" ({saved['value']})" if "value" in saved else "")
    try:
        text = entry(saved, "property", str)
        if "formula" in saved:
            require(not _is_property(text, vocabulary), "it states two properties")
            text = entry(saved, "formula", str)
        claim = claim_of(parse_property(text, vocabulary), vocabulary.net, vocabulary.system)
        check_verdict(vocabulary.net, claim, saved, budget, repeats)
        require(saved.get("checksum") == checksum(saved), "it was edited after it was saved")
    except Rejected as rejection:
        return Finding(name, verdict, "rejected", str(rejection))
    except InputError as error:
        return Finding(name, verdict, "rejected", error.cause.splitlines()[0])
    except RecursionError:
        return Finding(name, verdict, "rejected", "the evidence is nested too deeply")
    except LimitReached as reached:
        return Finding(name, verdict, "unfinished", str(reached))
    if saved["verdict"] == "unknown":
        return Finding(name, verdict, "skipped")
    note = "; ".join(f"{step} was run again" for step in dict.fromkeys(repeats.steps))
    return Finding(name, verdict, "repeated" if note else "verified", note)


def _is_property(text: str, vocabulary: Vocabulary) -> bool:
    if re.fullmatch(r"[\w.-]+", text):  # as contest ids are; parsing would search the net for a near name
        return text.lower() in KEYWORDS
    try:
        parse_property(text, vocabulary)
    except InputError:
        return False
    return True
