"""A live SNAKES net as a `Net`: as it stands if its tokens are black, and else unfolded."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached, PetriTssError, UnsupportedError
from petri_tss.formats.names import Names
from petri_tss.formats.snakes.library import snakes
from petri_tss.formats.snakes.rules import Rule, Token
from petri_tss.formats.snakes.unfolding import Unfolding, by_closure, by_search
from petri_tss.net.builder import NetBuilder
from petri_tss.net.coloured.model import consecutive
from petri_tss.net.model import Folding, Net, Position
from petri_tss.net.views import arcs
from petri_tss.wording import listed

MAX_STEPS = 1_000_000


class _Steps:
    """Counts the matches and bindings tried, which may be many more than the net that results."""

    def __init__(self, budget: Budget) -> None:
        self.left = float("inf")
        self._budget = budget

    def __call__(self) -> None:
        self._budget.check()
        self.left -= 1
        if self.left < 0:
            raise UnsupportedError(f"it takes more than the limit of {MAX_STEPS:,} steps")


def translate(
    net: Any, positions: Mapping[str, Position], budget: Budget, warn: Callable[[str], None]
) -> Net:
    steps = _Steps(budget)
    rules = [Rule(transition, steps) for transition in net.transition()]
    marking = Counter(
        {(place.name, value): n for place in net.place() for value, n in dict.items(place.tokens)}
    )
    try:
        if (black := _as_black(net, marking, rules)) is not None:
            return _build(net, marking, black, budget, unfolded=False)
        # SNAKES finds no mode for a transition with no input arc.
        rules_with_modes = [rule for rule in rules if net.transition(rule.name).input()]
        unfolding = _unfold([place.name for place in net.place()], marking, rules_with_modes, steps)
        result = _build(net, marking, unfolding, budget, unfolded=True)
    except (LimitReached, MemoryError):
        raise
    except Exception as error:  # the net's own expressions and types may raise anything
        cause = error if isinstance(error, PetriTssError) else f"it raises {type(error).__name__}: {error}"
        raise UnsupportedError(f"the coloured net {net.name!r} cannot be unfolded: {cause}") from error
    if dead := [str(rule.name) for rule in rules if rule not in unfolding.firings]:
        warn(f"left out the transitions that no binding enables: {listed(dead)}")
    return replace(result, folding=_folding(result, unfolding, rules, positions))


def _as_black(net: Any, marking: Counter[Token], rules: list[Rule]) -> Unfolding | None:
    """Every node, dead or not, if each place takes dots and each transition moves only dots."""
    dot = snakes.dot
    result = Unfolding({place.name: {dot: None} for place in net.place()})
    try:
        if not all(value == dot for _, value in marking) or not all(
            place.checker()(dot) for place in net.place()
        ):
            return None
        for rule in rules:
            firing = next(map(rule.firing, rule.bindings(result.values)), None)
            if firing is None or not all(value == dot for _, value in firing.outputs):
                return None
            result.firings[rule] = {(): firing}
    except (LimitReached, MemoryError):
        raise
    except Exception:  # an expression that is not meant for dots
        return None
    return result


def _unfold(places: list[str], marking: Counter[Token], rules: list[Rule], steps: _Steps) -> Unfolding:
    steps.left = MAX_STEPS
    try:
        return by_closure(places, marking, rules)
    except (LimitReached, MemoryError):
        raise
    except Exception:  # too many values, or an error on values that may never meet
        steps.left = MAX_STEPS
    return by_search(places, marking, rules)


def _build(net: Any, marking: Counter[Token], unfolding: Unfolding, budget: Budget, *, unfolded: bool) -> Net:
    builder, names = NetBuilder(str(net.name)), Names()
    index: dict[Token, int] = {}
    for place, values in unfolding.values.items():
        for value in values:
            name = str(place) if value == snakes.dot else f"{place}({_shown(value)})"
            index[place, value] = builder.place(names.fresh(name), marking[place, value])
    order = {transition.name: position for position, transition in enumerate(net.transition())}
    for rule in sorted(unfolding.firings, key=lambda rule: order[rule.name]):
        inhibitors = list(rule.inhibitors(unfolding.values))
        for binding, firing in unfolding.firings[rule].items():
            budget.check()
            arguments = ", ".join(f"{variable}={value!r}" for variable, value in binding)
            name = names.fresh(f"{rule.name}({arguments})" if binding else str(rule.name))
            transition = builder.transition(name, label=str(rule.name))
            for token, weight in firing.inputs.items():
                builder.connect("input", index[token], transition, weight)
            for token, weight in firing.outputs.items():
                builder.connect("output", index[token], transition, weight)
            for token, weight in firing.reads.items():
                builder.connect("read", index[token], transition, weight)
            for token, weight in inhibitors:
                builder.connect("inhibitor", index[token], transition, weight)
            for place in rule.flushed:
                for value in unfolding.values[place]:
                    builder.connect("reset", index[place, value], transition)
    return builder.build(unfolded=unfolded, budget=budget)


def _folding(net: Net, unfolding: Unfolding, rules: list[Rule], positions: Mapping[str, Position]) -> Folding:
    """The drawing has the arcs that some binding uses."""
    places = consecutive([len(values) for values in unfolding.values.values()])
    transitions = consecutive([len(unfolding.firings.get(rule, ())) for rule in rules])
    builder, place_names, transition_names = NetBuilder(net.name), Names(), Names()
    for place, group in zip(unfolding.values, places, strict=True):
        tokens = sum(net.marking[group.start : group.stop])
        builder.place(place_names.fresh(str(place)), tokens, position=positions.get(place))
    for rule in rules:
        builder.transition(transition_names.fresh(str(rule.name)), position=positions.get(rule.name))
    nodes = Folding(builder.build(), places, transitions)
    for arc in {(kind, nodes.place_origins[p], nodes.transition_origins[t]) for kind, p, t, _ in arcs(net)}:
        builder.connect(*arc)
    return replace(nodes, net=builder.build())


def _shown(value: Any) -> str:
    return repr(value)[1:-1] if type(value) is tuple and len(value) > 1 else repr(value)
