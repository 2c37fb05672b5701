"""What a report says about the P- or the T-invariants."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from petri_tss.errors import LimitReached
from petri_tss.invariants.forms import Forms, group_by_form
from petri_tss.invariants.results import InvariantSet
from petri_tss.net.model import Net
from petri_tss.net.nouns import Noun, nouns
from petri_tss.report.nodes import LONGEST_NAME, Node, clipped, node_count, node_with_id, rounded
from petri_tss.report.page import similar, tables
from petri_tss.report.page.tables import LONGEST_SENTENCE, Listed, Room, Table
from petri_tss.report.text import invariants as invariants_text
from petri_tss.report.text.forms import forms_heading
from petri_tss.wording import listed

_MOST_DIGITS_AT_A_GLANCE = 12
_CHARACTERS_AT_A_GLANCE = 200
_MOST_DIGITS = 20_000


@dataclass(frozen=True)
class SidePart:
    """The P- or the T-invariants."""

    net: Net
    found: InvariantSet
    room: Room

    @property
    def noun(self) -> Noun:
        return nouns(self.net).invariant(self.found.side)

    @property
    def node_noun(self) -> Noun:
        return nouns(self.net).node(self.found.side)

    @property
    def title(self) -> str:
        return self.noun.title

    @property
    def total(self) -> int:
        """The number of nodes on this side."""
        return node_count(self.net, self.found.side)

    @cached_property
    def rows(self) -> list[Listed]:
        return tables.listed_invariants(self.net, self.found, self.room)

    @cached_property
    def vectors(self) -> list[dict[Node, int]]:
        return [row.vector for row in self.rows]

    @cached_property
    def equations(self) -> Table:
        return tables.equations_table(self.net, self.found, self.rows, self.room)

    @cached_property
    def _grouping(self) -> Forms | None:
        return group_by_form(self.net, self.found)

    @cached_property
    def forms(self) -> Table | None:
        if self._grouping is None:
            return None
        return tables.forms_table(self.net, self.found, self._grouping.forms, self.room)

    @property
    def forms_heading(self) -> str | None:
        return None if self._grouping is None else forms_heading(self._grouping, self.found)

    @cached_property
    def shared(self) -> tuple[str, str] | None:
        """What the rows have in common, if they leave it out: a title and the sum."""
        terms = similar.shared_terms([row.terms for row in self.rows], self.room.characters_in_a_row)
        if not terms:
            return None
        title = f"{similar.SHARED} stands for the {self.node_noun.counted(len(terms))} in every row"
        return title, similar.shortened(terms, self.room.characters // 4)

    @cached_property
    def matrix(self) -> Table | None:
        return tables.weights_table(self.net, self.found.side, self.vectors, self.room)

    @property
    def _uses(self) -> Mapping[str, int]:
        return (self.found.participation if self.found.count else None) or {}

    def _some_names(self, ids: Sequence[str], characters: int, longest: int) -> str:
        """As many as fit, and the number of the others."""
        nodes = (node_with_id(self.net, self.found.side, id) for id in ids[:characters])
        names = [node.name(self.net, longest) for node in nodes]
        return listed([*names, *ids[characters:]], _fitting(names, characters))

    @cached_property
    def participation(self) -> Table | None:
        return tables.participation_table(self.net, self.found, self._uses, self.room) if self._uses else None

    @property
    def essential(self) -> str:
        """A sentence that names the nodes which all the invariants have, if there are any."""
        ids = [id for id, uses in self._uses.items() if uses == self.found.count != 1]
        if not ids:
            return ""
        return f"In every {self.noun.one}: {self._some_names(ids, _CHARACTERS_AT_A_GLANCE, LONGEST_NAME)}."

    def too_wide(self, *, whole: bool) -> str | None:
        """Why no matrix is shown, in a format that shows only a `whole` one, or that shows any."""
        shown = self.matrix and not (whole and self.matrix.omission)
        return None if shown or not self.vectors else "Their matrix is too large to show."

    @property
    def uncovered(self) -> Sequence[str] | None:
        return self.found.uncovered

    @property
    def count(self) -> str:
        """The number of invariants, short enough for a heading."""
        number = self.found.count
        if number is None:
            return f"at least {self.found.listed:,}" if self.found.listed else "unknown"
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
        noun = self.node_noun
        if self.uncovered is None:
            return f"The cover of the {noun.many} is not known."
        if self._are_modes and not self.uncovered:
            return "No reaction is blocked."
        if self._are_modes:
            return f"{self.total - len(self.uncovered):,} of {noun.counted(self.total)} can carry flux."
        if not self.uncovered:
            return f"Every {noun.one} is covered."
        if len(self.uncovered) == self.total:
            return f"No {noun.one} is covered."
        return f"{self.total - len(self.uncovered):,} of {noun.counted(self.total)} covered."

    @property
    def _are_modes(self) -> bool:
        return invariants_text.are_modes(self.net, self.found)

    @property
    def uncovered_title(self) -> str:
        return "Blocked" if self._are_modes else "Not covered"

    def uncovered_names(self, characters: int = LONGEST_SENTENCE) -> str:
        """As many as fit; none where all the nodes would have to be named."""
        if not self.uncovered or len(self.uncovered) == self.total:
            return ""
        return self._some_names(self.uncovered, characters, characters)

    @property
    def headline(self) -> str:
        return clipped(invariants_text.headline(self.net, self.found), LONGEST_SENTENCE)

    @property
    def is_selection(self) -> bool:
        return bool(self.found.containing or self.found.containing_any or self.found.without)

    @property
    def meaning(self) -> str:
        found = self.found
        _cover, *sentences = invariants_text.meaning(self.net, found)
        if found.count == 0:
            sentences = []
        elif found.side == "p" and found.basis != "generators" and self.net.reactions is None:
            sentences.insert(0, "No firing changes these weighted sums of tokens.")
        if found.basis != "support":
            sentences.insert(0, f"{self.headline}.")
        if found.question == "covering" or not found.proved:  # `sample` tells of the proved shortest
            sentences += [f"{line.rstrip(':.')}." for line in invariants_text.choice(self.net, found)]
        return " ".join(sentences)

    @cached_property
    def _whole_factored(self) -> Sequence[str]:
        net = self.net
        return self.found.factored_as(net.place_names if self.found.side == "p" else net.transition_names)

    @cached_property
    def factored(self) -> list[str]:
        lines, room = self._whole_factored, self.room.characters // 4
        return [clipped(line, room) for line in lines[: _fitting(lines, room)]]

    @property
    def sample(self) -> str | None:
        """Says so if the table lists only some."""
        found, shown = self.found, len(self.rows)
        if shown >= (found.count or found.listed):
            return None
        which = "the shortest " if found.question == "shortest" and found.proved else ""
        return f"The table lists {which}{shown:,} of {self.count} {self.noun.many}."

    @property
    def omissions(self) -> list[str]:
        found = self.found
        notes: list[str | None] = []
        if found.count is None:
            why = LimitReached(found.stopped_by or "time")
            notes.append(f"The {self.noun.many} are partial: {why}. Each one listed is a true one.")
        notes.append(self.forms.omission if self.forms else self.sample)
        if list(self._whole_factored) != self.factored:
            notes.append(f"The factored form of the {self.noun.many} is cut short.")
        return [note for note in notes if note]


def _fitting(texts: Sequence[str], characters: int) -> int:
    """How many of the texts fit, with a separator after each; one at least."""
    return bisect_right(list(accumulate(len(text) + 2 for text in texts)), characters) or 1
