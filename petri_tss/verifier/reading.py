"""Reads saved evidence, and trusts none of its shape."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from petri_tss.budget import Budget
from petri_tss.checker.system import System
from petri_tss.properties.conditions import AtLeast, Condition
from petri_tss.tss.matrix import SparseVector

Data = Mapping[str, Any]
Value = TypeVar("Value")


class Rejected(Exception):
    """The evidence does not show what it should. The message says why."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def typed(value: object, kind: type[Value], what: str) -> Value:
    if not isinstance(value, kind) or isinstance(value, bool):
        raise Rejected(f"{what} is missing or malformed")
    return value


def entry(data: Data, key: str, kind: type[Value]) -> Value:
    return typed(data.get(key), kind, f"its {key!r}")


def entries(data: Data, key: str) -> list[Data]:
    return [typed(item, dict, f"an item of its {key!r}") for item in entry(data, key, list)]


def indexed(weights: Data, index: Mapping[str, int], noun: str) -> SparseVector:
    for name in weights:
        require(name in index, f"the net has no {noun} {name!r}")
    pairs = sorted((index[name], typed(weight, int, "a weight")) for name, weight in weights.items())
    require(all(weight for _, weight in pairs), "a weight is zero")
    return tuple(pairs)


class FullSearch(NamedTuple):
    """The claim that a system has so many reachable markings, and that none meets the condition."""

    system: System
    condition: Condition
    markings: int


@dataclass(frozen=True)
class Repeats:
    """The `steps` of one result that run again. Its `searches` are put off, so that results can share one."""

    steps: list[str] = field(default_factory=list)
    searches: list[FullSearch] = field(default_factory=list)


@dataclass(frozen=True)
class Audit:
    """The system that evidence is checked against."""

    system: System
    budget: Budget
    repeats: Repeats

    def starting_at(self, marking: list[int]) -> "Audit":
        return replace(self, system=self.system.starting_at(marking))

    @cached_property
    def _places(self) -> dict[str, int]:
        return {place: p for p, place in enumerate(self.system.places.ids)}

    @cached_property
    def _rules(self) -> dict[str, int]:
        return {transition: t for t, transition in enumerate(self.system.transitions.ids)}

    def weights(self, weights: object) -> SparseVector:
        return indexed(typed(weights, dict, "a list of weights"), self._places, "place")

    def marking(self, tokens: object) -> SparseVector:
        marking = self.weights(tokens)
        require(all(count > 0 for _, count in marking), "a marking has a negative count")
        return marking

    def inequality(self, data: Data) -> AtLeast:
        terms = self.weights(data.get("weights"))
        require(("at_most" in data) != ("at_least" in data), "an inequality needs exactly one bound")
        if "at_most" in data:
            return AtLeast(tuple((p, -weight) for p, weight in terms), -entry(data, "at_most", int))
        return AtLeast(terms, entry(data, "at_least", int))

    def rules(self, ids: object) -> list[int]:
        names = [typed(name, str, "a step") for name in typed(ids, list, "a run")]
        for name in set(names) - self._rules.keys():
            raise Rejected(f"the net has no transition {name!r}")
        return [self._rules[name] for name in names]
