"""The output folder. A net's JSON is written last and whole, so its presence marks the net as done."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from petri_tss.batch.analysis import Analysis
from petri_tss.batch.jobs import Job, Limits
from petri_tss.batch.results import BY_GRAVITY, INDEX, BatchResult, NetOutcome, summary_data
from petri_tss.errors import InputError
from petri_tss.output import identity, write_atomically
from petri_tss.report.data.junit import batch_junit
from petri_tss.report.data.schema import SCHEMA
from petri_tss.report.page.batch import index_page, stand_in_page

RESULTS = "results"
JUNIT, SUMMARY = "junit.xml", "summary.json"
_DRAFTS = ".petri-tss-*.tmp"


def own_paths(output: Path) -> list[Path]:
    """What a batch writes in its output folder."""
    return [output / name for name in (RESULTS, INDEX, JUNIT, SUMMARY)]


def refuse_overwriting(output: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    """Raises `InputError` if a file that is to be written for the nets `names` is one of the inputs."""
    kept = {identity(path): path for path in inputs}
    for path in (*own_paths(output), *(output / file for name in names for file in _paths(name))):
        if (same := identity(path)) and same in kept:
            raise InputError(f"writing {path} would replace it; choose another output", str(kept[same]))


class Store:
    def __init__(self, folder: Path) -> None:
        """Clears what a killed run left, and the overviews, which must not outlive their results."""
        self._folder = folder
        with self._writing():
            (folder / RESULTS).mkdir(parents=True, exist_ok=True)
            drafts = (*folder.glob(_DRAFTS), *(folder / RESULTS).rglob(_DRAFTS))
            for path in (*drafts, folder / INDEX, folder / JUNIT, folder / SUMMARY):
                path.unlink(missing_ok=True)

    def recall(self, job: Job) -> NetOutcome | None:
        """The stored outcome, if the input is the same and another try could not do better."""
        json_path, report_path = _paths(job.name)
        try:
            record = json.loads((self._folder / json_path).read_bytes())
            stamp = record["batch"]
            if stamp["digest"] != job.digest() or not (self._folder / report_path).is_file():
                return None
            outcome = _outcome(job.name, record, reused=True)
            if outcome.status == "crashed" or outcome.status not in BY_GRAVITY:
                return None
            limited = outcome.status != "error" and (
                outcome.message or any(result["verdict"] == "unknown" for result in outcome.results)
            )
            return None if limited and _raised(Limits(**stamp["limits"]), job.request.limits) else outcome
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return None  # absent, or damaged by something else

    def save(self, name: str, digest: str | None, limits: Limits, analysis: Analysis) -> NetOutcome:
        stamp = {
            "file": name,
            "status": analysis.status,
            "message": analysis.message,
            "warnings": analysis.warnings,
            "seconds": analysis.seconds,
            "limits": asdict(limits),
            "digest": digest,
            "names": analysis.names,
        }
        record = {"schema": SCHEMA, "batch": stamp} | analysis.data
        outcome = _outcome(name, record, reused=False)
        with self._writing():
            (self._folder / outcome.json).parent.mkdir(parents=True, exist_ok=True)
            (self._folder / outcome.json).unlink(missing_ok=True)  # it must not vouch for the new report
        write_atomically(self._folder / outcome.report, analysis.report or stand_in_page(asdict(outcome)))
        write_atomically(self._folder / outcome.json, json.dumps(record) + "\n")
        return outcome

    def save_overviews(self, result: BatchResult) -> None:
        summary = summary_data(result)
        write_atomically(self._folder / INDEX, index_page(result.folder.resolve().name, summary))
        write_atomically(self._folder / JUNIT, batch_junit(summary))
        write_atomically(self._folder / SUMMARY, json.dumps(summary) + "\n")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write there: {error.strerror}", str(self._folder)) from None


def _paths(name: str) -> tuple[str, str]:
    return f"{RESULTS}/{name}.json", f"{RESULTS}/{name}.html"


def _outcome(name: str, record: Mapping[str, Any], *, reused: bool) -> NetOutcome:
    stamp = record["batch"]
    json_path, report_path = _paths(name)
    return NetOutcome(
        file=name,
        status=stamp["status"],
        message=stamp["message"],
        warnings=tuple(stamp["warnings"]),
        net=record.get("net"),
        counts={side: record.get(side, {}).get("count") for side in "pt"},
        results=tuple(map(_without_evidence, record.get("results", ()))),
        seconds=stamp["seconds"],
        json=json_path,
        report=report_path,
        reused=reused,
        names=stamp["names"],
    )


def _without_evidence(result: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in result.items() if key not in ("evidence", "parts")}


def _raised(before: Limits, now: Limits) -> bool:
    more_time = (now.timeout or math.inf) > (before.timeout or math.inf)
    more_memory = now.max_memory != before.max_memory and (now.max_memory or math.inf) > (
        before.max_memory or 0
    )
    return more_time or more_memory or now.threads > before.threads
