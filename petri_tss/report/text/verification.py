"""What `verify` found, for a terminal."""

from collections import Counter

from petri_tss.report.text.verdicts import headline, wrapped
from petri_tss.verifier.outcome import Finding, Verification
from petri_tss.wording import counted, listed, printable


def verification_text(verification: Verification, width: int = 100, *, colour: bool = False) -> str:
    """What became of each saved result, then the totals."""
    rows = [("rejected", "the file as a whole", problem) for problem in verification.problems]
    rows += [(finding.status, _title(finding), finding.note) for finding in verification.findings]
    margin = max((len(status) for status, _, _ in rows), default=0) + 2
    lines = []
    for status, title, note in rows:
        lines.append(headline(status, title, "", colour, margin))
        lines += wrapped(note, " " * margin, width)
    if lines:
        lines.append("")
    if verification.other_nets:
        number = counted(sum(verification.other_nets.values()), "result")
        sources = printable(listed(list(verification.other_nets), 5))
        lines.append(f"Not checked: {number} for other nets ({sources}).")
    return "\n".join([*lines, _totals(verification), ""])


def _title(finding: Finding) -> str:
    title = f"{finding.property}: {finding.verdict}"
    return title if finding.formula is None else f"{title}, checked as: {finding.formula}"


def _totals(verification: Verification) -> str:
    counts: Counter[str] = Counter(finding.status for finding in verification.findings)
    totals = counted(counts.total(), "result")
    if verification.problems:
        return f"{totals}, in a file that is rejected. The result does not verify."
    if counts:
        totals += ": " + ", ".join(f"{count:,} {status}" for status, count in counts.items())
    if verification.rejected:
        return f"{totals}. The result does not verify."
    return f"{totals}." if any(verification.findings) else f"{totals}. Nothing was confirmed."
