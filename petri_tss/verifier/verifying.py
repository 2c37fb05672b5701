"""Re-checks a saved result against a net."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached, PetriTssWarning
from petri_tss.net.model import Net
from petri_tss.properties.files import read_statements
from petri_tss.properties.parser import KEYWORDS, Vocabulary, parse_property
from petri_tss.properties.properties import Property
from petri_tss.properties.questions import question_of
from petri_tss.verifier.evidence import Data, Rejected, entry, require
from petri_tss.verifier.fingerprint import checksum, fingerprint
from petri_tss.verifier.gaps import Gap, Repeat
from petri_tss.verifier.outcome import Finding, Status, Verification
from petri_tss.verifier.saved import copies, discrepancies, read_results, validated
from petri_tss.verifier.verdicts import Verifier

Path = str | os.PathLike[str]
_SECONDS_FOR_A_LOST_CAUSE = 2.0
_COPY = "a copy of an earlier one, and may have replaced another; --properties shows whether one is missing"


def verify(
    net: Net,
    result: Path | Data,
    *,
    files: Iterable[Path] = (),
    budget: Budget | None = None,
    repeat: Repeat | None = None,
) -> Verification:
    """Judges each verdict on the net by its evidence; hashes then catch any other edit.

    A claim that is too large for the verifier's own search goes to `repeat`, or else stays unfinished.
    """
    budget = budget or Budget()
    if isinstance(result, str | os.PathLike):
        data = read_results(os.fspath(result), budget)
    else:
        data = validated(result, "the result")
    described = data.get("nets", [])
    try:
        net, own = _as_checked(net, described, budget)
    except LimitReached as reached:
        return Verification(tuple(_finding(saved, "unfinished", str(reached)) for saved in data["results"]))
    sources = [each.get("source") for each in described if each.get("fingerprint") == own]
    problems = []
    if not sources and (described or any(saved.get("verdict") != "unknown" for saved in data["results"])):
        problems.append("it was not saved for this net: a node, an arc, a capacity or the marking differs")
        budget = budget.share(seconds=_SECONDS_FOR_A_LOST_CAUSE)
    if not sources and len(described) <= 1:
        sources = [saved.get("net") for saved in data["results"]]
    results = [saved for saved in data["results"] if saved.get("net") in sources]
    others = [saved for saved in data["results"] if saved.get("net") not in sources]
    problems += discrepancies(data, others)
    problems += _unanswered(files, results, net)

    verifier = Verifier()
    judged = [_judge(saved, net, verifier, budget) for saved in results]
    findings = list(_after_repeating(judged, repeat, budget))
    for number in copies(data, results):
        findings[number] = replace(findings[number], status="skipped", note=_COPY)
        warnings.warn(f"the result {findings[number].property!r} is {_COPY}", PetriTssWarning, stacklevel=3)
    other_nets = Counter(str(saved.get("net")) for saved in others)
    return Verification(tuple(findings), tuple(problems), dict(other_nets))


def _as_checked(net: Net, described: Sequence[Data], budget: Budget) -> tuple[Net, str]:
    """The net and its fingerprint; without the bindings that never fire, if the results were saved so."""
    saved = [each.get("fingerprint") for each in described if each.get("pruned")]
    if saved and net.folding and not net.folding.pruned:
        from petri_tss.net.coloured.pruning import pruned_unfolding

        smaller = pruned_unfolding(net.folding.coloured, budget)
        if smaller and (own := fingerprint(smaller, budget)) in saved:
            return smaller, own
    return net, fingerprint(net, budget)


def _unanswered(files: Iterable[Path], results: Sequence[Data], net: Net) -> Iterator[str]:
    answered = [(saved.get("property"), saved.get("formula")) for saved in results]
    names = net.places + net.transitions + net.place_names + net.transition_names
    for statement in read_statements(files, names):
        if (statement.title, statement.name and statement.text) not in answered:
            yield f"it does not answer {statement.title!r} as {statement.file} states it"


def _finding(saved: Data, status: Status, note: str = "") -> Finding:
    verdict = str(saved.get("verdict")) + (f" ({saved['value']})" if "value" in saved else "")
    formula = str(saved["formula"]) if "formula" in saved else None
    return Finding(str(saved.get("property")), verdict, status, note, formula)


def _judge(saved: Data, net: Net, verifier: Verifier, budget: Budget) -> tuple[Finding, list[Gap]]:
    """The finding on one result, which stands if the gaps can be closed."""
    finding = _finding(saved, "rejected")
    try:
        budget.check()
        subject = _subject(saved, net)
        gaps = verifier.confirm(question_of(subject, net), saved, budget)
        require(saved.get("checksum") == checksum(saved), "it was edited after it was saved")
    except Rejected as rejection:
        return replace(finding, note=str(rejection)), []
    except InputError as error:
        return replace(finding, note=error.cause.splitlines()[0]), []
    except RecursionError:
        return replace(finding, note="the evidence is nested too deeply"), []
    except LimitReached as reached:
        return replace(finding, status="unfinished", note=str(reached)), []
    if saved["verdict"] == "unknown":
        return replace(finding, status="skipped"), []
    note = "; ".join(f"read by {saved.get('names', 'id')}: {word}" for word in subject.ambiguities)
    return replace(finding, status="verified", note=note), gaps


def _subject(saved: Data, net: Net) -> Property:
    """The property that a result is about. Names go by id, unless the result says that it read labels."""
    reading = saved.get("names", "id")
    require(reading in ("id", "label"), "its reading of names is neither id nor label")
    vocabulary = Vocabulary(net, reading)
    text = entry(saved, "property", str)
    if "formula" in saved:
        require(not _is_property(text, vocabulary), "it states two properties")
        text = entry(saved, "formula", str)
    return parse_property(text, vocabulary)


def _is_property(text: str, vocabulary: Vocabulary) -> bool:
    if re.fullmatch(r"[\w.-]+", text):  # as contest ids are; parsing would search the net for a near name
        return text.lower() in KEYWORDS
    try:
        parse_property(text, vocabulary)
    except InputError:
        return False
    return True


def _after_repeating(
    judged: Sequence[tuple[Finding, list[Gap]]], repeat: Repeat | None, budget: Budget
) -> Iterator[Finding]:
    """Hands over all gaps at once, so that they can share a search."""
    complaints: dict[Gap, str | None] = {}
    why_open = "it has too many markings for the verifier's own search"
    if repeat and (all_gaps := [gap for _, gaps in judged for gap in gaps]):
        try:
            complaints.update(repeat(all_gaps, budget))
        except LimitReached as reached:
            why_open = str(reached)
    for finding, gaps in judged:
        faults = [complaint for gap in gaps if (complaint := complaints.get(gap))]
        if faults:
            yield replace(finding, status="rejected", note=faults[0])
        elif not all(gap in complaints for gap in gaps):
            yield replace(finding, status="unfinished", note=why_open)
        elif gaps:
            steps = sorted({"solver" if gap.kind in ("solver", "siphons") else "search" for gap in gaps})
            notes = [*(f"the prover's {step} was run again" for step in steps), finding.note]
            yield replace(finding, status="repeated", note="; ".join(filter(None, notes)))
        else:
            yield finding
