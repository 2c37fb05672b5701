"""What `check` returns."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from petri_tss.display import Displayable
from petri_tss.net.model import Net
from petri_tss.net.names import Reading
from petri_tss.net.token_game import token_game

Answer = Literal["holds", "fails", "unknown"]


@dataclass(frozen=True)
class Verdict(Displayable):
    """The answer for one property. It is true only if the property holds.

    `property` is the text as given, or the id from a contest file; `formula` is then its text.
    `trace` holds transition ids and fires from the initial marking; `loop` can follow it again and again.
    `value` answers a bound query: a number or "unbounded". `evidence` is what `verify` re-checks.
    `parts` are the verdicts that a compound property is made of. `location` is its file and line.
    `names` says how it was read, if a word of it is one node's id and another's label.
    """

    property: str
    verdict: Answer
    method: str
    reason: str
    trace: tuple[str, ...] | None = None
    loop: tuple[str, ...] | None = None
    value: int | str | None = None
    evidence: Mapping[str, Any] = field(default_factory=dict)
    parts: tuple["Verdict", ...] = ()
    formula: str | None = None
    location: tuple[str, int] | None = None
    names: Reading | None = None

    def __bool__(self) -> bool:
        return self.verdict == "holds"


@dataclass(frozen=True)
class Verdicts(Displayable):
    """The verdicts on one net, in the order asked. `source` is the net's file, or else its name.

    It is true only if there are verdicts and all hold.
    It can be iterated, and indexed by position or by property. If a limit stopped the loading, `loaded` is
    False, the net is empty and every verdict is unknown. `fingerprint` is the net's, if it is known already.
    """

    net: Net
    source: str
    results: tuple[Verdict, ...]
    loaded: bool = True
    fingerprint: str | None = field(default=None, compare=False, repr=False)

    @property
    def verdict(self) -> Answer:
        """All the verdicts in one word: a failure outweighs an unknown. With none, nothing is known."""
        return combined(result.verdict for result in self.results) if self.results else "unknown"

    def step_names(self, run: Iterable[str]) -> list[str]:
        """The drawn names of the steps of a trace or a loop."""
        return [self._game.transition_names[self._game.transition_index[step]] for step in run]

    @cached_property
    def _game(self) -> Net:
        return token_game(self.net)

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __iter__(self) -> Iterator[Verdict]:
        return iter(self.results)

    def __getitem__(self, key: int | str) -> Verdict:
        if isinstance(key, int):
            return self.results[key]
        return {result.property: result for result in self.results}[key]


def combined(answers: Iterable[Answer]) -> Answer:
    """The answer for a conjunction.

    >>> combined(["holds", "unknown"]), combined(["unknown", "fails"]), combined([])
    ('unknown', 'fails', 'holds')
    """
    present = set(answers)
    return "fails" if "fails" in present else "unknown" if "unknown" in present else "holds"
