"""A SNAKES transition as a rule: the patterns that bind its variables, and what each binding does."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from petri_tss.errors import UnsupportedError
from petri_tss.formats.snakes.library import Taken, snakes

Binding = dict[str, Any]
Token = tuple[str, Any]
"""A place's name and a value."""
Values = Mapping[str, Collection[Any]]
"""The values that each place may hold."""
Pattern = tuple[str, Any]
"""A place's name, and a label that stands for one token."""


@dataclass(frozen=True)
class Firing:
    inputs: Counter[Token]
    reads: Counter[Token]
    outputs: Counter[Token]


class Rule:
    """`step` is called for every match that is tried, and may raise to end the work."""

    def __init__(self, transition: Any, step: Callable[[], None]) -> None:
        self.name = transition.name
        self._transition = transition
        self._step = step
        self._inputs: list[Pattern] = []
        self._tests: list[list[Pattern]] = []
        self._inhibitors: list[tuple[list[Pattern], Any]] = []
        flush_variables = {}
        for place, label in transition.input():
            parts = _parts(label)
            for part in parts:
                if isinstance(part, snakes.Flush):
                    if not all(other is part or isinstance(other, snakes.Test) for other in parts):
                        raise self._unsupported(place.name, "takes tokens beside a flush")
                    flush_variables[place.name] = part.vars()[0]
                else:
                    self._add_input(place.name, part)
        self.flushed = list(flush_variables)
        distinct = {
            (place, id(label)): (place, label)
            for group in (self._inputs, *self._tests)
            for place, label in group
        }
        self.patterns = list(distinct.values())
        self._check_unused(flush_variables)

    def bindings(
        self, values: Values, patterns: list[Pattern] | None = None, start: Binding | None = None
    ) -> Iterator[Binding]:
        """The ways to extend `start` so that each pattern is one of its place's values."""
        patterns = self.patterns if patterns is None else patterns
        stack = [(0, start or {})]
        while stack:
            done, binding = stack.pop()
            if done == len(patterns):
                yield binding
                continue
            place, label = patterns[done]
            candidates = values[place]
            if all(name in binding for name in label.vars()):
                value = _value(label, binding)
                candidates = [value] if value in candidates else []
            matches = []
            for value in candidates:
                self._step()
                if (extended := match(label, value, binding)) is not None:
                    matches.append((done + 1, extended))
            stack += reversed(matches)

    def firing(self, binding: Binding) -> Firing | None:
        """None if the guard or an output place's type forbids the binding."""
        self._step()
        substitution = snakes.Substitution(binding)
        if not self._transition.guard(substitution):
            return None
        outputs: Counter[Token] = Counter()
        try:
            for place, label in self._transition.output():
                place.check(token.value for token in snakes.iterate(label.bind(substitution)))
                outputs.update((place.name, value) for value in label.flow(substitution))
        except (ValueError, snakes.DomainError):  # SNAKES takes these to mean "not enabled"
            return None
        return Firing(_tokens(self._inputs, binding), self._reads(binding), outputs)

    def needs(self, binding: Binding) -> Counter[Token]:
        return _tokens(self._inputs, binding) | self._reads(binding)

    def inhibitors(self, values: Values) -> Iterator[tuple[Token, int]]:
        """The counts that disable the transition. As in SNAKES, an inhibitor's variables are its own."""
        for patterns, condition in self._inhibitors:
            for binding in self.bindings(values, patterns):
                if condition(snakes.Substitution(binding)):
                    tokens = _tokens(patterns, binding)
                    if len(tokens) > 1:
                        raise self._unsupported(patterns[0][0], "is inhibited by several values together")
                    yield from tokens.items()

    def _reads(self, binding: Binding) -> Counter[Token]:
        reads: Counter[Token] = Counter()
        for test in self._tests:
            reads |= _tokens(test, binding)
        return reads

    def _add_input(self, place: str, label: Any) -> None:
        if isinstance(label, snakes.Inhibitor):
            self._inhibitors.append((self._patterns(place, label._annotation), label._condition))
        elif isinstance(label, Taken):
            self._inputs += self._patterns(place, label._annotation)
        elif isinstance(label, snakes.Test):
            self._tests.append(self._patterns(place, label._annotation))
        else:
            self._inputs += self._patterns(place, label)

    def _patterns(self, place: str, label: Any) -> list[Pattern]:
        self._step()
        parts = _parts(label)
        if not all(map(_is_pattern, parts)):
            raise self._unsupported(place, f"has the label {label!r}")
        return [(place, part) for part in parts]

    def _check_unused(self, flush_variables: dict[str, str]) -> None:
        if not flush_variables:
            return
        labels = [label for _, label in (*self._transition.output(), *self.patterns)]
        uses = Counter(name for label in (self._transition.guard, *labels) for name in label.vars())
        uses.update(flush_variables.values())
        for place, name in flush_variables.items():
            if uses[name] > 1:
                outputs = [other.name for other, label in self._transition.output() if name in label.vars()]
                arc = (
                    f"the arc from {self.name!r} to {outputs[0]!r}"
                    if outputs
                    else f"transition {self.name!r}"
                )
                raise UnsupportedError(
                    f"{arc} depends on the marking, which is not supported: "
                    f"it uses {name}, the tokens that the arc from {place!r} flushes"
                )

    def _unsupported(self, place: str, fault: str) -> UnsupportedError:
        return UnsupportedError(f"the arc from {place!r} to {self.name!r} {fault}, which is not supported")


def match(label: Any, value: Any, binding: Binding) -> Binding | None:
    """`binding`, extended so that `label` stands for `value`."""
    if isinstance(label, snakes.Value):
        return binding if label.value == value else None
    if isinstance(label, snakes.Variable):
        if label.name not in binding:
            return {**binding, label.name: value}
        return binding if binding[label.name] == value else None
    if not isinstance(value, tuple) or len(value) != len(label):
        return None
    for part, item in zip(label, value, strict=True):
        if (extended := match(part, item, binding)) is None:
            return None
        binding = extended
    return binding


def _value(label: Any, binding: Binding) -> Any:
    return label.bind(binding).value


def _tokens(patterns: list[Pattern], binding: Binding) -> Counter[Token]:
    return Counter((place, _value(label, binding)) for place, label in patterns)


def _parts(label: Any) -> list[Any]:
    if isinstance(label, snakes.MultiArc) and not isinstance(label, snakes.Tuple):
        return [part for component in label for part in _parts(component)]
    return [label]


def _is_pattern(label: Any) -> bool:
    if isinstance(label, snakes.Tuple):
        return all(map(_is_pattern, label))
    return isinstance(label, snakes.Value | snakes.Variable)
