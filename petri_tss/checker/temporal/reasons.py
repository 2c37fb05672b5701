"""The wording of the reasons for temporal verdicts, in the drawing's names."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from petri_tss.checker.phrases import series, weighted_sum
from petri_tss.checker.system import System
from petri_tss.checker.temporal.counting import Cut
from petri_tss.checker.temporal.searches import Lasso
from petri_tss.checker.temporal.tasks import TemporalProof
from petri_tss.properties.questions import Temporal
from petri_tss.properties.temporal import NO, YES, Fires, Ltl, Operator, Path, Proposition, opposite
from petri_tss.verifier.lassos import Course
from petri_tss.wording import counted

_MOST_CONSTANTS = 3
_MOST_CLAUSES = 5
_MOST_CUTS = 8
_LONGEST_TEXT = 120


class _Clause(NamedTuple):
    when: str
    what: str


def proved(question: Temporal, system: System, proof: TemporalProof, arguments: Mapping[int, str]) -> str:
    """Why the formula holds. `arguments` say why each constant is one."""
    ltl = question.ltl
    runs = "fair run" if ltl.fairness else "run"
    if question.topic == "ltl":
        sentences = [f"Every {runs} meets the formula."]
    else:
        sentences = ["In every fair run, each {} is followed by {}.".format(*ltl.texts)]
    for atom, truth in list(proof.constants.items())[:_MOST_CONSTANTS]:
        sentences += [
            f"The condition {_cut(ltl.texts[atom])} is always {str(truth).lower()}.",
            arguments[atom],
        ]
    if (others := len(proof.constants) - _MOST_CONSTANTS) > 0:
        sentences.append(
            f"{counted(others, 'more condition never changes', 'more conditions never change')}."
        )
    if proof.evidence["kind"] == "counting":
        sentences += _counting(ltl, system, proof)
    elif proof.evidence["kind"] == "reduced product":
        sentences.append(
            f"A search of {counted(proof.count, 'marking')} finds no run to the contrary. Where firings "
            "affect neither each other nor the formula, it tries only one of their orders."
        )
    elif proof.count:
        sentences.append(
            f"A run to the contrary would stay within {counted(proof.count, 'marking')}, and a search "
            f"there finds no {'fair ' * bool(ltl.fairness)}loop and no deadlock that it could end in."
        )
    else:
        sentences.append(
            "That alone makes the formula true." if proof.constants else "It is true in any net."
        )
    return " ".join(sentences)


def _counting(ltl: Ltl, system: System, proof: TemporalProof) -> Iterator[str]:
    scales = []
    for cap, places in groupby(sorted(proof.capped, key=lambda pair: pair[1]), key=lambda pair: pair[1]):
        scale = {0: "none or some", 1: "0, 1 or more"}.get(cap, f"0 to {cap:,} or more")
        scales.append(f"on {series([system.places.names[p] for p, _ in places])} as {scale}")
    if scales:
        yield f"Count the tokens {series(scales)}."
    markings = counted(proof.count, "marking")
    yield f"{'Then a' if scales else 'A'} run to the contrary stays within {markings}, so it ends in loops."
    if any(cut.neglected for cut in proof.cuts):
        yield "It cannot go on enabling a fair event that those loops never fire."
    if any(cut.ranking for cut in proof.cuts):
        yield "It cannot go on lowering a sum of tokens that they never raise."
    stops = [_stop(ltl, system, cut) for cut in proof.cuts[:_MOST_CUTS]]
    stops += ["so on"] * (len(proof.cuts) > _MOST_CUTS)
    yield (
        f"So it stops {', then '.join(stops)}, and no loop is left."
        if stops
        else "None of them breaks the formula."
    )


def _stop(ltl: Ltl, system: System, cut: Cut) -> str:
    if cut.ranking:
        return f"lowering {weighted_sum(cut.ranking, system.places)}"
    events = [ltl.fairness[number] for number in cut.neglected]
    if strong := [each.name for each in events if each.strong]:
        return f"enabling {series(strong)}"
    return f"keeping {series([each.name for each in events])} enabled"


def refuted(question: Temporal, system: System, lasso: Lasso, course: Course | None) -> str:
    """How the run breaks the formula, if there was time to follow its `course`; and why it counts."""
    ltl, (trace, loop) = question.ltl, lasso
    if loop:
        before, after = system.after(trace), system.after([*trace, *loop])
        growing = [system.places.names[p] for p, tokens in enumerate(before) if after[p] > tokens]
        gain = f", and each round adds to {series(growing)}" if growing else ""
        sentences = [f"This loop can repeat for ever{gain}."]
    else:
        sentences = [
            f"Nothing can fire {'after this trace' if trace else 'at the start'}, so the run stays there."
        ]
    clauses = list(dict.fromkeys(_Story(ltl, course).at(opposite(ltl.path), 0))) if course else []
    if len(clauses) > _MOST_CLAUSES:
        clauses[_MOST_CLAUSES:] = [_Clause("", "and so on")]
    breaks = (
        "That breaks the formula"
        if question.topic == "ltl"
        else "That leaves {} unanswered".format(*ltl.texts)
    )
    sentences.append(f"{breaks}: {_joined(clauses)}." if clauses else f"{breaks}.")
    if ltl.fairness and loop:
        sentences.append(_fairness(ltl, loop))
    return " ".join(sentences)


def _joined(clauses: Sequence[_Clause]) -> str:
    """Clauses about the same moment name it once."""
    groups = groupby(clauses, key=lambda clause: clause.when)
    phrases = [(when, " and ".join(clause.what for clause in group)) for when, group in groups]
    return "; ".join(f"{when}, {what}" if when else what for when, what in phrases)


def _fairness(ltl: Ltl, loop: Sequence[int]) -> str:
    fired = set(loop)
    idle = [each for each in ltl.fairness if fired.isdisjoint(each.event)]
    clauses = []
    for strong, what in ((True, "never enabled in it"), (False, "disabled at some point in each round")):
        if names := [each.name for each in idle if each.strong == strong]:
            clauses.append(f"{series(names)} {'is' if len(names) == 1 else 'are'} {what}")
    if not clauses:
        return "The loop is fair, since it fires each fair event."
    return f"The loop is fair, since {', and '.join(clauses)}."


class _Story:
    """Says how a run comes to satisfy a formula. Positions count steps, on through the rounds of the loop."""

    def __init__(self, ltl: Ltl, course: Course) -> None:
        self._ltl = ltl
        self._course = course

    def at(self, path: Path, position: int) -> Iterator[_Clause]:
        if isinstance(path, Proposition):
            yield self._fact(path, position)
        elif path.name in ("and", "or"):
            true = [part for part in path.parts if self._course.holds(part, position)]
            for part in true if path.name == "and" else true[:1]:
                yield from self.at(part, position)
        elif path.name == "X":
            yield from self.at(path.parts[0], position + 1)
        else:
            lasting, ending = path.parts if path.name in ("U", "W") else path.parts[::-1]
            later = range(position, position + len(self._course.steps))
            end = next((each for each in later if self._course.holds(ending, each)), None)
            if end is None:
                yield from self._for_ever(lasting, position)
                return
            yield from self.at(ending, end)
            if path.name in ("R", "M"):
                yield from self.at(lasting, end)
            if end > position and lasting != YES:
                yield _Clause("until then", self._lasting(lasting))

    def _for_ever(self, path: Path, position: int) -> Iterator[_Clause]:
        if isinstance(path, Operator) and path.name in ("and", "X"):
            for part in path.parts:
                yield from self._for_ever(part, position + (path.name == "X"))
        elif isinstance(path, Operator) and path.name == "U" and path.parts[0] == YES:
            yield _Clause("again and again", self._now(path.parts[1]))
        else:
            since = f"from step {position + 1:,} on" if position else ""
            if position and not (isinstance(path, Proposition) and self._is_event(path)):
                since = f"from the marking after step {position:,} on"
            yield _Clause(since, self._lasting(path))

    def _fact(self, path: Proposition, position: int) -> _Clause:
        if not self._is_event(path):
            return _Clause(f"after step {position:,}" if position else "at the start", self._now(path))
        if self._course.step(position) is None:
            return _Clause("", f"there is no step {position + 1:,}")
        event = _cut(self._ltl.texts[path.atom])
        return _Clause("", f"step {position + 1:,} is {event if path.truth else f'not {event}'}")

    def _now(self, path: Path) -> str:
        if not isinstance(path, Proposition):
            return f"{_cut(self._written(path))} is true"
        text = _cut(self._ltl.texts[path.atom])
        if self._is_event(path):
            return f"{text} fires" if path.truth else f"a step is not {text}"
        return f"{text} is {str(path.truth).lower()}"

    def _lasting(self, path: Path) -> str:
        if not isinstance(path, Proposition):
            return f"{_cut(self._written(opposite(path)))} is never true"
        text = _cut(self._ltl.texts[path.atom])
        if self._is_event(path):
            return f"each step is {text}" if path.truth else f"{text} never fires"
        return f"{text} stays {str(path.truth).lower()}"

    def _is_event(self, path: Proposition) -> bool:
        return isinstance(self._ltl.atoms[path.atom], Fires)

    def _written(self, path: Path) -> str:
        if isinstance(path, Proposition):
            text = self._ltl.texts[path.atom]
            return f"{'' if path.truth else 'not '}{f'fires({text})' if self._is_event(path) else text}"
        parts = list(map(self._written, path.parts))
        if not parts:
            return "true" if path == YES else "false"
        if (path.name, path.parts[0]) in (("U", YES), ("R", NO)):
            return f"{'eventually' if path.name == 'U' else 'always'} {parts[1]}"
        if path.name == "M":
            return f"({parts[1]} until ({parts[0]} and {parts[1]}))"
        infix = " until " if path.name == "U" else f" {path.name} "
        return f"next {parts[0]}" if path.name == "X" else f"({infix.join(parts)})"


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 4]} ..."
