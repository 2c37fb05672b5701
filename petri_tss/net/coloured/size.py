"""Whether an unfolding fits in memory, decided before any of it is built."""

import math
from collections.abc import Sequence

from petri_tss.net.coloured.bindings import FEW_STEPS, Count
from petri_tss.net.coloured.model import ColouredNet, TooLarge
from petri_tss.net.coloured.sorts import size_of
from petri_tss.wording import counted

# The bytes that each takes at the peak of unfolding.
_PLACE, _TRANSITION, _ARC = 260, 260, 24


def most_bindings(memory: int) -> int:
    return memory // _TRANSITION


def require_room(net: ColouredNet, counts: Sequence[Count], memory: int) -> None:
    """`counts` go by transition, and `memory` is in bytes."""
    colours = list(map(size_of, net.sorts))
    arcs = [0] * len(counts)
    for arc in net.arcs:
        arcs[arc.transition] += min(arc.tokens.width, colours[arc.place]) * counts[arc.transition].bindings
    place_costs = [size * _PLACE for size in colours]
    costs = [count.bindings * _TRANSITION + each * _ARC for count, each in zip(counts, arcs, strict=True)]
    needed, names = sum(place_costs) + sum(costs), net.drawing.transition_names
    unfinished = [t for t, count in enumerate(counts) if not count.exact]
    if needed <= max(memory, 1 << 20):
        if unfinished:
            raise TooLarge(
                f"the guard of transition {names[unfinished[0]][:60]!r} is not solved within "
                f"{max(FEW_STEPS, most_bindings(memory)):,} steps; raise --max-memory to allow more"
            ).of(net)
        return
    if max(place_costs, default=0) > max(costs, default=0):
        p = place_costs.index(max(place_costs))
        blame = f"place {net.drawing.place_names[p][:60]!r} has {_amount(colours[p], 'colour')}"
    else:
        t = costs.index(max(costs))
        bindings = _amount(counts[t].bindings, "binding", counts[t].exact)
        blame = f"transition {names[t][:60]!r} has {bindings}, with up to {_amount(arcs[t], 'arc')}"
    transitions = _amount(sum(count.bindings for count in counts), "transition", not unfinished)
    raise TooLarge(
        f"the unfolding would have {_amount(sum(colours), 'place')} and {transitions}; {blame}. "
        f"That needs about {_number(needed >> 20)} MiB, and --max-memory leaves {memory >> 20:,} MiB"
    ).of(net)


def _number(number: int) -> str:
    return f"{number:,}" if number < 10**21 else f"10^{math.floor(math.log10(number))}"


def _amount(number: int, noun: str, exact: bool = True) -> str:
    if number >= 10**21:
        return f"at least {_number(number)} {noun}s"
    return counted(number, noun) if exact else f"at least {counted(number, noun)}"
