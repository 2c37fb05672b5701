"""Runs a trace in advance, so that the page's script only has to show its steps."""

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass

from petri_tss.net.firing import successor
from petri_tss.net.model import Net
from petri_tss.report.nodes import Node, drawing, place, rounded
from petri_tss.report.page.verdicts import VerdictPart
from petri_tss.wording import listed

_ROUNDS_OF_A_LOOP = 3
_MOST_CHANGES_TOLD = 8


@dataclass(frozen=True)
class Step:
    """`written` counts along the trace and loop as they are written, and `round` is 0 before the loop.

    `transition` and `changes` are of the drawing; each change has a place's tokens before and after.
    `told` says the same in words, with the binding and the colours if the net has them.
    """

    transition: Node
    written: int
    round: int
    changes: tuple[tuple[Node, int, int], ...]
    told: str


def replay(net: Net, verdict: VerdictPart, drawn: Container[Node]) -> list[Step]:
    """The steps of the trace, and then a few rounds of the loop, which show what it piles up."""
    plan = [(node, index, 0) for index, node in enumerate(verdict.trace)]
    for lap in range(1 if verdict.steps_left_out else _ROUNDS_OF_A_LOOP):
        plan += [(node, index, lap + 1) for index, node in enumerate(verdict.loop, len(verdict.trace))]
    marking, totals, steps = net.marking, list(drawing(net).marking), []
    for node, written, lap in plan:
        after = successor(net, marking, node.number)
        if after is None:
            break
        touched = {p for p, _ in net.effects.rows[node.number]}.union(net.resets.get(node.number, ()))
        changed = [p for p in sorted(touched) if marking[p] != after[p]]
        gains: Counter[Node] = Counter()
        for p in changed:
            gains[place(p).drawn(net)] += after[p] - marking[p]
        changes = []
        for shown, gain in gains.items():
            totals[shown.number] += gain
            if gain and shown in drawn:
                changes.append((shown, totals[shown.number] - gain, totals[shown.number]))
        words = [f"{_name(net, p)} {rounded(marking[p], 30)} → {rounded(after[p], 30)}" for p in changed]
        told = f"{node.name(net)} fires: {listed(words, _MOST_CHANGES_TOLD) or 'the marking stays'}"
        steps.append(Step(node.drawn(net), written, lap, tuple(changes), told))
        marking = after
    return steps


def _name(net: Net, p: int) -> str:
    """In quotes if it has a space, or the count that follows could be read as part of it."""
    name = place(p).name(net)
    return f"“{name}”" if " " in name else name
