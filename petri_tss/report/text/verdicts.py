"""Verdicts for people: in a terminal, and as GitHub annotations."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.net.nouns import nouns
from petri_tss.wording import counted, printable

_COLOURS = {"holds": 32, "verified": 32, "repeated": 32, "fails": 31, "rejected": 31}
_YELLOW = 33
_MARGIN = 9
_SHORT_EQUATION = re.compile(r"(?<!\S)\S+(?: (?:[-+=]|[<>]=) \S+){1,4}")
_COLOUR = re.compile(r"(?<=\w)\((?:[^()]|\([^()]{0,60}\)){0,60}\)")
_MOST_STEPS = 80
_LONGEST_FORMULA = 300


def verdicts_text(checked: Sequence[Verdicts], width: int = 100, *, colour: bool = False) -> str:
    """Each verdict with its reason and runs, then the totals."""
    lines = []
    for verdicts in checked:
        net, words = verdicts.net, nouns(verdicts.net)
        sizes = f": {words.place.counted(len(net.places))}, {words.transition.counted(len(net.transitions))}"
        lines += [printable(verdicts.source) + (sizes if verdicts.loaded else ""), ""]
        for result in verdicts:
            lines += [*_block(result, verdicts, "", width, colour), ""]
    counts: Counter[str] = Counter(result.verdict for verdicts in checked for result in verdicts)
    verbs = {"holds": ("holds", "hold"), "fails": ("fails", "fail"), "unknown": ("is unknown", "are unknown")}
    totals = ", ".join(counted(counts[answer], *verbs[answer]) for answer in verbs if counts[answer])
    return "\n".join(
        [*lines, f"{counted(counts.total(), 'property', 'properties')}: {totals or 'none'}.", ""]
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
                message = "%0A".join(_escaped(text) for text in (result.reason, *_runs(result, verdicts)))
                lines.append(f"::{'error' if result.verdict == 'fails' else 'warning'} {place}::{message}\n")
    # A name could pass for a workflow command in the log, so the readable part has its colons parted.
    return "".join(lines) + verdicts_text(checked).replace("::", ": :").replace("##[", "## [")


def _escaped(text: str, also: str = "") -> str:
    return "".join(f"%{ord(c):02X}" if c == "%" or c in also else c for c in printable(text))


def _block(result: Verdict, verdicts: Verdicts, indent: str, width: int, colour: bool) -> Iterator[str]:
    value = "" if result.value is None else f" = {result.value}"
    yield headline(result.verdict, result.property + value, indent, colour, _MARGIN)
    indent += " " * _MARGIN
    if result.formula:
        yield from wrapped(
            textwrap.shorten(result.formula[: 2 * _LONGEST_FORMULA], _LONGEST_FORMULA), indent, width
        )
    for part in result.parts:
        yield from _block(part, verdicts, indent, width, colour)
    if not result.parts:
        yield from wrapped(result.reason, indent, width)
        for run in _runs(result, verdicts):
            yield from wrapped(run, indent, width, hanging=len("trace: "))


def headline(status: str, text: str, indent: str, colour: bool, margin: int) -> str:
    word = f"\x1b[1;{_COLOURS.get(status, _YELLOW)}m{status}\x1b[0m" if colour else status
    return f"{indent}{word}{' ' * (margin - len(status))}{printable(text)}"


def wrapped(text: str, indent: str, width: int, hanging: int = 0) -> list[str]:
    """Lines that keep each short equation, and each id of an unfolded node, in one piece."""
    text = printable(text)
    for piece in (_COLOUR, _SHORT_EQUATION):
        text = piece.sub(lambda match: match[0].replace(" ", "\0"), text)
    lines = textwrap.wrap(
        text,
        max(width, len(indent) + 40),
        initial_indent=indent,
        subsequent_indent=indent + " " * hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _runs(result: Verdict, verdicts: Verdicts) -> Iterator[str]:
    for title, run in (("trace:", result.trace), ("loop: ", result.loop)):
        if run:
            steps = []
            for name, repeats in groupby(verdicts.step_names(run)):
                times = len(list(repeats))
                name = f'"{name}"' if " " in _COLOUR.sub("", name) else name
                steps += [name] * times if times < 4 else [f"{name} ({times:,} times)"]
            if len(steps) > _MOST_STEPS:
                steps[_MOST_STEPS - 20 : -20] = [f"... ({len(run):,} steps; --format json has them all) ..."]
            yield f"{title} {' '.join(steps)}"
