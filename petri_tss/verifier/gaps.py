"""The claims that have no certificate. A search must close each: the verifier's own, or else the prover's."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.properties.conditions import FALSE, AtLeast, Condition
from petri_tss.properties.formulas import Event

GapKind = Literal["search", "stubborn search", "solver", "components", "siphons", "loops", "temporal"]


class Congruence(NamedTuple):
    terms: tuple[tuple[int, int], ...]
    remainder: int
    modulus: int


@dataclass(frozen=True, eq=False)
class Gap:
    """A claim about the markings that `net` reaches. `markings` is their number, where the evidence has it.

    "search", "stubborn search" and "solver": none meets the `condition`. The solver may use the facts in
    `inequalities` and `congruences`, which are confirmed, and take the `safe` places as Boolean.
    "components" and "siphons": the `events` are live. "loops": no cycle keeps the place `waiting` marked.
    "temporal": the `condition` stays reachable; or, for a `TemporalGap`, what that says.
    """

    kind: GapKind
    net: Net
    condition: Condition = FALSE
    markings: int = 0
    events: tuple[Event, ...] = ()
    waiting: int = 0
    inequalities: tuple[AtLeast, ...] = ()
    congruences: tuple[Congruence, ...] = ()
    safe: tuple[int, ...] = ()


Repeat = Callable[[Sequence[Gap], Budget], Iterable[tuple[Gap, str | None]]]
"""Runs the prover again. It yields each gap with what is wrong with it, or with None."""
