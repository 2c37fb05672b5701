"""What a report says, in words and tables, whichever format then sets it."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.errors import LimitReached
from petri_tss.invariants.results import Invariants, InvariantSet
from petri_tss.net.model import Net
from petri_tss.report.nodes import NOUNS, Node, clipped, node_count, node_with_id, rounded
from petri_tss.report.page import tables
from petri_tss.report.page.tables import Room, Table
from petri_tss.report.text import invariants as invariants_text
from petri_tss.wording import counted, listed

_MOST_DIGITS_AT_A_GLANCE = 12
_MOST_DIGITS = 20_000
_MOST_VERDICTS = 200
_LONGEST_SENTENCE = 1500
_MOST_STEPS_OF_A_RUN, _MOST_STEPS = 800, 8000


@dataclass(frozen=True)
class SidePart:
    """The P- or the T-invariants."""

    net: Net
    found: InvariantSet
    room: Room

    @property
    def title(self) -> str:
        return f"{self.found.side.upper()}-invariants"

    @property
    def total(self) -> int:
        """The number of nodes on this side."""
        return node_count(self.net, self.found.side)

    @cached_property
    def vectors(self) -> list[dict[Node, int]]:
        return tables.listed_vectors(self.net, self.found, self.room)

    @cached_property
    def equations(self) -> Table:
        return tables.equations_table(self.net, self.found, self.vectors, self.room)

    @cached_property
    def matrix(self) -> Table | None:
        return tables.weights_table(self.net, self.found.side, self.vectors, self.room)

    def too_wide(self, *, whole: bool) -> str | None:
        """Why no matrix is shown, in a format that shows only a `whole` one, or that shows any."""
        shown = self.matrix and not (whole and self.matrix.omission)
        return None if shown or not self.vectors else "Their matrix is too large to show."

    @cached_property
    def uncovered(self) -> list[Node] | None:
        ids = self.found.uncovered
        return None if ids is None else [node_with_id(self.net, self.found.side, i) for i in ids]

    @property
    def count(self) -> str:
        """The number of invariants, short enough for a heading."""
        number = self.found.count
        if number is None:
            return f"at least {len(self.found.invariants):,}" if self.found.invariants else "unknown"
        return f"about {rounded(number, _MOST_DIGITS_AT_A_GLANCE)}" if self.exact_count else f"{number:,}"

    @property
    def exact_count(self) -> str | None:
        """Every digit, where `count` is rounded."""
        number = self.found.count
        if number is None or number < 10**_MOST_DIGITS_AT_A_GLANCE:
            return None
        return clipped(f"{Decimal(number):,}", _MOST_DIGITS)  # str() refuses a very long int

    @property
    def cover(self) -> str:
        noun = NOUNS[self.found.side]
        if self.uncovered is None:
            return f"The cover of the {noun}s is not known."
        if not self.uncovered:
            return f"Every {noun} is covered."
        if len(self.uncovered) == self.total:
            return f"No {noun} is covered."
        return f"{self.total - len(self.uncovered):,} of {counted(self.total, noun)} covered."

    def uncovered_names(self, characters: int = _LONGEST_SENTENCE) -> str:
        """As many as fit; none where all the nodes would have to be named."""
        if not self.uncovered or len(self.uncovered) == self.total:
            return ""
        names = [node.name(self.net, characters) for node in self.uncovered]
        return listed(names, _fitting(names, characters))

    @property
    def meaning(self) -> str:
        found = self.found
        _cover, *sentences = invariants_text.meaning(self.net, found)
        if found.count == 0:
            sentences = []
        elif found.side == "p" and found.basis != "generators":
            sentences.insert(0, "No firing changes these weighted sums of tokens.")
        if found.basis != "support" or found.containing:
            sentences.insert(0, f"{clipped(invariants_text.headline(self.net, found), _LONGEST_SENTENCE)}.")
        return " ".join(sentences)

    @cached_property
    def factored(self) -> list[str]:
        lines, room = self.found.factored, self.room.characters // 4
        return [clipped(line, room) for line in lines[: _fitting(lines, room)]]

    @property
    def omissions(self) -> list[str]:
        found, shown = self.found, len(self.vectors)
        notes: list[str | None] = []
        if found.count is None:
            why = LimitReached(found.stopped_by or "time")
            notes.append(f"The {self.title} are partial: {why}. Each one listed is a true invariant.")
        if shown < (found.count or len(found.invariants)):
            notes.append(f"The table lists {shown:,} of {self.count} {self.title}.")
        if list(found.factored) != self.factored:
            notes.append(f"The factored form of the {self.title} is cut short.")
        notes.append(self.equations.omission)
        return [note for note in notes if note]


@dataclass(frozen=True)
class VerdictPart:
    """One property. `trace` and `loop` hold the transitions that there is room to show."""

    answer: str
    title: str
    formula: str | None
    value: str | None
    method: str
    reason: str
    trace: tuple[Node, ...]
    loop: tuple[Node, ...]
    has_run: bool
    steps_left_out: int
    parts: tuple["VerdictPart", ...]

    @classmethod
    def of(cls, net: Net, verdict: Verdict, most_steps: int) -> "VerdictPart":
        trace, loop = verdict.trace or (), verdict.loop or ()
        run = tuple(node_with_id(net, "t", step) for step in (*trace, *loop)[:most_steps])
        parts = tuple(cls.of(net, part, most_steps) for part in verdict.parts)
        told_by_a_part = any(
            (part.trace, part.loop) == (verdict.trace, verdict.loop) for part in verdict.parts
        )
        value = rounded(verdict.value, 100) if isinstance(verdict.value, int) else verdict.value
        return cls(
            answer=verdict.verdict,
            title=clipped(verdict.property, _LONGEST_SENTENCE),
            formula=verdict.formula and clipped(verdict.formula, _LONGEST_SENTENCE),
            value=value,
            method=verdict.method,
            reason=clipped(verdict.reason, _LONGEST_SENTENCE),
            trace=run[: len(trace)],
            loop=run[len(trace) :],
            has_run=(verdict.trace is not None or bool(loop)) and not told_by_a_part,
            steps_left_out=len(trace) + len(loop) - len(run),
            parts=parts,
        )

    @property
    def run_title(self) -> str:
        return "Counterexample" if self.answer == "fails" else "Witness"

    def run_text(self, net: Net) -> str:
        trace, loop = (", ".join(node.name(net, 40) for node in nodes) for nodes in (self.trace, self.loop))
        pieces = [trace, loop and f"{'then ' if trace else ''}for ever {loop}"]
        pieces.append(f"and {self.steps_left_out:,} more" if self.steps_left_out else "")
        return "; ".join(filter(None, pieces)) or "the initial marking"

    def with_parts(self) -> Iterator["VerdictPart"]:
        yield self
        for part in self.parts:
            yield from part.with_parts()


@dataclass(frozen=True)
class Contents:
    """`drawn` are the nodes in the picture, which tables that must be cut keep to."""

    net: Net
    room: Room
    invariants: Invariants | None = None
    results: Verdicts | None = None
    place_bounds: Sequence[int | None] | None = None
    drawn: Sequence[Node] = ()

    @property
    def title(self) -> str:
        return clipped(self.net.name, 200) or "Petri net"

    @property
    def sizes(self) -> list[str]:
        net = self.net
        counts = len(net.places), len(net.transitions), net.arc_count, sum(net.marking)
        return list(map(counted, counts, ("place", "transition", "arc", "token")))

    @property
    def caveats(self) -> list[str]:
        notes = ["This net is the unfolding of a coloured net."] if self.net.unfolded else []
        if self.net.omitted:
            notes.append(f"The results are for the net without its {', '.join(self.net.omitted)}.")
        return notes

    @cached_property
    def sides(self) -> list[SidePart]:
        found = self.invariants.sides if self.invariants else ()
        return [SidePart(self.net, side, self.room) for side in found]

    @cached_property
    def verdicts(self) -> list[VerdictPart]:
        """In the order asked. Where there are too many, those that hold are the first to go."""
        results = self.results.results if self.results else ()
        urgency = sorted(
            range(len(results)), key=lambda i: ("fails", "unknown", "holds").index(results[i].verdict)
        )
        kept = [results[index] for index in sorted(urgency[:_MOST_VERDICTS])]
        runs = sum(bool(result.trace or result.loop) for result in kept)
        most_steps = min(_MOST_STEPS_OF_A_RUN, _MOST_STEPS // max(1, runs))
        return [VerdictPart.of(self.net, result, most_steps) for result in kept]

    @property
    def answers(self) -> Counter[str]:
        return Counter(result.verdict for result in self.results or ())

    @property
    def tally(self) -> str:
        """Such as "3 hold, 1 fails"."""
        forms = ("holds", "hold"), ("fails", "fail"), ("unknown", "unknown")
        answers = self.answers
        return ", ".join(counted(answers[one], one, many) for one, many in forms if answers[one])

    @property
    def verdicts_omission(self) -> str | None:
        asked = self.answers.total()
        if asked == len(self.verdicts):
            return None
        return f"{len(self.verdicts)} of the {asked:,} properties are listed; failures were kept first."

    @cached_property
    def bounds(self) -> Table | None:
        if not self.place_bounds:
            return None
        return tables.bounds_table(self.net, self.place_bounds, self.room, self.drawn)

    @property
    def bounds_summary(self) -> str:
        known = [bound for bound in self.place_bounds or () if bound is not None]
        largest = f", the largest being {rounded(max(known), 30)}" if known else ""
        return (
            f"A bound is proved for {len(known):,} of {counted(len(self.net.places), 'place')}{largest}. "
            "It need not be reached, and a place without one may still be bounded."
        )

    @cached_property
    def incidence(self) -> Table | None:
        """Left out where the verdicts alone were asked for."""
        if (self.results and not self.invariants) or not (self.net.places and self.net.transitions):
            return None
        return tables.incidence_table(self.net, self.room, self.drawn)


def _fitting(texts: Sequence[str], characters: int) -> int:
    """How many of the texts fit, with a separator after each; one at least."""
    return bisect_right(list(accumulate(len(text) + 2 for text in texts)), characters) or 1
