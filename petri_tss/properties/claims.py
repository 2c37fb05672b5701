"""The questions in the checker's own form, for as long as the verifier reads them so."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from petri_tss.checker.system import Event, System
from petri_tss.invariants.results import Side
from petri_tss.net.model import Net
from petri_tss.properties import questions as q
from petri_tss.properties.conditions import Condition
from petri_tss.properties.monitors import Monitored
from petri_tss.properties.properties import Property
from petri_tss.tss.matrix import SparseVector


@dataclass(frozen=True)
class Reach:
    system: System
    condition: Condition
    desired: bool
    offences: Mapping[int, Condition]


@dataclass(frozen=True)
class Maximum:
    system: System
    terms: SparseVector
    exact: bool


@dataclass(frozen=True)
class Firable:
    system: System


@dataclass(frozen=True)
class Liveness:
    system: System
    events: tuple[Event, ...]


@dataclass(frozen=True)
class Termination:
    system: System
    idle: int
    waiting: int


@dataclass(frozen=True)
class Covered:
    side: Side


@dataclass(frozen=True)
class WorkflowShape:
    pass


@dataclass(frozen=True)
class Conjunction:
    parts: tuple["Claim", ...]


Question = Reach | Maximum | Firable | Liveness | Termination | Covered | WorkflowShape | Conjunction


@dataclass(frozen=True)
class Claim:
    subject: Property
    question: Question
    topic: str
    implied_by: Mapping[str, "Claim"] = field(default_factory=dict)


def claim_of(subject: Property, net: Net, system: System) -> Claim:
    systems = {Monitored(net, net): system}

    def claim(asked: q.Question) -> Claim:
        if asked.model not in systems:
            systems[asked.model] = system.joined(asked.model)
        own = systems[asked.model]
        question: Question = WorkflowShape()
        match asked:
            case q.Reachability():
                offences = {t: system.linear(when) for t, when in asked.offences.items()}
                question = Reach(own, system.linear(asked.formula), asked.desired, offences)
            case q.Bound():
                question = Maximum(own, asked.terms, asked.exact)
            case q.QuasiLiveness():
                question = Firable(own)
            case q.Liveness():
                question = Liveness(own, asked.events)
            case q.Termination():
                question = Termination(own, asked.idle, asked.waiting)
            case q.Cover():
                question = Covered(asked.side)
            case q.Conjunction():
                question = Conjunction(tuple(map(claim, asked.parts)))
        stronger = {key: claim(other) for key, other in asked.implied_by.items()}
        return Claim(asked.subject, question, asked.topic, stronger)

    return claim(q.question_of(subject, net))
