"""Evaluates a temporal formula on one run, straight from its definition and with no automaton."""

from collections.abc import Iterator, Sequence

from petri_tss.net import firing
from petri_tss.properties.conditions import inequalities, total
from petri_tss.properties.formulas import Enabled, is_met, linear
from petri_tss.properties.temporal import Fires, Ltl, Path, Proposition
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.evidence import require
from petri_tss.verifier.runs import fire, gain_of_loop, replay

_MOST_UNROLLED = 2_000_000


class Course:
    """A trace and then a loop for ever; with no loop, the trace must end in a deadlock.

    A loop that gains tokens may change a condition in some later round. It is unrolled until none can change
    again, so that the last round in `steps` stands for all that follow.
    """

    def __init__(
        self,
        audit: Audit,
        ltl: Ltl,
        trace: Sequence[int],
        loop: Sequence[int],
        most_unrolled: int = _MOST_UNROLLED,
    ) -> None:
        self._audit = audit
        self._ltl = ltl
        self._loop = loop
        end = replay(audit, audit.net.marking, trace)
        if loop:
            rounds = self._unsettled_rounds(end, gain_of_loop(audit, end, loop))
            require(rounds * len(loop) <= most_unrolled, "the loop takes too many rounds to settle")
            trace = [*trace, *list(loop) * rounds]
        else:
            everything = range(len(audit.net.transitions))
            require(not self._is_enabled(everything, end), "the trace ends in no deadlock")
        self.steps: list[int | None] = [*trace, *loop] if loop else [*trace, None]
        self._start = len(trace)
        self._letters = [
            self._letter(*pair)
            for pair in zip(self.steps, self._along(audit.net.marking, [*trace, *loop]), strict=False)
        ]
        self._truths: dict[Path, list[bool]] = {}

    def require_counterexample(self) -> None:
        require(not self.holds(self._ltl.path, 0), "the run meets the formula")
        idle = [each for each in self._ltl.fairness if self._loop and set(self._loop).isdisjoint(each.event)]
        if not idle:
            return
        start = replay(
            self._audit, self._audit.net.marking, [t for t in self.steps[: self._start] if t is not None]
        )
        chances = [
            [self._is_enabled(each.event, marking) for each in idle]
            for marking in self._along(start, self._loop[:-1])
        ]
        for each, enabled in zip(idle, zip(*chances, strict=True), strict=True):
            require(not (any if each.strong else all)(enabled), f"the loop is unfair to {each.name}")

    def holds(self, path: Path, position: int) -> bool:
        return self._truths_of(path)[self._index(position)]

    def step(self, position: int) -> int | None:
        return self.steps[self._index(position)]

    def _index(self, position: int) -> int:
        period = len(self.steps) - self._start
        return min(position, self._start + (position - self._start) % period)

    def _truths_of(self, path: Path) -> list[bool]:
        if path not in self._truths:
            self._audit.budget.check()
            self._truths[path] = self._evaluated(path)
        return self._truths[path]

    def _evaluated(self, path: Path) -> list[bool]:
        positions = range(len(self.steps))
        if isinstance(path, Proposition):
            return [letter[path.atom] == path.truth for letter in self._letters]
        parts = [self._truths_of(part) for part in path.parts]
        if path.name in ("and", "or"):
            return [(all if path.name == "and" else any)(part[i] for part in parts) for i in positions]
        if path.name == "X":
            return [*parts[0][1:], parts[0][self._start]]
        # Backwards, twice round the loop: the first time only to learn the truth where the loop starts.
        (left, right), truths = parts, [False] * len(positions)
        later = path.name in ("W", "R")
        for i in [*reversed(positions[self._start :]), *reversed(positions)]:
            if path.name in ("U", "W"):
                later = truths[i] = right[i] or (left[i] and later)
            else:
                later = truths[i] = right[i] and (left[i] or later)
        return truths

    def _along(self, start: Sequence[int], run: Sequence[int]) -> Iterator[list[int]]:
        """The one changing marking: at first, and after each step."""
        marking = list(start)
        yield marking
        for _ in fire(self._audit, marking, run):
            yield marking

    def _letter(self, step: int | None, marking: Sequence[int]) -> list[bool]:
        return [
            step in atom.event
            if isinstance(atom, Fires)
            else is_met(atom, marking, lambda t: self._is_enabled([t], marking))
            for atom in self._ltl.atoms
        ]

    def _is_enabled(self, event: Sequence[int], marking: Sequence[int]) -> bool:
        return any(firing.updates(self._audit.net, marking, t) is not None for t in event)

    def _unsettled_rounds(self, start: Sequence[int], gain: Sequence[int]) -> int:
        """After so many rounds, each sum that a condition tests has moved past its bound for good."""
        if not any(gain):
            return 0
        formulas = [atom for atom in self._ltl.atoms if not isinstance(atom, Fires)]
        formulas += [Enabled(each.event) for each in self._ltl.fairness]
        conditions = [linear(each, lambda atom: self._audit.rules.enabled(atom.event)) for each in formulas]
        tests = {test for condition in conditions for test in inequalities(condition)}
        rising = [
            (test, rise)
            for each in tests
            for test in (each, each.opposite())
            if (rise := total(test.terms, gain)) > 0
        ]
        rounds = 0
        for marking in self._along(start, self._loop[:-1]):
            for (terms, bound), rise in rising:
                rounds = max(rounds, -((total(terms, marking) - bound) // rise))
        return rounds
