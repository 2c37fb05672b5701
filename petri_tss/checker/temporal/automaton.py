"""A tableau that turns a formula into a generalised Büchi automaton with its acceptance on the moves.

A state is a set of obligations. Each splits into what must be true now and what is owed from then
on, as `a U b` does into b, or else a and `X (a U b)`. The second choice postpones b, and a run is accepted if
it postpones nothing for ever. After Couvreur (1999), with the pruning of Gastin and Oddoux (2001).
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.checker.temporal.cycles import Edge, accepting_components
from petri_tss.properties.temporal import NO, YES, Operator, Path, Proposition, always, eventually


class Move(NamedTuple):
    """It needs the atoms `yes` to be true, and `no` false. Only `recurring` moves form accepting cycles.

    It is `timeless` if its source owes no X, so that repeating a position makes no difference from there on.
    """

    yes: int
    no: int
    postponed: int
    target: int
    recurring: bool
    timeless: bool


Automaton = Sequence[Sequence[Move]]
"""The moves of each state, the most promising first. It starts in state 0, and accepts nothing if empty."""

# A choice is one number with four fields, so that a union is `|` and a subset is one test.
_NO, _POSTPONED, _OWED = 64, 128, 192
_FIELD = (1 << 64) - 1


def automaton_of(path: Path, constants: Mapping[int, bool], budget: Budget) -> Automaton:
    """Accepts the runs that satisfy the formula, of those on which the atoms in `constants` never change."""
    tableau = _Tableau(budget)
    states = [tableau.state(tableau.owing(_simplified(path, constants)))]
    numbers = {states[0]: 0}
    edges: dict[Edge, list[int]] = defaultdict(list)
    for source, state in enumerate(states):
        for choice in tableau.choices(state):
            target = tableau.state(choice)
            if numbers.setdefault(target, len(states)) == len(states):
                states.append(target)
            edges[Edge(source, numbers[target], None, choice >> _POSTPONED & _FIELD)].append(choice)
    return _trimmed(edges, list(map(tableau.is_timeless, states)), budget)


def _trimmed(edges: Mapping[Edge, list[int]], timeless: Sequence[bool], budget: Budget) -> Automaton:
    """Without the states that lead to no accepting cycle."""
    recurring = {edge for part in accepting_components(list(edges), budget) for edge in part}
    sources = defaultdict(list)
    for edge in edges:
        sources[edge.target].append(edge.source)
    distance = dict.fromkeys(sorted(edge.source for edge in recurring), 0)
    for state in (queue := list(distance)):
        for source in sources[state]:
            if source not in distance:
                distance[source] = distance[state] + 1
                queue.append(source)
    numbers = {state: number for number, state in enumerate(sorted(distance))}
    moves: list[list[Move]] = [[] for _ in numbers]
    useful = [edge for edge in edges if edge.target in numbers]
    for edge in sorted(useful, key=lambda edge: (distance[edge.target], edge.postponed.bit_count())):
        for choice in edges[edge]:
            atoms = choice & _FIELD, choice >> _NO & _FIELD
            moves[numbers[edge.source]].append(
                Move(*atoms, edge.postponed, numbers[edge.target], edge in recurring, timeless[edge.source])
            )
    return moves


class _Tableau:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._owed: dict[Path, int] = {}
        self._eventualities: dict[Path, int] = {}
        self._expanded: dict[Path, list[int]] = {}

    def owing(self, path: Path) -> int:
        """The choice that leaves the formula to the next position."""
        if isinstance(path, Operator) and path.name == "and":
            return reduce(or_, map(self.owing, path.parts), 0)
        return self._owed.setdefault(path, 1 << _OWED + len(self._owed))

    def state(self, choice: int) -> int:
        """What a choice leaves owing. `a R b` asks for b anyway, so b is left out beside it."""
        state = choice >> _OWED << _OWED
        for path in self._obligations(state):
            if isinstance(path, Operator) and path.name in ("R", "M"):
                state &= ~self.owing(path.parts[1])
        return state

    def is_timeless(self, state: int) -> bool:
        return not any(map(_has_next, self._obligations(state)))

    def choices(self, state: int) -> list[int]:
        return self._all_of(map(self._expansion, self._obligations(state)))

    def _obligations(self, state: int) -> list[Path]:
        return [path for path, bit in self._owed.items() if bit & state]

    def _expansion(self, path: Path) -> list[int]:
        if isinstance(path, Proposition):
            return [1 << path.atom + (0 if path.truth else _NO)]
        if path.name == "X":
            return [self.owing(path.parts[0])]
        if path not in self._expanded:
            self._expanded[path] = self._combined(path, list(map(self._expansion, path.parts)))
        return self._expanded[path]

    def _combined(self, path: Operator, parts: list[list[int]]) -> list[int]:
        if path.name == "and":
            return self._all_of(parts)
        if path.name == "or":
            return self._least(choice for part in parts for choice in part)
        left, right = parts
        again = self.owing(path)
        if path.name in ("U", "M"):
            again |= self._eventualities.setdefault(path, 1 << _POSTPONED + len(self._eventualities))
        if path.name in ("U", "W"):
            return self._least([*right, *(choice | again for choice in left)])
        return self._all_of([right, [*left, again]])

    def _all_of(self, parts: Iterable[list[int]]) -> list[int]:
        choices = [0]
        for part in parts:
            unions = []
            for choice in choices:
                self._budget.check()
                unions += [choice | other for other in part]
            choices = self._least(union for union in unions if not union & union >> _NO & _FIELD)
        return choices

    def _least(self, choices: Iterable[int]) -> list[int]:
        """A choice that asks, owes and postpones all that another does is never needed."""
        kept: list[int] = []
        for choice in sorted(set(choices)):
            self._budget.check()
            if all(other & ~choice for other in kept):
                kept.append(choice)
        return kept


def _has_next(path: Path) -> bool:
    return isinstance(path, Operator) and (path.name == "X" or any(map(_has_next, path.parts)))


def _simplified(path: Path, constants: Mapping[int, bool]) -> Path:
    """An equivalent formula, with constants worked out, idle operators dropped and X moved outwards."""
    if isinstance(path, Proposition):
        return path if path.atom not in constants else YES if constants[path.atom] == path.truth else NO
    return _rewritten(Operator(path.name, tuple(_simplified(part, constants) for part in path.parts)))


def _rewritten(path: Operator) -> Path:
    """The same, given that the parts are simplified."""
    parts = path.parts
    inner = tuple(map(_without_next, parts))
    if path.name != "X" and inner != parts and all(map(_shifts, parts)):
        return _rewritten(Operator("X", (_rewritten(Operator(path.name, inner)),)))
    if path.name in ("and", "or"):
        neutral, decisive = (YES, NO) if path.name == "and" else (NO, YES)
        kept = tuple(part for part in dict.fromkeys(parts) if part != neutral)
        return decisive if decisive in kept else kept[0] if len(kept) == 1 else Operator(path.name, kept)
    if path.name == "X":
        return parts[0] if _is_eventual(parts[0]) and _is_universal(parts[0]) else path
    left, right = parts
    if (path.name, right) == ("W", NO):
        return _rewritten(always(left))
    if (path.name, right) == ("M", YES):
        return _rewritten(eventually(left))
    if (path.name, left) in (("W", YES), ("M", NO)):
        return left
    if right in (YES, NO) or left in (right, NO if path.name in ("U", "W") else YES):
        return right
    if (path.name == "U" and _is_eventual(right)) or (path.name == "R" and _is_universal(right)):
        return right
    return path


def _without_next(path: Path) -> Path:
    return path.parts[0] if isinstance(path, Operator) and path.name == "X" else path


def _shifts(path: Path) -> bool:
    """Whether it is equivalent to X of what `_without_next` leaves."""
    return _without_next(path) is not path or (_is_eventual(path) and _is_universal(path))


def _is_eventual(path: Path) -> bool:
    """Whether its form shows that it holds wherever it holds later (Etessami and Holzmann, 2000)."""
    if isinstance(path, Proposition):
        return False
    return (path.name, path.parts[:1]) == ("U", (YES,)) or all(map(_is_eventual, path.parts))


def _is_universal(path: Path) -> bool:
    """Whether its form shows that once it holds, it holds for ever."""
    if isinstance(path, Proposition):
        return False
    return (path.name, path.parts[:1]) == ("R", (NO,)) or all(map(_is_universal, path.parts))
