"""Makes a trace short before a person sees it."""

import math
import random
from collections.abc import Iterator
from typing import TypeVar

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.engine import choice
from petri_tss.checker.methods.liveness import death_after
from petri_tss.checker.methods.relaxation import Relaxation, Solution
from petri_tss.checker.system import Run, System
from petri_tss.checker.tasks import Death
from petri_tss.errors import LimitReached
from petri_tss.properties.conditions import AtLeast, Condition, all_of, fixing, grounds, is_true, total
from petri_tss.tss.turns import finished

Item = TypeVar("Item")
_WORTH_A_PROGRAM = 30
_LARGEST_PROGRAM = 30_000
_SLICES_FOR_A_PROOF = 10
_LARGEST_BISECTED = 5000


def shortened(agenda: Agenda, run: Run, condition: Condition, budget: Budget) -> Run:
    """A run to the condition that is no longer than `run`: on a small net, a shortest one."""
    return _best(run, _shorter_runs(agenda, run, condition, budget))


def earliest(agenda: Agenda, death: Death, budget: Budget) -> Death:
    """The same death after a shorter run, which ends as near as can be shown to the point of no return."""
    system = agenda.system
    if death.proof is None:
        return death._replace(trace=shortened(agenda, death.trace, system.deadlock, budget))
    if death.proof.rests_on_facts and not any(fact.modulus for fact in death.proof.facts):
        mirrors = [fact.mirrored() for fact in death.proof.facts if fact.kind == "invariant"]
        region = all_of(AtLeast(fact.terms, fact.bound) for fact in (*death.proof.facts, *mirrors))
    else:
        region = all_of(fixing(system.after(death.trace)))
    death = death._replace(trace=shortened(agenda, death.trace, region, budget))
    return _best(death, _earlier_deaths(system, death, budget))


def _best(first: Item, improvements: Iterator[Item]) -> Item:
    """The last improvement that the budget and the size of the numbers allow. Each is as valid as `first`."""
    best = first
    try:
        for improved in improvements:
            best = improved
    except (LimitReached, OverflowError):
        return best
    return best


def _shorter_runs(agenda: Agenda, run: Run, condition: Condition, budget: Budget) -> Iterator[Run]:
    system = agenda.system
    if len(run) <= 1:
        return
    if findings := agenda.engine.search([(condition, False)]).run(choice.SLICE, budget):
        shortest, _ = findings[0]
        yield shortest
        return
    for shorten in (_without_cycles, _without_needless_steps):
        shorter = shorten(system, run, condition, budget)
        end = system.attempt(shorter) if len(shorter) < len(run) else None
        if end is not None and is_true(condition, end):
            run = shorter
            yield run
    if len(run) > _WORTH_A_PROGRAM and system.size < _LARGEST_PROGRAM:
        yield min(run, _by_state_equation(agenda, run, condition, budget), key=len)


def _earlier_deaths(system: System, death: Death, budget: Budget) -> Iterator[Death]:
    """Bisects the trace for the first marking at which the event is quickly shown to be dead."""
    alive = -1
    while alive + 1 < len(death.trace) and system.size < _LARGEST_BISECTED:
        prefix = death.trace[: (alive + len(death.trace)) // 2]
        if sooner := finished(death_after(system, prefix, [death.event], _SLICES_FOR_A_PROOF, budget)):
            death = sooner
            yield death
        else:
            alive = len(prefix)


def _without_cycles(system: System, run: Run, _: Condition, budget: Budget) -> Run:
    """Cuts out each stretch that returns to a marking. That goes by hash, so the caller replays the run."""
    dice = random.Random(0)
    keys = [dice.getrandbits(64) for _ in system.marking]
    marking, key = list(system.marking), 0
    kept: list[int] = []
    lengths = {key: 0}
    for t in run:
        budget.check()
        rule = system.rules[t]
        key += total(rule.changes, keys) + sum(keys[p] * (left - marking[p]) for p, left in rule.resets)
        rule.fire(marking)
        kept.append(t)
        del kept[lengths.setdefault(key, len(kept)) :]
        while len(lengths) > len(kept) + 1:
            lengths.popitem()
    return kept


def _without_needless_steps(system: System, run: Run, condition: Condition, budget: Budget) -> Run:
    """Drops, from the last to the first, each step that neither a later step nor the condition relies on."""
    if system.reset_places:
        return run
    marking = system.after(run)
    spare, room = [math.inf] * len(marking), [math.inf] * len(marking)
    slack: dict[AtLeast, int] = {
        part: total(part.terms, marking) - part.bound for part in grounds(condition, marking)
    }
    watchers: dict[int, list[tuple[AtLeast, int]]] = {}
    for part in slack:
        for p, weight in part.terms:
            watchers.setdefault(p, []).append((part, weight))
    kept = []
    for t in reversed(run):
        budget.check()
        rule = system.rules[t]
        gains: dict[AtLeast, int] = {}
        for p, change in rule.changes:
            marking[p] -= change
            for part, weight in watchers.get(p, ()):
                gains[part] = gains.get(part, 0) + weight * change
        unneeded = all(-room[p] <= change <= spare[p] for p, change in rule.changes)
        if unneeded and all(gain <= slack[part] for part, gain in gains.items()):
            slack |= {part: slack[part] - gain for part, gain in gains.items()}
            for p, change in rule.changes:
                spare[p], room[p] = spare[p] - change, room[p] + change
            continue
        kept.append(t)
        for p, least in rule.needs:
            spare[p] = min(spare[p], marking[p] - least)
        for p, most in rule.limits:
            room[p] = min(room[p], most - marking[p])
    return kept[::-1]


def _by_state_equation(agenda: Agenda, run: Run, condition: Condition, budget: Budget) -> Run:
    """Tries to fire the fewest transitions that have the same outcome."""
    bounds = dict(sorted(grounds(condition, agenda.system.after(run))))
    outcome = finished(Relaxation(agenda.knowledge).solve(bounds, budget))
    if not isinstance(outcome, Solution):
        return run
    findings = agenda.engine.walker([(condition, False)]).follow(outcome.counts(), 0, choice.SLICE, budget)
    return findings[0][0] if findings else run
