"""Stubborn sets (Valmari): the transitions that a search must fire at a marking, while the others wait.

A set is closed under two rules. For a disabled member, pick one reason why, and add all that could remove it.
For an enabled member, add all that it could disable. Then a member that fires later in some run may as well
fire first. A strong set also has all that could disable an enabled member. Resets commute with nothing, so a
system that has them is searched in full.
"""

from collections.abc import Iterable, Iterator, Sequence

from petri_tss.checker.engine.store import enabled
from petri_tss.checker.system import System
from petri_tss.properties.conditions import AtLeast, Condition, is_true


class Stubborn:
    def __init__(self, system: System) -> None:
        self._system = system
        self._raisers = [[t for t, change in row if change > 0] for row in system.incidence.rows]
        self._lowerers = [[t for t, change in row if change < 0] for row in system.incidence.rows]
        self._needers = [[t for t, _ in row] for row in system.needed_by]
        self._limiters: list[list[int]] = [[] for _ in system.marking]
        for t, rule in enumerate(system.rules):
            for p, _ in rule.limits:
                self._limiters[p].append(t)

    def helpers(self, condition: Condition, marking: Sequence[int]) -> Iterator[int]:
        """Transitions of which one must fire before the condition, now false, can become true."""
        if isinstance(condition, AtLeast):
            for p, weight in condition.terms:
                yield from self._raisers[p] if weight > 0 else self._lowerers[p] if marking[p] else ()
            return
        unmet = [part for part in condition.parts if not is_true(part, marking)]
        for part in unmet[:1] if condition.every else unmet:
            yield from self.helpers(part, marking)

    def closure(self, seeds: Iterable[int], marking: Sequence[int], *, strong: bool) -> list[int]:
        """The enabled members of a stubborn set that holds the seeds."""
        if self._system.reset_places:
            return enabled(self._system, marking)
        members = set(seeds)
        waiting, found = sorted(members), []
        for t in waiting:
            rule = self._system.rules[t]
            cures = [self._raisers[p] for p, least in rule.needs if marking[p] < least]
            cures += [self._lowerers[p] for p, most in rule.limits if marking[p] > most]
            if cures:
                groups = [min(cures, key=len)]
            else:
                found.append(t)
                groups = [(self._needers if change < 0 else self._limiters)[p] for p, change in rule.changes]
                if strong:
                    groups += [self._lowerers[p] for p, _ in rule.needs]
                    groups += [self._raisers[p] for p, _ in rule.limits]
            fresh = {other for group in groups for other in group} - members
            members |= fresh
            waiting += sorted(fresh)
        return found
