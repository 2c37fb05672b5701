"""What each property means, as a question about a net. `check` and `verify` both start here."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from petri_tss.invariants.results import Side
from petri_tss.net.classes import workflow_ends
from petri_tss.net.model import Net
from petri_tss.net.token_game import token_game
from petri_tss.properties import monitors
from petri_tss.properties.conditions import TRUE, Condition, all_of, at_least
from petri_tss.properties.formulas import Enabled, Event, Formula, connected
from petri_tss.properties.monitors import Monitored, Probe, marked
from petri_tss.properties.probes import probes_of
from petri_tss.properties.properties import Kind, Property
from petri_tss.properties.temporal import Ltl
from petri_tss.tss.matrix import SparseVector

_OF_THE_WHOLE_NET = ("live", "quasi-live", "conservative", "consistent", "sound")


@dataclass(frozen=True)
class Question:
    """A question about `model` whose answer is that of the property `subject`.

    `topic` picks the wording. Each question in `implied_by` is stronger, and may be easier to prove. Its
    keys appear in saved evidence.
    """

    subject: Property
    topic: str
    model: Monitored
    implied_by: Mapping[str, "Question"] = field(default_factory=dict, kw_only=True)


@dataclass(frozen=True)
class Reachability(Question):
    """A marking that meets the formula is reachable if `desired`, and is not otherwise.

    Where the formula is that a wrong firing is possible, `offences` says when each transition can be one,
    and a trace ends by firing it.
    """

    formula: Formula
    desired: bool = False
    offences: Mapping[int, Formula] = field(default_factory=dict)


@dataclass(frozen=True)
class Bound(Question):
    """The largest reachable value of a sum; or, if not `exact`, only that there is one."""

    terms: SparseVector
    exact: bool


@dataclass(frozen=True)
class QuasiLiveness(Question):
    """Each transition is enabled at some reachable marking."""


@dataclass(frozen=True)
class Liveness(Question):
    """From every reachable marking, each event can still fire. The events may be probes."""

    events: tuple[Event, ...]


@dataclass(frozen=True)
class Termination(Question):
    """No run goes on for ever once the monitor's token has moved from `idle` to `waiting`."""

    idle: int
    waiting: int


@dataclass(frozen=True)
class Temporal(Question):
    """Every fair maximal run satisfies a formula."""

    ltl: Ltl


@dataclass(frozen=True)
class Recurrence(Question):
    """From every reachable marking, one that meets the formula can be reached.

    Where probes can test the formula, the question is one of `Liveness` instead.
    """

    formula: Formula


@dataclass(frozen=True)
class Cover(Question):
    """Every node of one side is in an invariant."""

    side: Side


@dataclass(frozen=True)
class WorkflowShape(Question):
    """The net is a workflow net. Only a net that is not one is asked this."""


@dataclass(frozen=True)
class Unanswerable(Question):
    """The property is about every transition or the structure, and the net lacks some of its bindings."""


@dataclass(frozen=True)
class Conjunction(Question):
    """Each of the parts holds."""

    parts: tuple[Question, ...]


def is_of_the_whole_net(subject: Property) -> bool:
    """Whether a transition that never fires can change the answer."""
    return subject.kind in _OF_THE_WHOLE_NET and not subject.events


def question_of(subject: Property, net: Net) -> Question:
    """The meaning of a property in a net."""
    if net.folding and net.folding.pruned and is_of_the_whole_net(subject):
        return Unanswerable(subject, subject.kind, Monitored(net, net))
    if subject.kind == "consistent":  # a reaction followed by its own reverse is no invariant
        return Cover(subject, subject.kind, Monitored(net, net), "t")
    net = played(net)
    kind, plain = subject.kind, Monitored(net, net)
    if subject.ltl:
        return Temporal(subject, kind, plain, subject.ltl)
    if len(subject.events) == 2:
        return _order(subject, net)
    match kind:
        case "live":
            each = tuple((t,) for t in range(len(net.transitions)))
            return Liveness(subject, kind, plain, subject.events or each)
        case "quasi-live":
            return QuasiLiveness(subject, kind, plain)
        case "deadlock-free":
            stuck = deadlock(net)
            progress = Liveness(subject, "progress", plain, (stuck.event,))
            return Reachability(subject, kind, plain, stuck, implied_by={"some transition is live": progress})
        case "reversible":
            return _home(subject, kind, plain, {"[initial marking]": monitors.probe_of_marking(net.marking)})
        case "always reachable":
            return _recurrence(subject, plain)
        case "bounded":
            return Bound(subject, kind, plain, subject.terms or _all_tokens(net), exact=False)
        case "bound of":
            return Bound(subject, kind, plain, subject.terms, exact=True)
        case "conservative":
            return Cover(subject, kind, plain, "p")
        case "sound":
            return _soundness(subject, net)
        case _:
            return Reachability(subject, kind, plain, subject.condition, desired=kind == "reachable")


def played(net: Net) -> Net:
    """The net whose runs a property is about: itself, or one with a transition for each way of a reaction."""
    return net if net.reactions is None else _token_game(net)


_token_game = lru_cache(maxsize=1)(token_game)  # questions share work only if they share the net


def deadlock(net: Net) -> Enabled:
    return Enabled(tuple(range(len(net.transitions))), truth=False)


def _order(subject: Property, net: Net) -> Question:
    """A property of the order in which two events, a and b, occur."""
    kind, (a, b) = subject.kind, subject.events
    if kind == "always followed by":
        parts = _related(subject, "never twice without", net), _related(subject, "leads to", net)
        return Conjunction(subject, kind, Monitored(net, net), parts)
    if kind == "precedes":
        before_a = monitors.blocking(net, a, subject.names[0])
        return _forbidding(subject, before_a, (TRUE, [t for t in b if t not in a]))
    if kind == "alternates with":
        turns = monitors.taking_turns(net, a, b, subject.names)
        turn_of_b = marked(turns.waiting)
        return _forbidding(subject, turns, (turn_of_b, a), (turn_of_b.opposite(), b))
    watched = monitors.watching(net, a, b, subject.names[1])
    if kind == "never twice without":
        # A transition of both events answers the earlier firing, so it is never a second one.
        question = _forbidding(subject, watched, (marked(watched.waiting), [t for t in a if t not in b]))
        if set(a) & set(b):
            return question
        stronger = {
            "a alternates with b": _related(subject, "alternates with", net),
            "b alternates with a": _related(subject, "alternates with", net, step=-1),
        }
        return replace(question, implied_by=stronger)
    if kind == "leads to":
        probes = {f"[can fire {net.transitions[t]}]": monitors.probe_of_transition(net, t) for t in b}
        probes["[idle]"] = Probe(((watched.idle, 1),))
        live_b = Property(f"live {subject.words[1]}", "live", (b,), subject.words[1:], subject.names[1:])
        question = _home(subject, kind, watched, probes)
        return replace(question, implied_by={"live b": question_of(live_b, net)})
    between = "between {} and {}".format(*subject.words)
    stopped = connected(True, [marked(watched.waiting), deadlock(net)])
    no_stop = Reachability(_part(subject, f"no deadlock {between}"), "no stop", watched, stopped)
    no_delay = Termination(
        _part(subject, f"no endless run {between}"), "no delay", watched, watched.idle, watched.waiting
    )
    return Conjunction(subject, kind, Monitored(net, net), (no_stop, no_delay))


def _related(subject: Property, kind: Kind, net: Net, step: int = 1) -> Question:
    """Another relation between the same events. A `step` of -1 swaps them."""
    a, b = words = subject.words[::step]
    return _order(
        Property(f"{a} {kind} {b}", kind, subject.events[::step], words, subject.names[::step]), net
    )


def _forbidding(subject: Property, model: Monitored, *wrong: tuple[Condition, Iterable[int]]) -> Question:
    """None of the `wrong` transitions is enabled while the condition beside them holds."""
    offences = {t: connected(True, [when, Enabled((t,))]) for when, event in wrong for t in event}
    return Reachability(subject, subject.kind, model, connected(False, offences.values()), offences=offences)


def _soundness(subject: Property, net: Net) -> Question:
    """Classical soundness, after van der Aalst, from one token on the source place."""
    ends = workflow_ends(net)
    if ends is None:
        return WorkflowShape(subject, "sound", Monitored(net, net))
    source, sink = ends
    started = monitors.starting_at(net, tuple(int(p == source) for p in range(len(net.places))))
    subject = replace(subject, names=(net.place_names[source], net.place_names[sink]))
    complete = {"[complete]": Probe(((sink, 1),))}
    leftover = all_of([marked(sink), at_least(_all_tokens(net), 2)])
    parts = (
        _home(_part(subject, "option to complete"), "can complete", started, complete),
        Reachability(_part(subject, "proper completion"), "completes properly", started, leftover),
        QuasiLiveness(_part(subject, "no dead transition"), "quasi-live", started),
    )
    return Conjunction(subject, "sound", Monitored(net, net), parts)


def _recurrence(subject: Property, plain: Monitored) -> Question:
    def home(probes: list[Probe]) -> Question:
        return _home(subject, subject.kind, plain, {f"[goal {n}]": probe for n, probe in enumerate(probes)})

    if probes := probes_of(subject.condition, plain.net):
        return home(probes)
    probes = probes_of(subject.condition, plain.net, exact=False)
    stronger = {"a stronger condition": home(probes)} if probes else {}
    return Recurrence(subject, subject.kind, plain, subject.condition, implied_by=stronger)


def _home(subject: Property, topic: str, model: Monitored, probes: Mapping[str, Probe]) -> Question:
    """A marking that enables one of the probes can always be reached again."""
    probed, event = monitors.probing(model, probes)
    return Liveness(subject, topic, probed, (event,))


def _all_tokens(net: Net) -> SparseVector:
    return tuple((p, 1) for p in range(len(net.places)))


def _part(whole: Property, name: str) -> Property:
    return Property(name, whole.kind, whole.events, whole.words, whole.names)
