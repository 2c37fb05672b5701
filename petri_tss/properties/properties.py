"""A property with its names resolved."""

from dataclasses import dataclass
from typing import Literal

from petri_tss.properties.conditions import TRUE
from petri_tss.properties.formulas import Event, Formula
from petri_tss.properties.temporal import Ltl
from petri_tss.tss.matrix import SparseVector

Kind = Literal[
    "always followed by",
    "never twice without",
    "leads to",
    "inevitably followed by",
    "precedes",
    "alternates with",
    "live",
    "quasi-live",
    "deadlock-free",
    "reversible",
    "safe",
    "bounded",
    "bounded by",
    "conservative",
    "consistent",
    "always",
    "always reachable",
    "never",
    "reachable",
    "mutex",
    "bound of",
    "sound",
    "ltl",
]


@dataclass(frozen=True)
class Property:
    """`name` is the text as given, or a contest id, in which case `formula` is the text.

    `words` spell the `events`, or the sum `terms`, as they were typed, and `names` as they are drawn.
    `condition` describes the markings that the property is about: those it asks for, or those that would
    break it. `ambiguities` describe each word that is one node's id and another's label.
    `ltl` is what it says of runs, if it is a temporal formula or assumes fairness.
    """

    name: str
    kind: Kind
    events: tuple[Event, ...] = ()
    words: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    condition: Formula = TRUE
    terms: SparseVector = ()
    formula: str | None = None
    location: tuple[str, int] | None = None
    ambiguities: tuple[str, ...] = ()
    ltl: Ltl | None = None
