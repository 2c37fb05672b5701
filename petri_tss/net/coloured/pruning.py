"""Leaves out the bindings that can never be enabled, for nets whose whole unfolding is too large."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from petri_tss.budget import Budget
from petri_tss.net.coloured import terms
from petri_tss.net.coloured.bindings import Count, search_of
from petri_tss.net.coloured.evaluation import Bindings
from petri_tss.net.coloured.model import ColouredNet, TooLarge
from petri_tss.net.coloured.size import most_bindings, require_room
from petri_tss.net.coloured.sorts import size_of
from petri_tss.net.coloured.terms import Term
from petri_tss.net.coloured.unfolding import unfold
from petri_tss.net.model import Net


def pruned_unfolding(net: ColouredNet | None, budget: Budget) -> Net | None:
    """The unfolding of the `pruned` net, marked as such. None if there is no net, or that does not fit."""
    try:
        result = unfold(pruned(net, budget), budget) if net else None
    except TooLarge:
        return None
    if result is None or result.folding is None:
        return None
    return replace(result, folding=replace(result.folding, pruned=True))


def pruned(net: ColouredNet, budget: Budget) -> ColouredNet:
    """A net with the same state graph, whose guards also ask that each token taken can be there at all.

    The colours that a place can hold are the least sets that have the initial tokens, and the outputs of each
    binding whose inputs they have. By induction on runs no other token occurs, so a binding that needs one
    is never enabled. Invariants and liveness may differ. Raises `TooLarge` if even this net would not fit.
    """
    memory, arcs_at = budget.free_memory(), net.arcs_by_transition()
    counts = [Count(0)] * len(arcs_at)
    require_room(net, counts, memory)
    possible = [np.zeros(size_of(sort), bool) for sort in net.sorts]
    for p, marking in net.markings.items():
        possible[p][Bindings({}, 1, budget).tokens(marking).merged().colours] = True
    needs = [
        [
            (arc.place, token)
            for arc in arcs
            if arc.kind in ("input", "read")
            for token in _certain(arc.tokens)
        ]
        for arcs in arcs_at
    ]
    guards: dict[int, Term] = {}
    waiting = dict.fromkeys(range(len(arcs_at)))
    while waiting:
        budget.report("finding the colours that can occur")
        del waiting[t := next(iter(waiting))]
        present = [terms.Among(token, np.flatnonzero(possible[p]).tolist()) for p, token in needs[t]]
        guards[t] = terms.And([net.guards.get(t, terms.TRUE), *present])
        search = search_of(arcs_at[t], guards[t], budget)
        counts[t] = search.count(most_bindings(memory))
        require_room(net, counts, memory)
        if not counts[t].bindings:
            continue
        outputs = [arc for arc in arcs_at[t] if arc.kind == "output"]
        for block in search.bindings().blocks(sum(arc.tokens.width for arc in outputs)):
            for arc in outputs:
                colours = block.tokens(arc.tokens).merged().colours
                if not possible[arc.place][colours].all():
                    possible[arc.place][colours] = True
                    waiting.update((u, None) for u, each in enumerate(needs) if arc.place in dict(each))
    return replace(net, guards=guards)


def _certain(tokens: Term) -> Iterator[Term]:
    """Some tokens that the multiset holds under every binding."""
    if tokens.single:
        yield tokens
    elif isinstance(tokens, terms.Sum):
        for part in tokens.parts:
            yield from _certain(part)
    elif isinstance(tokens, terms.Scaled):
        count, scaled = tokens.parts
        if isinstance(count, terms.Constant) and count.value > 0:
            yield from _certain(scaled)
