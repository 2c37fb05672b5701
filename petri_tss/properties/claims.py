"""What each property means, as a question about a system. `check` and `verify` both start here."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from petri_tss.checker.system import Event, Rule, System
from petri_tss.invariants.results import Side
from petri_tss.net.classes import workflow_ends
from petri_tss.net.model import Net
from petri_tss.properties import monitors
from petri_tss.properties.conditions import TRUE, Condition, all_of, any_of, at_least
from petri_tss.properties.monitors import marked
from petri_tss.properties.properties import Kind, Property
from petri_tss.tss.matrix import SparseVector


@dataclass(frozen=True)
class Reach:
    """A marking that meets the condition is reachable if `desired`, and is not otherwise.

    Where the condition is that a wrong firing is possible, `offences` says when each transition is one, and
    a trace ends by firing it.
    """

    system: System
    condition: Condition
    desired: bool = False
    offences: Mapping[int, Condition] = field(default_factory=dict)


@dataclass(frozen=True)
class Maximum:
    """The largest reachable value of a sum; or, if not `exact`, only that there is one."""

    system: System
    terms: SparseVector
    exact: bool


@dataclass(frozen=True)
class Firable:
    """Each rule is enabled at some reachable marking."""

    system: System


@dataclass(frozen=True)
class Liveness:
    """From every reachable marking, each event can still fire."""

    system: System
    events: tuple[Event, ...]


@dataclass(frozen=True)
class Termination:
    """No run goes on for ever once the monitor's token has moved from `idle` to `waiting`."""

    system: System
    idle: int
    waiting: int


@dataclass(frozen=True)
class Covered:
    """Every node of one side is in an invariant."""

    side: Side


@dataclass(frozen=True)
class WorkflowShape:
    """The net is a workflow net. Only a net that is not one is asked this."""


@dataclass(frozen=True)
class Conjunction:
    parts: tuple["Claim", ...]


Question = Reach | Maximum | Firable | Liveness | Termination | Covered | WorkflowShape | Conjunction


@dataclass(frozen=True)
class Claim:
    """A question that decides a property. Each claim in `implied_by` is stronger, and may be easier to prove.

    `topic` says which wording fits. The keys of `implied_by` appear in saved evidence.
    """

    subject: Property
    question: Question
    topic: str
    implied_by: Mapping[str, "Claim"] = field(default_factory=dict)


def claim_of(subject: Property, net: Net, system: System) -> Claim:
    """The meaning of a property in a net, of which `system` is the normal form."""
    kind = subject.kind
    if len(subject.events) == 2:
        return _order_claim(subject, system)
    everything = tuple(range(len(system.rules)))
    question: Question
    match kind:
        case "live":
            question = Liveness(system, subject.events or tuple((t,) for t in everything))
        case "quasi-live":
            question = Firable(system)
        case "deadlock-free":
            progress = Claim(subject, Liveness(system, (everything,)), "progress")
            return Claim(subject, Reach(system, system.deadlock), kind, {"some transition is live": progress})
        case "reversible":
            tokens = tuple(enumerate(system.marking))
            question = _home(
                system, {"[initial marking]": Rule(tuple(pair for pair in tokens if pair[1]), tokens)}
            )
        case "bounded":
            question = Maximum(system, tuple((p, 1) for p in range(len(system.marking))), exact=False)
        case "bound of":
            question = Maximum(system, subject.terms, exact=True)
        case "conservative" | "consistent":
            question = Covered("p" if kind == "conservative" else "t")
        case "sound":
            question = _soundness(subject, net, system)
        case _:
            question = Reach(system, subject.condition, desired=kind == "reachable")
    return Claim(subject, question, kind)


def _order_claim(subject: Property, system: System) -> Claim:
    kind, (a, b), (a_words, b_words) = subject.kind, subject.events, subject.words

    def related(relation: Kind, swapped: bool = False) -> Claim:
        events, words = ((b, a), (b_words, a_words)) if swapped else ((a, b), (a_words, b_words))
        return _order_claim(Property(f"{words[0]} {relation} {words[1]}", relation, events, words), system)

    def forbidding(monitored: System, *wrong: tuple[Condition, Iterable[int]]) -> Reach:
        offences = {t: all_of([when, system.guards[t]]) for when, event in wrong for t in event}
        return Reach(monitored, any_of(offences.values()), offences=offences)

    if kind == "always followed by":
        return Claim(subject, Conjunction((related("never twice without"), related("leads to"))), kind)
    if kind == "precedes":
        early = [t for t in b if t not in a]
        return Claim(subject, forbidding(monitors.blocking(system, a, a_words), (TRUE, early)), kind)
    if kind == "alternates with":
        turns, _, waiting = monitors.taking_turns(system, a, b, subject.words)
        return Claim(subject, forbidding(turns, (marked(waiting), a), (marked(waiting).opposite(), b)), kind)
    watched, idle, waiting = monitors.watching(system, a, b, subject.words)
    if kind == "never twice without":
        orders = {} if set(a) & set(b) else {"a alternates with b": False, "b alternates with a": True}
        stronger = {key: related("alternates with", swapped) for key, swapped in orders.items()}
        return Claim(subject, forbidding(watched, (marked(waiting), a)), kind, stronger)
    if kind == "leads to":
        guards = {f"[can fire {system.transitions.ids[t]}]": system.rules[t] for t in b}
        live = Claim(Property(f"live {b_words}", "live", (b,), (b_words,)), Liveness(system, (b,)), "live")
        return Claim(subject, _home(watched, guards | {"[idle]": Rule(((idle, 1),))}), kind, {"live b": live})
    stops, loops = (
        Reach(watched, all_of([marked(waiting), system.deadlock])),
        Termination(watched, idle, waiting),
    )
    parts = (
        _part(subject, f"no deadlock between {a_words} and {b_words}", stops, "no stop"),
        _part(subject, f"no endless run between {a_words} and {b_words}", loops, "no delay"),
    )
    return Claim(subject, Conjunction(parts), kind)


def _soundness(subject: Property, net: Net, system: System) -> Question:
    ends = workflow_ends(net)
    if ends is None:
        return WorkflowShape()
    source, sink = ends
    places = range(len(net.places))
    started = system.starting_at([int(p == source) for p in places])
    subject = replace(subject, words=(net.place_names[source], net.place_names[sink]))
    leftover = all_of([marked(sink), at_least(((p, 1) for p in places), 2)])
    parts = (
        _part(
            subject, "option to complete", _home(started, {"[complete]": Rule(((sink, 1),))}), "can complete"
        ),
        _part(subject, "proper completion", Reach(started, leftover), "completes properly"),
        _part(subject, "no dead transition", Firable(started), "quasi-live"),
    )
    return Conjunction(parts)


def _home(system: System, guards: Mapping[str, Rule]) -> Liveness:
    """One of the guards can always be met again."""
    probed, event = monitors.probing(system, guards)
    return Liveness(probed, (event,))


def _part(whole: Property, name: str, question: Question, topic: str) -> Claim:
    return Claim(replace(whole, name=name, formula=None, location=None), question, topic)
