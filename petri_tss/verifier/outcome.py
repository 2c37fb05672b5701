"""What `verify` returns."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["verified", "repeated", "skipped", "unfinished", "rejected"]


@dataclass(frozen=True)
class Finding:
    """What became of one saved result.

    "verified" needed only the firing rule and integer arithmetic, and "repeated" also a search or a solver.
    "skipped" is for an unknown verdict, which claims nothing. "unfinished" means that a limit came first.
    """

    property: str
    verdict: str
    status: Status
    note: str = ""


@dataclass(frozen=True)
class Verification:
    """A finding for each result. `problems` concern the whole file, such as its being for another net."""

    findings: tuple[Finding, ...]
    problems: tuple[str, ...] = ()

    @property
    def rejected(self) -> bool:
        return bool(self.problems) or any(finding.status == "rejected" for finding in self.findings)

    @property
    def verified(self) -> bool:
        """Nothing was rejected, and nothing is left unfinished."""
        return not self.rejected and all(finding.status != "unfinished" for finding in self.findings)

    def __bool__(self) -> bool:
        return self.verified
