"""Ids and drawn names: what to show for a node, and which nodes a word stands for.

An editor keeps a node's id when the node is renamed, so one node's id is often another's drawn name.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Literal, cast

from petri_tss.errors import InputError

Reading = Literal["id", "label"]
_LONGEST_NAME = 80


def reading_of(names: str | None) -> Reading | None:
    """Checks the value of `--names`."""
    if names not in (None, "id", "label"):
        raise InputError(f"--names takes id or label, not {names!r}")
    return cast(Reading | None, names)


def drawn_names(ids: Sequence[str], labels: Mapping[int, str]) -> list[str]:
    """What the drawing has beside each node: its label on one line, or else its id."""
    names = list(ids)
    for index, label in labels.items():
        names[index] = " ".join(label.split()) or ids[index]
    return names


def shown_names(ids: Sequence[str], labels: Mapping[int, str], drawn: Collection[str]) -> tuple[str, ...]:
    """The drawn names, made distinct. `drawn` holds those of both sides of the net.

    Nodes that are drawn alike get their id as well, or a number if that id is some node's drawn name.

    >>> shown_names(["t1", "t2", "t3"], {0: "pay", 1: "pay", 2: "t1"}, {"pay", "t1"})
    ('pay (1)', 'pay (t2)', 't1')
    """
    names = drawn_names(ids, labels)
    for index in labels:
        name = names[index]
        if ids[index].startswith(f"{name}(") and ids[index] not in drawn:
            names[index] = ids[index]  # a binding, such as take(x=2), says more than its label
        elif len(name) > _LONGEST_NAME:
            names[index] = f"{name[: _LONGEST_NAME // 2]}…{name[-_LONGEST_NAME // 2 :]}"
    uses, taken = Counter(names), set(names)
    numbers: Counter[str] = Counter()
    for index, name in enumerate(names):
        if uses[name] == 1:
            continue
        shown = name if ids[index] in drawn else f"{name} ({ids[index]})"
        while shown in taken or shown in drawn:
            numbers[name] += 1
            shown = f"{name} ({numbers[name]})"
        names[index] = shown
        taken.add(shown)
    return tuple(names)


class NodeNames:
    """The words for the nodes on one side of a net.

    A word is an id, a drawn name (perhaps of several nodes), a name as we show it, or one of the `groups`:
    the name of a coloured node, which stands for all that it unfolds to.
    """

    def __init__(
        self,
        noun: str,
        index: Mapping[str, int],
        labels: Mapping[int, str],
        shown: Sequence[str],
        groups: "tuple[NodeNames, Sequence[Sequence[int]]] | None" = None,
    ) -> None:
        self.noun = noun
        self._index = index
        self._shown = shown
        self._groups = groups
        self._by_label: dict[str, list[int]] = {}
        for node, label in sorted(labels.items()):
            for word in {label, " ".join(label.split()), shown[node]} - {""}:
                self._by_label.setdefault(word, []).append(node)
        for word in [word for word in self._by_label if word in index]:
            node = index[word]
            if not labels.get(node, "").strip() and shown[node] != word:  # it is drawn under its id
                self._by_label[word] = sorted([*self._by_label[word], node])
                self._by_label[shown[node]] = [node]

    def nodes(self, word: str, reading: Reading) -> tuple[int, ...]:
        """The nodes that `word` names. `reading` matters only if it is both an id and a label."""
        if word in self._index and (reading == "id" or word not in self._by_label):
            return (self._index[word],)
        if word in self._by_label:
            return tuple(self._by_label[word])
        if self._groups is None:
            return ()
        folded, members = self._groups
        return tuple(node for group in folded.nodes(word, reading) for node in members[group])

    def is_group(self, word: str) -> bool:
        """Whether `word` names a coloured node as a whole. It may unfold to no node at all."""
        plain = word in self._index or word in self._by_label
        return not plain and self._groups is not None and word in self._groups[0]

    def ambiguity(self, word: str) -> str | None:
        """Says which nodes the two readings of `word` are, or None if they are the same."""
        if self._groups is not None and self.is_group(word):
            return self._groups[0].ambiguity(word)
        by_id, by_label = self.nodes(word, "id"), self.nodes(word, "label")
        if by_id == by_label:
            return None
        ids = list(self._index)
        others = ", ".join(repr(ids[node]) for node in by_label if node not in by_id)
        return (
            f"{word!r} is the id of the {self.noun} drawn as {self._shown[by_id[0]]!r}, "
            f"and the label of the {self.noun} with the id {others}"
        )

    def words(self) -> list[str]:
        return [*self._by_label, *(self._groups[0].words() if self._groups else ()), *self._index]

    def __contains__(self, word: str) -> bool:
        return word in self._index or word in self._by_label or self.is_group(word)
