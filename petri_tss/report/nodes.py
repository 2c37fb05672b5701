"""Places and transitions as one kind of thing, and how their names and numbers are shown."""

from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from petri_tss.invariants.results import Side
from petri_tss.net.model import Net
from petri_tss.net.nouns import nouns
from petri_tss.wording import printable

LONGEST_NAME = 120


class Node(NamedTuple):
    side: Side
    number: int

    @property
    def key(self) -> str:
        """Stands for the node in markup, where a name from the file would need escaping."""
        return f"{self.side}{self.number}"

    def name(self, net: Net, longest: int = LONGEST_NAME) -> str:
        names = net.place_names if self.side == "p" else net.transition_names
        return clipped(names[self.number], longest)

    def description(self, net: Net) -> str:
        """The name, and the id where that is another word."""
        name, id = self.name(net), clipped((net.places if self.side == "p" else net.transitions)[self.number])
        return f"{nouns(net).node(self.side).one} {name}" + ("" if id == name else f", with the id {id}")

    def drawn(self, net: Net) -> "Node":
        """The node of `drawing(net)` that stands for this one."""
        if net.folding is None:
            return self
        origins = net.folding.place_origins if self.side == "p" else net.folding.transition_origins
        return Node(self.side, origins[self.number])


def drawing(net: Net) -> Net:
    """The net as its author drew it: a coloured net is folded."""
    return net if net.folding is None else net.folding.net


def place(number: int) -> Node:
    return Node("p", number)


def transition(number: int) -> Node:
    return Node("t", number)


def node_count(net: Net, side: Side) -> int:
    return len(net.places if side == "p" else net.transitions)


def node_with_id(net: Net, side: Side, node_id: str) -> Node:
    return Node(side, (net.place_index if side == "p" else net.transition_index)[node_id])


def clipped(text: str, longest: int = LONGEST_NAME) -> str:
    """Printable text of limited length. The middle goes, since generated names differ at their ends.

    >>> clipped("philosopher_thinks_12", 12)
    'philos…ks_12'
    """
    text = printable(text if len(text) <= 2 * longest else text[:longest] + text[-longest:])
    if len(text) <= longest:
        return text
    return f"{text[: longest // 2]}…{text[len(text) - (longest - 1) // 2 :]}"


def stoichiometry(net: Net, place: int, weight: int, most_digits: int) -> str:
    """An arc's weight in the model's own units: as a decimal if that is exact, and else as a fraction."""
    value = Fraction(weight, net.reactions.scales[place] if net.reactions else 1)
    if value.denominator == 1:
        return rounded(value.numerator, most_digits)
    decimal = Context(prec=most_digits).divide(value.numerator, value.denominator)
    if Fraction(decimal) == value:
        return f"{decimal:g}"
    return str(value) if max(abs(value.numerator), value.denominator) < 10**most_digits else f"≈{decimal:g}"


def rounded(number: int, most_digits: int) -> str:
    """The number itself, or if it is longer its leading digits and exponent.

    >>> rounded(1234, 4), rounded(123456, 4)
    ('1234', '1.2e5')
    """
    if abs(number) < 10**most_digits:
        return str(number)
    return f"{Decimal(number):.1e}".replace("+", "")
