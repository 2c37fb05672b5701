"""Names that must differ from one another."""

from collections import Counter
from collections.abc import Iterable


class Names:
    """Hands out names that are not among those `taken` or handed out before.

    >>> names = Names(["a"])
    >>> names.fresh("a"), names.fresh("a"), names.fresh("b")
    ('a_2', 'a_3', 'b')
    """

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._clashes: Counter[str] = Counter()

    def fresh(self, wanted: str) -> str:
        name = wanted
        while name in self._taken:
            self._clashes[wanted] += 1
            name = f"{wanted}_{self._clashes[wanted] + 1}"
        self._taken.add(name)
        return name
