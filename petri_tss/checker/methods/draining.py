"""Liveness of a net that can always drain back to its initial marking.

Places get levels, and a transition drains if it lowers a place of a higher level than any that it raises.
The methods for reachability find each marking that draining can stop at, and a run from there to the initial
marking, until they prove that there is no other. If the start of that run drains as a whole, it is kept as a
detour, which then serves every marking that has the tokens for it.

Decides: live, and so reversible. It never refutes.
Assumes: nothing, but a transition with a reset never counts as draining.
A detour has no reset, inhibitor arc or capacity.
Sound because: draining lowers the marking in a lexicographic order, so it ends, and it ends where a run leads
back. So the initial marking can always be reached again, and whatever can fire at all is live.
Origin: the usual proof of a home marking by a norm, with a lexicographic ranking function as the norm.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, takewhile

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.fusion import in_sequence
from petri_tss.checker.methods.reachability import REACH_METHODS, SEARCHES
from petri_tss.checker.methods.slices import BUSY, Work
from petri_tss.checker.methods.undoing import conclude_from_return
from petri_tss.checker.scheduler import Method, run_methods
from petri_tss.checker.system import Rule, Run, System
from petri_tss.checker.tasks import Proof, ReachTask
from petri_tss.properties.conditions import Condition, all_of, fixing, negation

_MOST_RETURNS = 64
_LONGEST_DETOUR = 500
# Where draining stops elsewhere, that is found at once. So the time goes to the proof that it does not.
_MOSTLY_PROVING = [
    replace(method, share=method.share / 4) if method in SEARCHES else method for method in REACH_METHODS
]


def draining(agenda: Agenda, budget: Budget) -> Work[None]:
    system = agenda.system
    levels = _levels(system)
    drains = [t for t, rule in enumerate(system.rules) if _drains(rule, levels)]
    home = all_of(fixing(system.marking))
    stops = [system.stuck(drains), negation(home)]
    returns: list[dict[str, object]] = []
    detours: list[list[str]] = []
    while len(returns) + len(detours) <= _MOST_RETURNS:
        stranded = yield from _settled(agenda.annex(), all_of(stops), _MOSTLY_PROVING, budget)
        if stranded.proof:
            evidence = {
                "kind": "draining",
                "levels": system.places.by_id(enumerate(levels)),
                "returns": returns,
                "detours": detours,
                "proof": stranded.proof.evidence,
            }
            proof = Proof("draining", evidence, count=len(returns), inner=stranded.proof, rules=drains)
            yield from conclude_from_return(agenda, proof)
        if stranded.witness is None:
            return
        marking = system.after(stranded.witness.trace)
        back = (yield from _settled(Agenda(system.starting_at(marking)), home, REACH_METHODS, budget)).witness
        if back is None:
            return
        run = [system.transitions.ids[t] for t in back.trace]
        for length, whole in enumerate(_prefixes(system, back.trace[:_LONGEST_DETOUR]), 1):
            if _drains(whole, levels):
                stops.append(negation(all_of(whole.guard())))
                detours.append(run[:length])
                break
        else:
            stops.append(negation(all_of(fixing(marking))))
            returns.append({"marking": system.places.by_id(enumerate(marking)), "run": run})


def _prefixes(system: System, run: Run) -> Iterator[Rule]:
    """Each start of the run as one rule, up to the first step that more tokens could disturb."""
    steps = takewhile(lambda rule: not rule.limits and not rule.resets, (system.rules[t] for t in run))
    return accumulate(steps, in_sequence)


def _settled(
    agenda: Agenda, condition: Condition, methods: Sequence[Method], budget: Budget
) -> Work[ReachTask]:
    task = agenda.reach_task(condition)
    for _ in run_methods([agenda], methods, budget):
        yield BUSY
    return task


def _drains(rule: Rule, levels: list[int]) -> bool:
    highest = max(((levels[p], change > 0) for p, change in rule.changes), default=(0, True))
    return not rule.resets and not highest[1]


def _levels(system: System) -> list[int]:
    """The places marked at first are lowest, in their order.

    Any other stands above those that its tokens go on to.
    Where tokens can go round in a circle, it stands above one way out at least.
    """
    levels = [-1 - p for p in range(len(system.marking))]
    placed = [tokens > 0 for tokens in system.marking]
    unplaced_targets = [
        sum([change > 0 and not placed[p] for p, change in row]) for row in system.effects.rows
    ]
    closed_exits = [sum([change < 0 for _, change in row]) for row in system.incidence.rows]
    ready: deque[int] = deque()
    with_an_exit: deque[int] = deque()

    def open_exit(t: int) -> None:
        for p, change in system.effects.rows[t]:
            if change < 0:
                closed_exits[p] -= 1
                (with_an_exit if closed_exits[p] else ready).append(p)

    for t, count in enumerate(unplaced_targets):
        if not count:
            open_exit(t)
    level = 0
    while ready or with_an_exit:
        p = (ready or with_an_exit).popleft()
        if not placed[p]:
            placed[p], levels[p] = True, (level := level + 1)
            for t, change in system.incidence.rows[p]:
                if change > 0:
                    unplaced_targets[t] -= 1
                    if not unplaced_targets[t]:
                        open_exit(t)
    return [own if done else level + 1 for own, done in zip(levels, placed, strict=True)]
