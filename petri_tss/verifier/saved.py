"""Reads a file of results, and accounts for each of its entries."""

import json
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.source import read_text
from petri_tss.verifier.evidence import Data
from petri_tss.verifier.fingerprint import checksum, seal

SCHEMA = 1
_MOST_DIGITS = 4000


def read_results(path: str, budget: Budget) -> Data:
    def whole_number(digits: str) -> int:
        if len(digits) > _MOST_DIGITS:
            raise InputError(f"a number has more than {_MOST_DIGITS:,} digits", path)
        return int(digits)

    def without_twins(pairs: list[tuple[str, Any]]) -> Data:
        data = dict(pairs)
        if len(data) < len(pairs):  # a reader would see one value, and we would check the other
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"an object has the key {key!r} twice", path)
        return data

    try:
        data = json.loads(read_text(path, budget), parse_int=whole_number, object_pairs_hook=without_twins)
    except json.JSONDecodeError as error:
        cause = f"not JSON ({error.msg.lower()}); save a result with `check --format json`"
        raise InputError(cause, path, error.lineno, error.colno) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", path) from None
    return validated(data, path)


def validated(data: object, source: str) -> Data:
    if not isinstance(data, Mapping) or not isinstance(data.get("schema"), int):
        raise InputError("not a result of `petri-tss check`: it has no schema number", source)
    if not 1 <= data["schema"] <= SCHEMA:
        cause = f"this release reads results of schema 1 to {SCHEMA} only; upgrade petri-tss"
        raise UnsupportedError(cause, source)
    for listed in (data.get("results"), data.get("nets", [])):
        if not (isinstance(listed, list) and all(isinstance(item, dict) for item in listed)):
            raise InputError("not a result of `petri-tss check`: it has no list of results", source)
    return data


def discrepancies(data: Data, others: Sequence[Data]) -> Iterator[str]:
    """Signs that results were added, taken out or repeated, or that the `others`, of other nets, changed."""
    nets, results = data.get("nets", []), data["results"]
    found = Counter(str(saved.get("net")) for saved in results)
    stated: Counter[str] = Counter()
    fingerprints: dict[str, object] = {}
    for net in nets:
        source, count, own = str(net.get("source")), net.get("results"), net.get("fingerprint")
        stated[source] += count if isinstance(count, int) else -1
        if fingerprints.setdefault(os.path.normpath(source), own) != own:
            yield f"it describes two different nets as {source}"
    for source, count in stated.items():
        if found[source] != count:
            yield f"results were added or taken out: {source} has {found[source]:,}, not {count:,}"
    for saved in others:
        title = f"{saved.get('property')!r} for {saved.get('net')}"
        # A net that a limit kept from loading is not described, and all its verdicts are unknown.
        if str(saved.get("net")) not in stated and saved.get("verdict") != "unknown":
            yield f"the result {title} is for no net that the file describes"
        elif saved.get("checksum") != checksum(saved):
            yield f"the result {title} was edited after it was saved"
    if "seal" in data and data["seal"] != seal(nets, results):
        yield "its list of results is not the one that was saved: one was added, taken out, replaced or moved"


def copies(data: Data, results: Sequence[Data]) -> set[int]:
    """The positions of the results that repeat an earlier one, in a file with no seal.

    There, a property that was asked for twice cannot be told from a copy put in another result's place.
    """
    first: dict[str, int] = {}
    texts = [json.dumps(saved, sort_keys=True) for saved in results if "seal" not in data]
    return {number for number, text in enumerate(texts) if first.setdefault(text, number) != number}
