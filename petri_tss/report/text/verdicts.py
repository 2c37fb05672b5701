"""Verdicts for people: in a terminal, and as GitHub annotations."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.net.model import Net
from petri_tss.verifier.outcome import Verification
from petri_tss.wording import counted, printable

_COLOURS = {"holds": 32, "verified": 32, "repeated": 32, "fails": 31, "rejected": 31}
_YELLOW = 33
_MARGIN = 9
_SHORT_EQUATION = re.compile(r"(?<!\S)\S+(?: (?:[-+=]|[<>]=) \S+){1,4}")
_MOST_STEPS = 80
_LONGEST_FORMULA = 300


def verdicts_text(checked: Sequence[Verdicts], width: int = 100, *, colour: bool = False) -> str:
    """Each verdict with its reason and runs, then the totals."""
    lines = []
    for verdicts in checked:
        net = verdicts.net
        sizes = f": {counted(len(net.places), 'place')}, {counted(len(net.transitions), 'transition')}"
        lines += [printable(verdicts.source) + (sizes if verdicts.loaded else ""), ""]
        for result in verdicts:
            lines += [*_block(result, net, "", width, colour), ""]
    counts: Counter[str] = Counter(result.verdict for verdicts in checked for result in verdicts)
    words = {"holds": ("holds", "hold"), "fails": ("fails", "fail"), "unknown": ("is unknown", "are unknown")}
    totals = ", ".join(counted(counts[answer], *words[answer]) for answer in words if counts[answer])
    return "\n".join([*lines, f"{counted(counts.total(), 'property', 'properties')}: {totals}.", ""])


def verification_text(verification: Verification, width: int = 100, *, colour: bool = False) -> str:
    """What became of each saved result, then the totals."""
    rows = [("rejected", "the file as a whole", problem) for problem in verification.problems]
    rows += [(each.status, f"{each.property}: {each.verdict}", each.note) for each in verification.findings]
    margin = max((len(status) for status, _, _ in rows), default=0) + 2
    lines = []
    for status, title, note in rows:
        lines += [_headline(status, title, "", colour, margin), *_wrapped(note, " " * margin, width)]
    counts: Counter[str] = Counter(finding.status for finding in verification.findings)
    totals = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    ending = "The result does not verify." if verification.rejected else ""
    return "\n".join(
        [*lines, "", f"{counted(counts.total(), 'result')}: {totals or 'none'}. {ending}".rstrip(), ""]
    )


def verdicts_github(checked: Sequence[Verdicts]) -> str:
    """Workflow commands: an error for each failure and a warning for each unknown, at the property's line."""
    lines = []
    for verdicts in checked:
        for result in verdicts:
            if result.verdict != "holds":
                file, line = result.location or (verdicts.source, 1)
                title = f"{verdicts.source}: {result.property}: {result.verdict}"
                place = f"file={_escaped(file, ':,')},line={line},title={_escaped(title, ':,')}"
                message = "%0A".join(_escaped(text) for text in (result.reason, *_runs(result, verdicts.net)))
                lines.append(f"::{'error' if result.verdict == 'fails' else 'warning'} {place}::{message}\n")
    # A name could pass for a workflow command in the log, so the readable part has its colons parted.
    return "".join(lines) + verdicts_text(checked).replace("::", ": :").replace("##[", "## [")


def _escaped(text: str, also: str = "") -> str:
    return "".join(f"%{ord(c):02X}" if c == "%" or c in also else c for c in printable(text))


def _block(result: Verdict, net: Net, indent: str, width: int, colour: bool) -> Iterator[str]:
    value = "" if result.value is None else f" = {result.value}"
    yield _headline(result.verdict, result.property + value, indent, colour, _MARGIN)
    indent += " " * _MARGIN
    if result.formula:
        yield from _wrapped(
            textwrap.shorten(result.formula[: 2 * _LONGEST_FORMULA], _LONGEST_FORMULA), indent, width
        )
    for part in result.parts:
        yield from _block(part, net, indent, width, colour)
    if not result.parts:
        yield from _wrapped(result.reason, indent, width)
        for run in _runs(result, net):
            yield from _wrapped(run, indent, width, hanging=len("trace: "))


def _headline(status: str, text: str, indent: str, colour: bool, margin: int) -> str:
    word = f"\x1b[1;{_COLOURS.get(status, _YELLOW)}m{status}\x1b[0m" if colour else status
    return f"{indent}{word}{' ' * (margin - len(status))}{printable(text)}"


def _wrapped(text: str, indent: str, width: int, hanging: int = 0) -> list[str]:
    """Lines that keep each short equation in one piece."""
    lines = textwrap.wrap(
        _SHORT_EQUATION.sub(lambda match: match[0].replace(" ", "\0"), printable(text)),
        max(width, len(indent) + 40),
        initial_indent=indent,
        subsequent_indent=indent + " " * hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _runs(result: Verdict, net: Net) -> Iterator[str]:
    for title, run in (("trace:", result.trace), ("loop: ", result.loop)):
        if run:
            steps = []
            for transition, repeats in groupby(run):
                name, times = net.transition_names[net.transition_index[transition]], len(list(repeats))
                name = f'"{name}"' if " " in name else name
                steps += [name] * times if times < 4 else [f"{name} ({times:,} times)"]
            if len(steps) > _MOST_STEPS:
                steps[_MOST_STEPS - 20 : -20] = [f"... ({len(run):,} steps; --format json has them all) ..."]
            yield f"{title} {' '.join(steps)}"
