"""Reads saved evidence, and trusts none of its shape."""

from collections.abc import Mapping
from typing import Any, TypeVar

from petri_tss.net.model import Net
from petri_tss.properties.conditions import AtLeast, negated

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


def read_node(name: object, index: Mapping[str, int]) -> int:
    if not isinstance(name, str) or name not in index:
        raise Rejected(f"the net has no such node as the id {name!r}")
    return index[name]


def read_run(net: Net, ids: object) -> list[int]:
    return [read_node(name, net.transition_index) for name in typed(ids, list, "a run")]


def read_weights(weights: object, index: Mapping[str, int]) -> dict[int, int]:
    named = typed(weights, dict, "a list of weights")
    read = {read_node(name, index): typed(weight, int, "a weight") for name, weight in named.items()}
    require(all(read.values()), "a weight is zero")
    return read


def read_marking(net: Net, tokens: object) -> dict[int, int]:
    marking = read_weights(tokens, net.place_index)
    require(all(count > 0 for count in marking.values()), "a marking has a negative count")
    return marking


def read_inequality(net: Net, data: Data) -> AtLeast:
    terms = tuple(sorted(read_weights(data.get("weights"), net.place_index).items()))
    require(("at_most" in data) != ("at_least" in data), "an inequality needs exactly one bound")
    if "at_most" in data:
        return AtLeast(negated(terms), -entry(data, "at_most", int))
    return AtLeast(terms, entry(data, "at_least", int))
