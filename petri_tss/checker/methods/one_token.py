"""Sets of places that never hold more than one token between them, found with no linear program.

A set grows from one place: whenever a transition adds to it, a place that this takes from must join.
Sample runs tell which places cannot, having been marked together with a member. The result is only a guess
until `Knowledge.never_falling` confirms it.
"""

from collections.abc import Iterable
from itertools import islice

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.facts import Knowledge
from petri_tss.checker.methods.slices import BUSY, Work
from petri_tss.metering import spend_steps

_SAMPLE_STEPS = 30_000
_SAMPLE_ARCS = 300_000
_SAMPLE_RUNS = 16
_STEPS_A_SLICE = 20_000
_MOST_RETREATS = 60
_WORTH_COMPLETING = 50
_FAILURES_FORGIVEN = 20


class OneTokenSets:
    def __init__(self, agenda: Agenda, budget: Budget) -> None:
        self._knowledge = agenda.knowledge
        self._system = system = agenda.system
        self._budget = budget
        self._steps = 0
        self._sources = [[p for p, change in effect if change < 0] for effect in system.effects.rows]
        self._times = [0] * len(system.marking)  # a bit for each sampled marking that marks the place
        self._unsafe: set[int] = set(system.reset_places)
        walker, clock = agenda.engine.walker([]), 0
        steps = min(_SAMPLE_STEPS, 20 * len(system.rules), _SAMPLE_ARCS * len(system.rules) // system.size)
        for _ in range(_SAMPLE_RUNS):
            if clock < steps:
                clock = self._sample(walker.wander(max(steps // 4, 1), budget), clock)

    def bound(self, places: Iterable[int]) -> Work[None]:
        """Adds a fact for as many of the places as it can. It gives up on a net where it mostly fails."""
        credit, ceilings = _FAILURES_FORGIVEN, self._knowledge.ceilings
        for p in places:
            if credit and p not in self._unsafe and ceilings.get(p, (2,))[0] > 1:
                members = self._grow(p)
                found = members and self._knowledge.never_falling(tuple((q, -1) for q in sorted(members)))
                credit += 1 if found else -1
            if self._steps > _STEPS_A_SLICE:
                spend_steps(self._budget, 3 * self._steps)
                self._steps = 0
                yield BUSY

    def _sample(self, run: list[int], clock: int) -> int:
        marking = list(self._system.marking)
        spend_steps(
            self._budget, len(marking) + 4 * len(run) * self._system.size // (1 + len(self._system.rules))
        )
        since = {p: clock for p, tokens in enumerate(marking) if tokens}
        self._unsafe.update(p for p in since if marking[p] > 1)
        for now, t in enumerate(run, clock + 1):
            for p, change in self._system.rules[t].changes:
                marking[p] += change
                if marking[p] > 1:
                    self._unsafe.add(p)
                elif marking[p]:
                    since.setdefault(p, now)
                elif p in since:
                    self._times[p] |= (1 << now) - (1 << since.pop(p))
        end = clock + len(run) + 1
        for p, start in since.items():
            self._times[p] |= (1 << end) - (1 << start)
        return end

    def _grow(self, seed: int) -> list[int]:
        """A set with the seed, stretched forwards along the transitions that take its token; or no set."""
        grown = _Set(self._knowledge)
        self._settle(grown, seed)
        ceilings, effects = self._knowledge.ceilings, self._system.effects.rows
        position = failures = 0
        while position < len(grown.members) and failures < _FAILURES_FORGIVEN:
            for t, change in self._system.incidence.rows[grown.members[position]]:
                if change < 0 and grown.gains[t] < 0:
                    ahead = self._possible([p for p, gain in effects[t] if gain > 0], grown)
                    if ahead and (ahead[-1] not in ceilings or len(grown.members) < _WORTH_COMPLETING):
                        failures += not self._settle(grown, ahead[-1])
            position += 1
        self._steps += grown.steps
        return grown.members

    def _settle(self, grown: "_Set", place: int) -> bool:
        """Adds the place and all that it calls for, depth first over the choices; or else adds nothing."""
        choices: list[tuple[int, int, list[int]]] = [(len(grown.members), grown.times, [place])]
        for _ in range(_MOST_RETREATS):
            size, times, options = choices[-1] if len(choices) == 1 else choices.pop()
            grown.shrink(size, times)
            if not options:
                return False
            while options:
                self._budget.check()
                p = options.pop()
                if options:
                    choices.append((len(grown.members), grown.times, options))
                grown.add(p, self._times[p])
                if not grown.excess:
                    return True
                options = self._fewest_options(grown)
        grown.shrink(*choices[0][:2])
        return False

    def _fewest_options(self, grown: "_Set") -> list[int]:
        best: list[int] | None = None
        for t in islice(reversed(grown.excess), _MOST_RETREATS):
            options = self._possible(self._sources[t], grown)
            best = options if best is None or len(options) < len(best) else best
            if len(best) <= 1:
                break
        return best or []

    def _possible(self, places: list[int], grown: "_Set") -> list[int]:
        """Those that may join, the best last: a place with no bound yet, then one with few transitions."""
        self._steps += 1 + len(places)
        rows, ceilings = self._system.incidence.rows, self._knowledge.ceilings
        free = [p for p in places if p not in grown.inside and p not in self._unsafe]
        apart = [p for p in free if not self._times[p] & grown.times]
        return sorted(apart, key=lambda p: (p not in ceilings, -len(rows[p]))) if len(apart) > 1 else apart


class _Set:
    """Places, what each transition `gains` for them, and the sampled `times` at which one is marked."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._rows = knowledge.system.incidence.rows
        self._dead = knowledge.dead
        self.members: list[int] = []
        self.inside: set[int] = set()
        self.gains: dict[int, int] = {}
        self.excess: dict[int, None] = {}
        self.times = self.steps = 0

    def add(self, p: int, times: int) -> None:
        self.members.append(p)
        self.inside.add(p)
        self.times |= times
        self._count(p, 1)

    def shrink(self, size: int, times: int) -> None:
        self.times = times
        while len(self.members) > size:
            self.inside.remove(p := self.members.pop())
            self._count(p, -1)

    def _count(self, p: int, sign: int) -> None:
        self.steps += len(self._rows[p])
        for t, change in self._rows[p]:
            self.gains[t] = gain = self.gains.get(t, 0) + sign * change
            if gain > 0 and t not in self._dead:
                self.excess[t] = None
            else:
                self.excess.pop(t, None)
