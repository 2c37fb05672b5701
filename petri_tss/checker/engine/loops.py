"""The search for endless runs."""

from collections.abc import Iterator

from petri_tss.budget import Budget
from petri_tss.checker.engine.store import Store, enabled, steps
from petri_tss.checker.system import System
from petri_tss.properties.conditions import total
from petri_tss.tss.matrix import SparseVector

Lasso = tuple[list[int], list[int]]
"""A run, and a loop that can follow it again and again."""
_LONGEST_PUMP = 200


class Loops(Store):
    """Looks for a loop that raises the sum `growth`; or, given a `gate`, for any loop while that is marked.

    The gate must never lose its token. Once the search has `finished`, there is no such loop.
    """

    def __init__(self, system: System, growth: SparseVector, gate: int | None) -> None:
        super().__init__(system)
        self.finished = False
        self._growth = growth
        self._gate = gate
        self._progress = self._explore()

    def run(self, work: int, budget: Budget) -> Lasso | None:
        turns = zip(steps(self.system, work, budget), self._progress, strict=False)
        return next((lasso for _, lasso in turns if lasso), None)

    def _inside(self, state: int) -> bool:
        return self._gate is None or self.markings[state][self._gate] > 0

    def _explore(self) -> Iterator[Lasso | None]:
        for state, marking in enumerate(self.markings):
            for t in enabled(self.system, marking):
                yield self._pump(state, t)
        done: set[int] = set()
        for root in range(self.states if self._gate is not None else 0):
            if root not in done and self._inside(root):
                yield from self._cycles(root, done)
        self.finished = True

    def _pump(self, state: int, t: int) -> Lasso | None:
        """Goes back along the path for a stretch that lowers no place, and leaves as they were those that it
        resets or tests from above."""
        end = self.markings[self.step(state, t)[0]]
        loop: list[int] = []
        pinned: set[int] = set()
        while state >= 0 and len(loop) < _LONGEST_PUMP and self._inside(state):
            rule = self.system.rules[t]
            loop.append(t)
            pinned.update(p for p, _ in (*rule.limits, *rule.resets))
            gain = [after - before for before, after in zip(self.markings[state], end, strict=True)]
            repeats = min(gain, default=0) >= 0 and not any(gain[p] for p in pinned)
            if repeats and (self._gate is not None or total(self._growth, gain) > 0):
                return self.path(state), loop[::-1]
            state, t = self.links[state]
        return None

    def _cycles(self, root: int, done: set[int]) -> Iterator[Lasso | None]:
        """Depth first, for a cycle that the tree of shortest paths does not show."""
        path = [(root, -1, enabled(self.system, self.markings[root]))]
        depths = {root: 0}
        while path:
            yield None
            state, _, pending = path[-1]
            if not pending:
                done.add(state)
                del depths[state], path[-1]
                continue
            t = pending.pop()
            successor, _ = self.step(state, t)
            if successor in depths:
                yield self.path(successor), [*(step for _, step, _ in path[depths[successor] + 1 :]), t]
            elif successor not in done:
                depths[successor] = len(path)
                path.append((successor, t, enabled(self.system, self.markings[successor])))
