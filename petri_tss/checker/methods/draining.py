"""Liveness of a net that can always drain back to its initial marking.

Places get levels, and a transition drains if it lowers a place of a higher level than any that it raises.
Draining cannot go on for ever. The methods for goals find each marking that it can stop at, and a run from
there to the initial marking, until they prove that there is no other. Then the initial marking can always be
reached again, and whatever can fire at all is live. The method assumes nothing, but a transition with a reset
never counts as draining.
"""

from collections import deque

from petri_tss.budget import Budget
from petri_tss.checker.methods.reachability import GOAL_METHODS
from petri_tss.checker.methods.slices import Work
from petri_tss.checker.methods.undoing import conclude_from_return
from petri_tss.checker.scheduler import run_methods
from petri_tss.checker.system import Rule, System
from petri_tss.checker.tasks import Bench, Goal, Proof
from petri_tss.properties.conditions import Condition, all_of, fixing, negation
from petri_tss.wording import counted

_MOST_RETURNS = 16


def draining(bench: Bench, budget: Budget) -> Work[None]:
    system = bench.system
    levels = _levels(system)
    drains = [t for t, rule in enumerate(system.rules) if _drains(rule, levels)]
    stuck, home = system.stuck(drains), all_of(fixing(system.marking))
    known, returns = [home], list[dict[str, object]]()
    while len(returns) <= _MOST_RETURNS:
        stranded = yield from _settled(bench.annex(), all_of([stuck, *map(negation, known)]), budget)
        if stranded.proof:
            evidence: dict[str, object] = {
                "levels": system.places.by_id(enumerate(levels)),
                "returns": returns,
            }
            yield from conclude_from_return(bench, _proof(stranded.proof, len(returns), evidence))
        if stranded.witness is None:
            return
        marking = system.after(stranded.witness.trace)
        back = (yield from _settled(Bench(system.starting_at(marking)), home, budget)).witness
        if back is None:
            return
        known.append(all_of(fixing(marking)))
        run = [system.transitions.ids[t] for t in back.trace]
        returns.append({"marking": system.places.by_id(enumerate(marking)), "run": run})


def _settled(bench: Bench, condition: Condition, budget: Budget) -> Work[Goal]:
    goal = bench.goal(condition)
    for _ in run_methods([bench], GOAL_METHODS, budget):
        yield None
    return goal


def _proof(no_other_stop: Proof, returns: int, evidence: dict[str, object]) -> Proof:
    stops = (
        f"one of {counted(returns, 'marking')} that lead back there"
        if returns > 1
        else "a marking that leads back"
    )
    reason = (
        f"Some transitions only drain tokens away, and can stop only at the initial marking"
        f"{f' or at {stops}' if returns else ''}. {no_other_stop.reason}"
    )
    return Proof("draining", reason, {"kind": "draining", **evidence, "proof": no_other_stop.evidence})


def _drains(rule: Rule, levels: list[int]) -> bool:
    highest = max(((levels[p], change > 0) for p, change in rule.changes), default=(0, True))
    return not rule.resets and not highest[1]


def _levels(system: System) -> list[int]:
    """0 for the places marked at first. Any other stands above those that its tokens go on to.

    Where tokens can go round in a circle, it stands above one way out at least.
    """
    levels = [0] * len(system.marking)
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
