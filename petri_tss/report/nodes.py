"""Places and transitions as one kind of thing, and how their names and numbers are shown."""

from decimal import Decimal
from typing import NamedTuple

from petri_tss.invariants.results import Side
from petri_tss.net.model import Net
from petri_tss.wording import printable

_LONGEST_NAME = 80
NOUNS = {"p": "place", "t": "transition"}


class Node(NamedTuple):
    side: Side
    number: int

    @property
    def key(self) -> str:
        """Stands for the node in markup, where a name from the file would need escaping."""
        return f"{self.side}{self.number}"

    def name(self, net: Net, longest: int = _LONGEST_NAME) -> str:
        names = net.place_names if self.side == "p" else net.transition_names
        return clipped(names[self.number], longest)

    @property
    def noun(self) -> str:
        return NOUNS[self.side]

    def description(self, net: Net) -> str:
        """The id and the label, of which the name shows only one."""
        ids, labels = (
            (net.places, net.place_labels) if self.side == "p" else (net.transitions, net.transition_labels)
        )
        words = dict.fromkeys(word for word in (ids[self.number], labels.get(self.number)) if word)
        return f"{self.noun} {': '.join(clipped(word, 2 * _LONGEST_NAME) for word in words)}"


def place(number: int) -> Node:
    return Node("p", number)


def transition(number: int) -> Node:
    return Node("t", number)


def node_count(net: Net, side: Side) -> int:
    return len(net.places if side == "p" else net.transitions)


def node_with_id(net: Net, side: Side, node_id: str) -> Node:
    return Node(side, (net.place_index if side == "p" else net.transition_index)[node_id])


def clipped(text: str, longest: int = _LONGEST_NAME) -> str:
    """Printable text of limited length. The middle goes, since generated names differ at their ends.

    >>> clipped("philosopher_thinks_12", 12)
    'philos…ks_12'
    """
    text = printable(text if len(text) <= 2 * longest else text[:longest] + text[-longest:])
    if len(text) <= longest:
        return text
    return f"{text[: longest // 2]}…{text[len(text) - (longest - 1) // 2 :]}"


def rounded(number: int, most_digits: int) -> str:
    """The number itself, or if it is longer its leading digits and exponent.

    >>> rounded(1234, 4), rounded(123456, 4)
    ('1234', '1.2e5')
    """
    if abs(number) < 10**most_digits:
        return str(number)
    return f"{Decimal(number):.1e}".replace("+", "")
