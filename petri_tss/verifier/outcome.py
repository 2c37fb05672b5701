"""What `verify` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from petri_tss.display import Displayable

Status = Literal["verified", "repeated", "skipped", "unfinished", "rejected"]


@dataclass(frozen=True)
class Finding:
    """What became of one saved result. It is true if the evidence was confirmed, whatever the verdict.

    "verified" needed only the firing rule and integer arithmetic, and "repeated" also the prover's search or
    solver. "skipped" is for an unknown verdict or a copy, which claim nothing new. "unfinished" means that
    a limit came first. If `formula` is set, that is what was checked, and `property` only its name.
    """

    property: str
    verdict: str
    status: Status
    note: str = ""
    formula: str | None = None

    def __bool__(self) -> bool:
        return self.status in ("verified", "repeated")


@dataclass(frozen=True)
class Verification(Displayable):
    """A finding for each result on the net. `problems` concern the whole file, such as a missing result.

    `other_nets` counts the results that the file has for other nets. Only their hashes were checked.
    """

    findings: tuple[Finding, ...]
    problems: tuple[str, ...] = ()
    other_nets: Mapping[str, int] = field(default_factory=dict, hash=False)

    @property
    def rejected(self) -> bool:
        return bool(self.problems) or any(finding.status == "rejected" for finding in self.findings)

    @property
    def verified(self) -> bool:
        """Some evidence was confirmed, and none was rejected or left unfinished."""
        settled = all(finding or finding.status == "skipped" for finding in self.findings)
        return any(self.findings) and settled and not self.problems

    def __bool__(self) -> bool:
        return self.verified
