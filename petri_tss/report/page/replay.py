"""Runs a trace in advance, so that the page's script only has to show its steps."""

from collections.abc import Container
from dataclasses import dataclass

from petri_tss.net.firing import successor
from petri_tss.net.model import Net
from petri_tss.report.nodes import Node, place
from petri_tss.report.page.sections import VerdictPart

_ROUNDS_OF_A_LOOP = 3
_MOST_UNDRAWN_CHANGES = 6


@dataclass(frozen=True)
class Step:
    """`written` counts along the trace and loop as they are written, and `round` is 0 before the loop.

    `changes` holds each place's tokens before and after: of every drawn place, and a few of the others.
    """

    transition: Node
    written: int
    round: int
    changes: tuple[tuple[Node, int, int], ...]
    further_changes: int


def replay(net: Net, verdict: VerdictPart, drawn: Container[Node]) -> list[Step]:
    """The steps of the trace, and then a few rounds of the loop, which show what it piles up."""
    plan = [(node, index, 0) for index, node in enumerate(verdict.trace)]
    for lap in range(1 if verdict.steps_left_out else _ROUNDS_OF_A_LOOP):
        plan += [(node, index, lap + 1) for index, node in enumerate(verdict.loop, len(verdict.trace))]
    marking, steps = net.marking, []
    for node, written, lap in plan:
        after = successor(net, marking, node.number)
        if after is None:
            break
        touched = {p for p, _ in net.effects.rows[node.number]}.union(net.resets.get(node.number, ()))
        changed = [(place(p), marking[p], after[p]) for p in sorted(touched) if marking[p] != after[p]]
        shown = [change for change in changed if change[0] in drawn]
        shown += [change for change in changed if change[0] not in drawn][:_MOST_UNDRAWN_CHANGES]
        steps.append(Step(node, written, lap, tuple(shown), len(changed) - len(shown)))
        marking = after
    return steps
