"""What `run_batch` returns."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from petri_tss.display import Displayable
from petri_tss.report.data.schema import SCHEMA
from petri_tss.report.text.batch import batch_text, outcome_text

INDEX = "index.html"
Status = Literal["ok", "unknown", "crashed", "fails", "error"]
BY_GRAVITY: tuple[Status, ...] = ("ok", "unknown", "crashed", "fails", "error")


@dataclass(frozen=True)
class NetOutcome(Displayable):
    """How one net of a batch fared. `file` is its path within the folder.

    `status` is "ok", "unknown" (a limit left something open), "crashed" (it killed its worker), "fails" (a
    property does) or "error" (the net or a property is invalid, or `file` is a property file with no net).
    `message` says what went wrong, if anything.
    `net` has the sizes, and `counts` the number of invariants under "p" and "t", where they are known.
    `results` are the verdicts as in the JSON, less their evidence. `json` and `report` are paths within the
    output folder. `reused` is true if an earlier run computed all this. `names` has the drawn names of the
    transitions in traces, where they differ from the ids. An outcome is true only if its status is "ok".
    """

    file: str
    status: Status
    message: str | None
    warnings: tuple[str, ...]
    net: Mapping[str, Any] | None
    counts: Mapping[str, int | None]
    results: tuple[Mapping[str, Any], ...]
    seconds: float
    json: str
    report: str
    reused: bool
    names: Mapping[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.status == "ok"

    def __str__(self) -> str:
        return outcome_text(asdict(self))


@dataclass(frozen=True)
class BatchResult(Displayable):
    """The outcomes in order of file name. It can be iterated, and indexed by file name.

    It is true only if every outcome is. `passed_over` are the files that are neither nets nor properties.
    """

    folder: Path
    output: Path
    nets: tuple[NetOutcome, ...]
    passed_over: tuple[str, ...] = ()
    properties_only: bool = False

    @property
    def status(self) -> Status:
        """The gravest status of any net."""
        return max((outcome.status for outcome in self.nets), key=BY_GRAVITY.index)

    def __bool__(self) -> bool:
        return bool(self.nets) and all(self.nets)

    def __str__(self) -> str:
        return batch_text(summary_data(self), str(self.output / INDEX)).rstrip("\n")

    def __iter__(self) -> Iterator[NetOutcome]:
        return iter(self.nets)

    def __getitem__(self, file: str) -> NetOutcome:
        return {outcome.file: outcome for outcome in self.nets}[file]


def summary_data(result: BatchResult) -> dict[str, Any]:
    """What summary.json holds."""
    return {
        "schema": SCHEMA,
        "status": result.status,
        "nets": [asdict(outcome) for outcome in result],
        "passed_over": list(result.passed_over),
        "properties_only": result.properties_only,
    }
