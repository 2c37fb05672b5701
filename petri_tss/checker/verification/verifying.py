"""Re-checks a saved result against a net."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.claims import claim_of
from petri_tss.checker.fingerprint import checksum, fingerprint
from petri_tss.checker.language.files import read_statements
from petri_tss.checker.language.parser import Vocabulary, parse_property
from petri_tss.checker.verification.outcome import Finding, Verification
from petri_tss.checker.verification.reading import Data, Rejected, entry, require
from petri_tss.checker.verification.verdicts import check_verdict
from petri_tss.errors import InputError, LimitReached, UnsupportedError
from petri_tss.formats.source import read_text
from petri_tss.net.model import Net

Path = str | os.PathLike[str]
_NEWEST_SCHEMA = 1
_MOST_DIGITS = 4000


def verify(
    net: Net, result: Path | Mapping[str, Any], *, files: Iterable[Path] = (), budget: Budget | None = None
) -> Verification:
    """Re-checks each verdict in what `check` saved: a JSON file, or its content.

    Evidence is judged on its merits, by the firing rule and integer arithmetic; hashes then catch any other
    edit. If `files` are given, the result must answer each property in them. A file that is no saved result
    raises `InputError`.

    >>> from petri_tss import example
    >>> from petri_tss.checker.checking import check
    >>> from petri_tss.report.verdicts_data import verdicts_data
    >>> saved = verdicts_data([check(example("protocol3"), "live")])
    >>> verify(example("protocol3"), saved).verified, verify(example("protocol3-deadlock"), saved).verified
    (True, False)
    """
    budget = budget or Budget()
    data = (
        _validated(result, "the result") if isinstance(result, Mapping) else _read(os.fspath(result), budget)
    )
    own = fingerprint(net)
    nets = [described for described in data.get("nets", []) if described.get("fingerprint") == own]
    problems = []
    if not nets:
        problems.append("It was not saved for this net: a node, an arc, a capacity or the marking differs.")
        nets = data.get("nets", [])[:1] if len(data.get("nets", [])) == 1 else []
    sources = [described.get("source") for described in nets]
    results = [saved for saved in data["results"] if saved.get("net") in sources or "nets" not in data]
    if nets and [described.get("results") for described in nets] != [
        _count(results, name) for name in sources
    ]:
        problems.append("Results were added or taken out.")
    problems += _unanswered(files, results, net)
    vocabulary = Vocabulary(net)
    return Verification(tuple(_finding(saved, vocabulary, budget) for saved in results), tuple(problems))


def _count(results: Iterable[Data], source: object) -> int:
    return sum(saved.get("net") == source for saved in results)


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
            yield f"It does not answer {statement.title!r} as {statement.file} states it."


def _finding(saved: Data, vocabulary: Vocabulary, budget: Budget) -> Finding:
    name = str(saved.get("property"))
    verdict = str(saved.get("verdict")) + (f" ({saved['value']})" if "value" in saved else "")
    repeated: list[str] = []
    try:
        if "formula" in saved:
            require(not _is_property(entry(saved, "property", str), vocabulary), "it states two properties")
        subject = parse_property(
            entry(saved, "formula" if "formula" in saved else "property", str), vocabulary
        )
        check_verdict(
            vocabulary.net, claim_of(subject, vocabulary.net, vocabulary.system), saved, budget, repeated
        )
        require(saved.get("checksum") == checksum(saved), "the evidence is sound, but the result was edited")
    except Rejected as rejection:
        return Finding(name, verdict, "rejected", f"{rejection}.")
    except InputError as error:
        return Finding(name, verdict, "rejected", f"{error.cause.splitlines()[0].rstrip('?')}.")
    except RecursionError:
        return Finding(name, verdict, "rejected", "the evidence is nested too deeply.")
    except LimitReached as reached:
        return Finding(name, verdict, "unfinished", f"{reached}.")
    if saved["verdict"] == "unknown":
        return Finding(name, verdict, "skipped")
    if repeated:
        return Finding(name, verdict, "repeated", f"{' and '.join(dict.fromkeys(repeated))} was run again.")
    return Finding(name, verdict, "verified")


def _is_property(text: str, vocabulary: Vocabulary) -> bool:
    try:
        parse_property(text, vocabulary)
    except InputError:
        return False
    return True
