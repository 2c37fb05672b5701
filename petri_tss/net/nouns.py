"""What the field that a net comes from calls its parts."""

from typing import NamedTuple

from petri_tss.net.model import Net
from petri_tss.wording import counted


class Noun(NamedTuple):
    one: str
    many: str

    def counted(self, number: int) -> str:
        return counted(number, self.one, self.many)

    @property
    def title(self) -> str:
        """The plural, to start a line with."""
        return self.many[0].upper() + self.many[1:]


class Nouns(NamedTuple):
    net: Noun
    place: Noun
    transition: Noun
    p_invariant: Noun
    t_invariant: Noun

    def node(self, side: str) -> Noun:
        return self.place if side == "p" else self.transition

    def invariant(self, side: str) -> Noun:
        return self.p_invariant if side == "p" else self.t_invariant


_PETRI = Nouns(
    Noun("net", "nets"),
    Noun("place", "places"),
    Noun("transition", "transitions"),
    Noun("P-invariant", "P-invariants"),
    Noun("T-invariant", "T-invariants"),
)
_BIOCHEMISTRY = Nouns(
    Noun("network", "networks"),
    Noun("species", "species"),
    Noun("reaction", "reactions"),
    Noun("conservation relation", "conservation relations"),
    Noun("flux mode", "flux modes"),
)


def nouns(net: Net) -> Nouns:
    """Species, reactions and flux modes for a biochemical network; else the words of Petri nets."""
    return _PETRI if net.reactions is None else _BIOCHEMISTRY


def sizes(net: Net) -> str:
    """Such as "7 places, 11 transitions, 2 tokens". Tokens are left out where there is no marking."""
    words = nouns(net)
    parts = [words.place.counted(len(net.places)), words.transition.counted(len(net.transitions))]
    if net.reactions is not None and (reversible := net.reactions.directions.count("both")):
        parts[1] += f" ({reversible:,} reversible)"
    if net.why_no_marking is None:
        parts.append(counted(sum(net.marking), "token"))
    return ", ".join(parts)
