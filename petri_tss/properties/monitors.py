"""Small monitors that turn the order of events into conditions on markings.

The ids made here appear in saved evidence, so they must never change.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from petri_tss.checker.system import Event, Rule, System
from petri_tss.properties.conditions import AtLeast


class Monitored(NamedTuple):
    """A system with two more places, which share one token. It starts on `idle`."""

    system: System
    idle: int
    waiting: int


def marked(place: int) -> AtLeast:
    return AtLeast(((place, 1),), 1)


def taking_turns(system: System, first: Event, second: Event, words: Sequence[str]) -> Monitored:
    """`first` moves the token to `waiting` and `second` moves it back, so each blocks when out of turn."""
    idle, waiting = len(system.marking), len(system.marking) + 1
    moves = dict.fromkeys(first, (idle, waiting)) | dict.fromkeys(second, (waiting, idle))
    names = f"(1 + #{words[1]} - #{words[0]})", f"(#{words[0]} - #{words[1]})"
    return Monitored(_joined(system, moves, (), names), idle, waiting)


def watching(system: System, cause: Event, effect: Event, words: Sequence[str]) -> Monitored:
    """Any one firing of `cause` may be picked to move the token to `waiting`. Then `effect` is blocked.

    So the runs with `waiting` marked are those in which that firing has not been answered.
    """
    idle, waiting = len(system.marking), len(system.marking) + 1
    names = f"[{words[1]} not awaited]", f"[{words[1]} awaited]"
    return Monitored(_joined(system, dict.fromkeys(effect, (idle, idle)), cause, names), idle, waiting)


def blocking(system: System, event: Event, word: str) -> System:
    """The runs in which the event has not fired."""
    waiting = len(system.marking) + 1
    return _joined(
        system, dict.fromkeys(event, (waiting, waiting)), (), (f"[before {word}]", f"[after {word}]")
    )


def probing(system: System, guards: Mapping[str, Rule]) -> tuple[System, Event]:
    """Adds a probe for each named guard; together they make an event."""
    probes = tuple(Rule(guard.needs, guard.limits) for guard in guards.values())
    probed = replace(
        system,
        rules=system.rules + probes,
        transitions=system.transitions.extended(list(guards)),
        origins=system.origins + (None,) * len(probes),
    )
    return probed, tuple(range(len(system.rules), len(probed.rules)))


def _joined(
    system: System, moves: Mapping[int, tuple[int, int]], watched: Event, names: tuple[str, str]
) -> System:
    idle = len(system.marking)
    rules = [_moving(rule, *moves[t]) if t in moves else rule for t, rule in enumerate(system.rules)]
    rules += [_moving(system.rules[t], idle, idle + 1) for t in watched]
    return System(
        (*system.marking, 1, 0),
        tuple(rules),
        system.places.extended(["[idle]", "[waiting]"], names),
        system.transitions.extended([f"[watched {system.transitions.ids[t]}]" for t in watched]),
        (*system.origins, *watched),
    )


def _moving(rule: Rule, source: int, target: int) -> Rule:
    move = () if source == target else tuple(sorted([(source, -1), (target, 1)]))
    return rule._replace(needs=(*rule.needs, (source, 1)), changes=rule.changes + move)
