"""The structural facts about a net, gathered within a budget."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from itertools import islice
from typing import Any, Literal

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.display import Displayable
from petri_tss.errors import InputError, LimitReached
from petri_tss.formats.arguments import NetOrPath, as_net
from petri_tss.invariants.bounds import BoundSearch
from petri_tss.invariants.compute import covered_nodes
from petri_tss.invariants.equations import equations, signs
from petri_tss.invariants.growth import (
    bounded_places,
    effects_of,
    guarded_level,
    repeatable_transitions,
)
from petri_tss.invariants.together import Companions, kernel_basis
from petri_tss.net.classes import NetClasses, classify, extensions, workflow_flaws
from petri_tss.net.model import Net
from petri_tss.net.siphons import minimal_siphons, minimal_traps
from petri_tss.net.token_game import token_game

DEFAULT_LIMIT = 20


@dataclass(frozen=True)
class Finding:
    """Whether the net has a structural property.

    `holds` is None if a limit was reached, or if the answer depends on special arcs or capacities.
    `exceptions` are the ids of the nodes at fault, or of those in doubt. It is true only if it holds.
    """

    holds: bool | None
    exceptions: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.holds is True


@dataclass(frozen=True)
class NodeSets:
    """Sets of node ids. `status` is "complete", "listed" (more exist than were asked for) or "partial"."""

    status: Literal["complete", "listed", "partial"]
    sets: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class NetInfo(Displayable):
    """What `describe` returns.

    `extensions` names the special arcs and capacities present. `rank` is that of the incidence matrix.
    `bounds` has an upper bound for each place id, or None where none was found.
    `together` holds the largest sets of transitions that lie in exactly the same T-invariants.
    `stopped_by` maps each field that a limit left unknown or partial to that limit.
    `workflow_flaws` say in words which nodes keep the net from being a workflow net.
    """

    net: Net
    extensions: tuple[str, ...]
    classes: NetClasses
    rank: int | None
    conservative: Finding
    consistent: Finding
    structurally_bounded: Finding
    repetitive: Finding
    bounds: Mapping[str, int | None]
    siphons: NodeSets
    traps: NodeSets
    together: NodeSets
    stopped_by: Mapping[str, str]
    workflow_flaws: tuple[str, ...] = ()


@checks_arguments
def describe(net: NetOrPath, *, limit: int | None = DEFAULT_LIMIT, budget: Budget | None = None) -> NetInfo:
    """The classes, rank, bounds, siphons and traps of a net, and more: see `NetInfo`.

    `limit` is the most siphons, and the most traps, to list; None lists all. The steps share the budget, and
    one that runs out leaves its field unknown or partial.

    >>> from petri_tss.net.builder import NetBuilder
    >>> builder = NetBuilder("switch")
    >>> _ = builder.place("on", 1), builder.place("off"), builder.transition("down"), builder.transition("up")
    >>> for source, target in [("on", "down"), ("down", "off"), ("off", "up"), ("up", "on")]:
    ...     _ = builder.arc(source, target)
    >>> info = describe(builder.build())
    >>> info.classes.state_machine, info.rank, info.bounds, info.together.sets
    (True, 1, {'on': 1, 'off': 1}, (('down', 'up'),))
    """
    if limit is not None and limit < 0:
        raise InputError(f"the limit must be 0 or more, not {limit}")
    return _Survey(as_net(net, budget), limit).run(budget or Budget())


class _Survey:
    """Each step fills the field of its name, and keeps what it has found when its time ends."""

    def __init__(self, net: Net, limit: int | None) -> None:
        self._net = net
        self._limit = limit
        self._bounds = BoundSearch(net)
        self._companions: Companions | None = None
        self._fields: dict[str, Any] = {"rank": None}
        self._fields |= dict.fromkeys(("siphons", "traps", "together"), NodeSets("partial", ()))
        self._fields |= dict.fromkeys(
            ("conservative", "consistent", "structurally_bounded", "repetitive"), Finding(None)
        )

    def run(self, budget: Budget) -> NetInfo:
        net = self._net
        classes = classify(net, budget)
        self._fields["workflow_flaws"] = tuple(workflow_flaws(net)) if classes.workflow_net is False else ()
        played = token_game(net) if net.places else net  # a reversible reaction feeds both of its sides
        steps: dict[str, Callable[[Budget], Any]] = {
            "rank": self._rank,
            "conservative": self._conservative,
            "consistent": self._consistent,
            "structurally_bounded": self._structurally_bounded,
            "repetitive": self._repetitive,
            "bounds": self._bounds.tighten,
            "siphons": lambda part: self._place_sets("siphons", minimal_siphons(played, part)),
            "traps": lambda part: self._place_sets("traps", minimal_traps(played, part)),
            "together": self._together,
        }
        stopped_by = dict.fromkeys(steps, "time")
        # First a limited share each, so that a hard step cannot starve the easy ones; then the rest evenly.
        for first_round in (True, False):
            for position, name in enumerate(waiting := list(stopped_by)):
                part = budget.share(0.3 if first_round else 1 / (len(waiting) - position))
                try:
                    part.check()
                    part.report(name.replace("_", " "))
                    self._fields[name] = steps[name](part)
                    del stopped_by[name]
                except LimitReached as stop:
                    stopped_by[name] = stop.limit
        self._fields["bounds"] = dict(zip(net.places, self._bounds.bounds, strict=True))
        if None in astuple(classes):
            stopped_by = {"classes": "time", **stopped_by}
        return NetInfo(net, extensions(net), classes, stopped_by=stopped_by, **self._fields)

    def _rank(self, budget: Budget) -> int:
        net = self._net
        matrix = net.effects if len(net.places) <= len(net.transitions) else net.incidence
        return matrix.width - len(kernel_basis(matrix, budget))

    def _conservative(self, budget: Budget) -> Finding:
        return _covering(self._net.places, covered_nodes(self._net, "p", budget))

    def _consistent(self, budget: Budget) -> Finding:
        return _covering(self._net.transitions, covered_nodes(self._net, "t", budget))

    def _structurally_bounded(self, budget: Budget) -> Finding:
        net = self._net
        if self._fields["conservative"].holds:
            return Finding(True)
        every_transition = range(len(net.transitions))
        bounded = bounded_places(effects_of(net, every_transition), budget)
        bounded |= {p for p, row in enumerate(net.incidence.rows) if guarded_level(net, p, row) is not None}
        finding = _covering(net.places, bounded)
        plain = [t for t in every_transition if _is_plain(net, t)]
        if finding.holds or len(plain) == len(net.transitions):
            return finding
        # From a large enough marking, the plain transitions alone pump every place that they leave unbounded.
        pumped = _covering(net.places, bounded_places(effects_of(net, plain), budget))
        return Finding(None, finding.exceptions) if pumped.holds else pumped

    def _repetitive(self, budget: Budget) -> Finding:
        net = self._net
        if not self._fields["consistent"].holds:
            finding = _covering(net.transitions, repeatable_transitions(net, budget))
            if not finding.holds:
                return finding
        in_doubt = tuple(name for t, name in enumerate(net.transitions) if not _is_plain(net, t))
        return Finding(None, in_doubt) if in_doubt else Finding(True)

    def _place_sets(self, field: str, found: Iterator[frozenset[int]]) -> NodeSets:
        sets: list[frozenset[int]] = []
        try:
            for places in islice(found, self._limit):
                sets.append(places)  # one by one, so that a limit loses none
            status: Literal["complete", "listed"] = "listed" if next(found, None) else "complete"
        except LimitReached:
            if len(sets) > len(self._fields[field].sets):
                self._fields[field] = NodeSets("partial", _named(self._net.places, sets))
            raise
        return NodeSets(status, _named(self._net.places, sets))

    def _together(self, budget: Budget) -> NodeSets:
        net = self._net
        if self._companions is None:
            self._companions = Companions(equations(net, "t"), budget, signs(net, "t"))
            self._fields["together"] = NodeSets("partial", _named(net.transitions, self._companions.groups()))
        self._companions.finish(budget)
        return NodeSets("complete", _named(net.transitions, self._companions.groups()))


def _is_plain(net: Net, transition: int) -> bool:
    """Enough tokens always enable it, and it changes the marking by its column of the incidence matrix."""
    arcs = (*net.inputs[transition], *net.outputs[transition], *net.reads.get(transition, ()))
    special = net.inhibitors.get(transition) or net.resets.get(transition)
    return not special and not any(p in net.capacities for p, _ in arcs)


def _covering(ids: tuple[str, ...], covered: Iterable[int]) -> Finding:
    inside = set(covered)
    outside = tuple(name for index, name in enumerate(ids) if index not in inside)
    return Finding(not outside, outside)


def _named(ids: tuple[str, ...], sets: Iterable[Iterable[int]]) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(ids[index] for index in indices) for indices in sorted(map(sorted, sets)))
