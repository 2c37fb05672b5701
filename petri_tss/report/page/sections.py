"""What a report says, in words and tables, whichever format then sets it."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from petri_tss.checker.results import Verdicts
from petri_tss.invariants.results import Invariants
from petri_tss.net.model import Net
from petri_tss.net.nouns import Nouns, nouns, sizes
from petri_tss.net.token_game import token_game
from petri_tss.report.nodes import Node, clipped, rounded
from petri_tss.report.page import tables
from petri_tss.report.page.sides import SidePart
from petri_tss.report.page.tables import Room, Table
from petri_tss.report.page.verdicts import VerdictPart, answer_of
from petri_tss.wording import counted, printable

_MOST_VERDICTS = 200
_MOST_STEPS_OF_A_RUN = 800
_URGENCY = ("fails", "unknown", "holds")
_DEFAULT_NAME = re.compile(
    r"""(?: (?: my | new | untitled | unnamed | default | composed | imported | one
              | petri | p/?t | net | model | system | page | tapn | cpn | g?spn ) [\W_]* )* \d*
        | no[\W_]?(?:id|name) | none | null | gen | [a-z]{1,2}\d{1,2} | n\d+
        | (?:n-|id|net|imported)? [\W_]* (?=.*\d) [\da-f]+ (?:[-_.][\da-f]+){2,}""",
    re.IGNORECASE | re.VERBOSE,
)
"""What editors call a net that its author did not name."""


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
        """The net's name, or the file's if the net's says nothing."""
        name = clipped(self.net.name, 200)
        if self.net.file and _DEFAULT_NAME.fullmatch(name):
            file = os.path.basename(self.net.file).removesuffix(".gz")
            name = clipped(os.path.splitext(file)[0], 200)
        return name or "Petri net"

    @property
    def nouns(self) -> Nouns:
        return nouns(self.net)

    @property
    def sizes(self) -> list[str]:
        places, transitions, *tokens = sizes(self.net).split(", ")
        return [places, transitions, counted(self.net.arc_count, "arc"), *tokens]

    @property
    def caveats(self) -> list[str]:
        net = self.net
        notes = [net.reading and f"Read as {net.reading}", net.why_no_marking]
        notes += [f"Only a selection is shown. {side.headline}" for side in self.sides if side.is_selection]
        if net.unfolded:
            notes.append("The sizes and the results are those of the coloured net's unfolding")
        if net.omitted:
            notes.append(f"The results are for the net without its {', '.join(net.omitted)}")
        return [printable(f"{note[0].upper()}{note[1:]}.") for note in notes if note]

    @cached_property
    def played(self) -> Net:
        """The net in which the traces run. It has a transition for each direction of a reaction."""
        return token_game(self.net)

    @cached_property
    def sides(self) -> list[SidePart]:
        found = self.invariants.sides if self.invariants is not None else ()
        return [SidePart(self.net, side, self.room) for side in found]

    @cached_property
    def verdicts(self) -> list[VerdictPart]:
        """In the order asked. Where there are too many, those that hold are the first to go."""
        results = () if self.results is None else self.results.results
        urgency = sorted(range(len(results)), key=lambda index: _URGENCY.index(results[index].verdict))
        kept = [results[index] for index in sorted(urgency[:_MOST_VERDICTS])]
        runs = sum(bool(result.trace or result.loop) for result in kept)
        most_steps = min(_MOST_STEPS_OF_A_RUN, self.room.steps // max(1, runs))
        return [VerdictPart.of(self.played, result, most_steps) for result in kept]

    @property
    def answers(self) -> Counter[str]:
        return Counter(() if self.results is None else map(answer_of, self.results))

    @property
    def tally(self) -> str:
        """Such as "3 hold, 1 fails"."""
        forms = ("holds", "hold"), ("fails", "fail"), ("unknown", "unknown"), ("value", "values")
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
        if not self.place_bounds or self.net.why_no_marking:
            return None
        return tables.bounds_table(self.net, self.place_bounds, self.room, self.drawn)

    @property
    def bounds_title(self) -> str:
        return f"{self.nouns.place.one.capitalize()} bounds"

    @property
    def bounds_summary(self) -> str:
        known = [bound for bound in self.place_bounds or () if bound is not None]
        places = self.nouns.place.counted(len(self.net.places))
        largest = f", the largest being {rounded(max(known), 30)}" if known else ""
        return (
            f"A bound is proved for {len(known):,} of {places}{largest}. "
            f"It need not be reached, and a {self.nouns.place.one} without one may still be bounded."
        )

    @cached_property
    def incidence(self) -> Table | None:
        """Left out where the verdicts alone were asked for."""
        verdicts_alone = self.results is not None and self.invariants is None
        if verdicts_alone or not (self.net.places and self.net.transitions):
            return None
        return tables.incidence_table(self.net, self.room, self.drawn)

    @property
    def incidence_title(self) -> str:
        return "Incidence matrix" if self.net.reactions is None else "Stoichiometric matrix"

    @property
    def incidence_summary(self) -> str:
        if self.net.reactions is None:
            return "How each transition changes the tokens of each place."
        return "How much of each species a reaction makes or uses up when it runs forward."
