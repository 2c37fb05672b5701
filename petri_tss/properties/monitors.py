"""Monitors: a few nodes joined to a net, which turn the order of events into conditions on markings.

The result is an ordinary net. The ids made here appear in saved evidence, so they must never change.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from petri_tss.net.model import Arcs, Marking, Net
from petri_tss.properties.conditions import AtLeast
from petri_tss.properties.formulas import Event

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Monitored:
    """`net` is `base`, perhaps with another initial marking, and with further nodes after its own.

    For each further transition, `copied` has the one that it is a copy of, or None for a probe.
    `monitor_names` are what people read for the further places. Two are equal if they share one `net`.
    """

    base: Net
    net: Net
    copied: tuple[int | None, ...] = ()
    monitor_names: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Monitored) and self.net is other.net

    def __hash__(self) -> int:
        return id(self.net)

    @cached_property
    def origins(self) -> tuple[int | None, ...]:
        """For each transition of `net`, the one of `base` that it stands for, or None for a probe."""
        return (*range(len(self.base.transitions)), *self.copied)

    @property
    def idle(self) -> int:
        """Where the monitor's one token starts."""
        return len(self.base.places)

    @property
    def waiting(self) -> int:
        """The monitor's other place."""
        return len(self.base.places) + 1


class Probe(NamedTuple):
    """A transition that moves no token. It turns a condition on markings into an event."""

    reads: Arcs
    inhibitors: Arcs = ()


def marked(place: int) -> AtLeast:
    return AtLeast(((place, 1),), 1)


def starting_at(net: Net, marking: Marking) -> Monitored:
    return Monitored(net, net if marking == net.marking else replace(net, marking=marking))


def taking_turns(net: Net, first: Event, second: Event, names: Sequence[str]) -> Monitored:
    """`first` moves the token to `waiting` and `second` moves it back, so each blocks when out of turn."""
    idle, waiting = len(net.places), len(net.places) + 1
    moves = dict.fromkeys(first, (idle, waiting)) | dict.fromkeys(second, (waiting, idle))
    return _joined(net, moves, (), (f"(1 + #{names[1]} - #{names[0]})", f"(#{names[0]} - #{names[1]})"))


def watching(net: Net, cause: Event, effect: Event, effect_name: str) -> Monitored:
    """Any one firing of `cause` may be picked to move the token to `waiting`. Then `effect` is blocked.

    So the runs with `waiting` marked are those in which that firing has not been answered.
    """
    idle = len(net.places)
    moves = dict.fromkeys(effect, (idle, idle))
    return _joined(net, moves, cause, (f"[{effect_name} not awaited]", f"[{effect_name} awaited]"))


def blocking(net: Net, event: Event, name: str) -> Monitored:
    """The runs in which the event has not fired."""
    waiting = len(net.places) + 1
    return _joined(net, dict.fromkeys(event, (waiting, waiting)), (), (f"[before {name}]", f"[after {name}]"))


def probing(model: Monitored, probes: Mapping[str, Probe]) -> tuple[Monitored, Event]:
    """Adds the probes under their ids. Together they make an event."""
    net = model.net
    added = dict(enumerate(probes.values(), len(net.transitions)))
    probed = replace(
        net,
        transitions=_extended(net.transitions, probes),
        inputs=net.inputs + ((),) * len(added),
        outputs=net.outputs + ((),) * len(added),
        reads={**net.reads, **{t: probe.reads for t, probe in added.items()}},
        inhibitors={**net.inhibitors, **{t: probe.inhibitors for t, probe in added.items()}},
    )
    return replace(model, net=probed, copied=model.copied + (None,) * len(added)), tuple(added)


def probe_of_marking(marking: Marking) -> Probe:
    """It is enabled at this marking alone."""
    reads = tuple((p, tokens) for p, tokens in enumerate(marking) if tokens)
    return Probe(reads, tuple((p, tokens + 1) for p, tokens in enumerate(marking)))


def probe_of_transition(net: Net, t: int) -> Probe:
    """It is enabled just when the transition is."""
    taken = dict(net.inputs[t])
    enough = taken | {p: max(weight, taken.get(p, 0)) for p, weight in net.reads.get(t, ())}
    too_many = dict(net.inhibitors.get(t, ()))
    for p, given in net.outputs[t]:
        if p not in net.capacities:
            continue
        if given > net.capacities[p]:
            too_many[p] = 0  # it would overflow even an empty place
        elif p not in net.resets.get(t, ()):
            overflowing = net.capacities[p] + 1 - given + taken.get(p, 0)
            too_many[p] = min(overflowing, too_many.get(p, overflowing))
    return Probe(tuple(sorted(enough.items())), tuple(sorted(too_many.items())))


def _joined(
    net: Net, moves: Mapping[int, tuple[int, int]], watched: Event, names: tuple[str, str]
) -> Monitored:
    """Adds two places that share one token.

    A transition in `moves` takes it from the first place given and puts it on the second. Each `watched`
    transition gets a copy, which moves it from `idle` to `waiting`.
    """
    idle = len(net.places)
    copies = dict(enumerate(watched, len(net.transitions)))
    inputs = [*net.inputs, *(net.inputs[t] for t in watched)]
    outputs = [*net.outputs, *(net.outputs[t] for t in watched)]
    for t, (source, target) in (dict.fromkeys(copies, (idle, idle + 1)) | dict(moves)).items():
        inputs[t] += ((source, 1),)
        outputs[t] += ((target, 1),)

    def with_copies(arcs: Mapping[int, Value]) -> dict[int, Value]:
        return {**arcs, **{copy: arcs[t] for copy, t in copies.items() if t in arcs}}

    joined = Net(
        net.name,
        _extended(net.places, ["[idle]", "[waiting]"]),
        _extended(net.transitions, [f"[watched {net.transitions[t]}]" for t in watched]),
        (*net.marking, 1, 0),
        tuple(inputs),
        tuple(outputs),
        with_copies(net.reads),
        with_copies(net.inhibitors),
        with_copies(net.resets),
        net.capacities,
    )
    return Monitored(net, joined, watched, names)


def _extended(ids: Iterable[str], further: Iterable[str]) -> tuple[str, ...]:
    """The ids and further ones. One that is taken gets a prime."""
    taken = dict.fromkeys(ids)
    for fresh in further:
        while fresh in taken:
            fresh += "'"
        taken[fresh] = None
    return tuple(taken)
