"""What `print` shows for each result: the text of the command that gives it.

A single verdict or set of invariants does not hold its net, so it names nodes by id, and says so.
"""

from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.invariants.info import DEFAULT_LIMIT, NetInfo
from petri_tss.invariants.results import Invariants, InvariantSet
from petri_tss.report.data.junit import details
from petri_tss.report.text.info import info_text
from petri_tss.report.text.invariants import invariants_text
from petri_tss.report.text.solutions import cheapest_text, solution_text, system_text
from petri_tss.report.text.verdicts import verdicts_text
from petri_tss.report.text.verification import verification_text
from petri_tss.tss.solution import Cheapest, Solution
from petri_tss.tss.system import System
from petri_tss.verifier.outcome import Verification
from petri_tss.wording import printable, weighted_sum

_MOST_INVARIANTS = 50


def as_text(shown: object) -> str:
    match shown:
        case Invariants():
            text = invariants_text(shown, brief=True)
        case InvariantSet():
            text = _set_text(shown)
        case Verdicts():
            text = verdicts_text([shown])
        case Verdict():
            text = _verdict_text(shown)
        case Verification():
            text = verification_text(shown)
        case NetInfo():
            text = info_text(shown, DEFAULT_LIMIT)
        case System():
            text = system_text(shown)
        case Solution():
            text = solution_text(shown)
        case Cheapest():
            text = cheapest_text(shown, [f"system {number + 1}" for number in range(len(shown.systems))])
        case _:
            text = repr(shown)
    return text.rstrip("\n")


def _set_text(found: InvariantSet) -> str:
    count = "not counted" if found.count is None else f"{found.count:,}"
    lines = [f"{found.side.upper()}-invariants over {found.over}, by node id: {count}"]
    shown = found.first(_MOST_INVARIANTS)
    for number, invariant in enumerate(shown, 1):
        total = "" if invariant.tokens is None else f" = {invariant.tokens}"
        lines.append(f"  #{number}  {weighted_sum(invariant.weights.items())}{total}")
    return "\n".join(lines if len(shown) == found.count else [*lines, "  ..."])


def _verdict_text(verdict: Verdict) -> str:
    value = "" if verdict.value is None else f" = {verdict.value}"
    reason, *runs = details(vars(verdict), {})
    lines = [
        f"{verdict.verdict}: {verdict.property}{value}",
        f"  {reason}",
        *(f"  {run} (by id)" for run in runs),
    ]
    return "\n".join(map(printable, lines))
