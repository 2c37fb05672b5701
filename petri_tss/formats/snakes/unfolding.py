"""Finds the token values and the bindings that a coloured net needs."""

from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from petri_tss.errors import UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.snakes.rules import Binding, Firing, Rule, Token, match

_LARGEST_VALUE = 10_000


@dataclass
class Unfolding:
    """Dictionaries serve as ordered sets, so that every run gives the same net."""

    values: dict[str, dict[Any, None]]
    firings: dict[Rule, dict[tuple[tuple[str, Any], ...], Firing]] = field(default_factory=dict)
    size: Counter[str] = field(default_factory=Counter)

    def add_values(self, tokens: Iterable[Token]) -> list[Token]:
        """Returns those that are new."""
        new = [(place, value) for place, value in tokens if value not in self.values[place]]
        for place, value in new:
            if _room(value, _LARGEST_VALUE) < 0:
                raise UnsupportedError(f"the values in place {place!r} grow without limit")
            self.values[place][value] = None
            self._count("places")
        return new

    def add_firing(self, rule: Rule, binding: Binding, firing: Firing) -> list[Token]:
        """Returns the new values that it gives."""
        known, key = self.firings.setdefault(rule, {}), tuple(sorted(binding.items()))
        if key in known:
            return []
        known[key] = firing
        self._count("transitions")
        return self.add_values(firing.outputs)

    def _count(self, what: str) -> None:
        self.size[what] += 1
        if self.size[what] > limits.MAX_UNFOLDING:
            raise limits.too_many(what)


def by_closure(places: list[str], marking: Counter[Token], rules: list[Rule]) -> Unfolding:
    """Pretends that no token is ever used up. That finds all that can occur, even in an unbounded net."""
    result = Unfolding({place: {} for place in places})
    readers: dict[str, list[tuple[Rule, Any]]] = {place: [] for place in places}
    for rule in rules:
        for place, label in rule.patterns:
            readers[place].append((rule, label))
    waiting = deque(result.add_values(marking))

    def try_binding(rule: Rule, binding: Binding) -> None:
        if (firing := rule.firing(binding)) is not None:
            waiting.extend(result.add_firing(rule, binding, firing))

    for rule in rules:
        if not rule.patterns:
            try_binding(rule, {})
    seen: dict[str, dict[Any, None]] = {place: {} for place in places}
    while waiting:
        place, value = waiting.popleft()
        seen[place][value] = None
        for rule, label in readers[place]:
            if (start := match(label, value, {})) is not None:
                for binding in rule.bindings(seen, start=start):
                    try_binding(rule, binding)
    return result


def by_search(places: list[str], marking: Counter[Token], rules: list[Rule]) -> Unfolding:
    """Visits every reachable marking. That also ends where only scarce tokens keep the values finite."""
    result = Unfolding({place: {} for place in places})
    result.add_values(marking)
    seen, waiting = {frozenset(marking.items())}, deque([marking])
    while waiting:
        marking = waiting.popleft()
        held: dict[str, dict[Any, None]] = {place: {} for place in places}
        for place, value in marking:
            held[place][value] = None
        for rule in rules:
            if any(marking[token] >= count for token, count in rule.inhibitors(held)):
                continue
            for binding in rule.bindings(held):
                firing = rule.firing(binding) if rule.needs(binding) <= marking else None
                if firing is not None:
                    result.add_firing(rule, binding, firing)
                    kept = {
                        token: n
                        for token, n in (marking - firing.inputs).items()
                        if token[0] not in rule.flushed
                    }
                    after = Counter(kept) + firing.outputs
                    if (key := frozenset(after.items())) not in seen:
                        seen.add(key)
                        waiting.append(after)
    return result


def _room(value: Any, room: int) -> int:
    """What is left of `room` after a value's digits, characters and items. Squaring soon fills a machine."""
    if isinstance(value, tuple | frozenset):
        room -= _LARGEST_VALUE // limits.MAX_DEPTH
        for item in value:
            if room >= 0:
                room = _room(item, room)
        return room
    if isinstance(value, int):
        return room - 1 - value.bit_length()
    return room - 1 - (len(value) if isinstance(value, str | bytes) else 0)
