"""The place/transition net that behaves as a coloured net does."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, repeat

import numpy as np

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.net.coloured.bindings import BindingSearch, search_of
from petri_tss.net.coloured.evaluation import Bindings, Tokens, joined
from petri_tss.net.coloured.model import ColouredArc, ColouredNet, about, consecutive
from petri_tss.net.coloured.size import most_bindings, require_room
from petri_tss.net.coloured.sorts import Sort, colour_names, size_of
from petri_tss.net.coloured.terms import TRUE, Variable
from petri_tss.net.model import ArcKind, Arcs, Folding, Net

_NAMES_PER_BLOCK = 1 << 16
_PARALLEL_ARCS: dict[ArcKind, np.ufunc] = {
    "input": np.add,
    "output": np.add,
    "read": np.maximum,
    "inhibitor": np.minimum,
    "reset": np.maximum,
}


def unfold(net: ColouredNet, budget: Budget) -> Net:
    """A place for each colour of each place, and a transition for each binding whose guard is true.

    A binding covers the variables of a transition's guard and arcs. Nothing is pruned, since that would
    change the invariants. Raises `TooLarge`, before building anything, if the result would not fit.
    """
    drawing, memory = net.drawing, budget.free_memory()
    arcs_at = net.arcs_by_transition()
    searches, counts, room = [], [], most_bindings(memory)
    for t, arcs in enumerate(arcs_at):
        budget.report("counting bindings", t, len(arcs_at))
        with about("transition", drawing.transition_names[t]):
            searches.append(search_of(arcs, net.guards.get(t, TRUE), budget))
            counts.append(searches[t].count(room))
        room -= counts[t].bindings
    require_room(net, counts, memory)

    result = _Unfolding(net, [count.bindings for count in counts], budget)
    for p in range(len(drawing.places)):
        with about("place", drawing.place_names[p]):
            result.add_place(p)
    for t, search in enumerate(searches):
        if counts[t].bindings:
            with about("transition", drawing.transition_names[t]):
                result.add_transition(t, arcs_at[t], search)
    return result.net()


class _Side:
    """The unfolded places or transitions. `groups` has the indices that each coloured node unfolds to."""

    def __init__(self, noun: str, ids: Sequence[str], labels: Mapping[int, str], sizes: list[int]) -> None:
        self.groups = consecutive(sizes)
        self.ids: list[str] = []
        self.labels: dict[int, str] = {}
        self._noun, self._coloured_ids, self._coloured_labels = noun, ids, labels

    def add(self, node: int, endings: list[str]) -> None:
        if node in self._coloured_labels:
            self.labels.update(enumerate(map(self._coloured_labels[node].__add__, endings), len(self.ids)))
        self.ids += map(self._coloured_ids[node].__add__, endings)

    def distinct_ids(self) -> tuple[str, ...]:
        if len(set(self.ids)) < len(self.ids):
            id = Counter(self.ids).most_common(1)[0][0]
            raise UnsupportedError(f"two {self._noun}s of the unfolding would have the id {id[:60]!r}")
        return tuple(self.ids)


class _Unfolding:
    def __init__(self, net: ColouredNet, binding_counts: list[int], budget: Budget) -> None:
        self._coloured, self._budget = net, budget
        drawing, sizes = net.drawing, list(map(size_of, net.sorts))
        self._places = _Side("place", drawing.places, drawing.place_labels, sizes)
        self._transitions = _Side(
            "transition", drawing.transitions, drawing.transition_labels, binding_counts
        )
        self._total = sum(binding_counts)
        self._marking: list[int] = []
        self._endings: tuple[Sort | None, list[str]] = None, []
        self._ordinary: dict[ArcKind, list[Arcs]] = {"input": [], "output": []}
        self._special: dict[ArcKind, dict[int, Arcs]] = {"read": {}, "inhibitor": {}, "reset": {}}
        # Most arcs have weight 1, and share one pair for each place.
        self._unit_pairs = np.fromiter(zip(range(sum(sizes)), repeat(1)), object, sum(sizes))

    def add_place(self, p: int) -> None:
        sort, size = self._coloured.sorts[p], len(self._places.groups[p])
        self._budget.check()
        if sort != self._endings[0]:  # neighbours are often of one sort
            self._endings = sort, []
            for first in range(0, size, _NAMES_PER_BLOCK):
                self._budget.check()
                names = colour_names(sort, range(first, min(size, first + _NAMES_PER_BLOCK)))
                self._endings[1].extend([f"({name})" for name in names] if sort else [""])
        self._places.add(p, self._endings[1])
        marking = np.zeros(size, object)
        if (term := self._coloured.markings.get(p)) is not None:
            _, colours, counts = Bindings({}, 1, self._budget).tokens(term).merged()
            marking[colours] = counts
        self._marking += marking.tolist()

    def add_transition(self, t: int, arcs: list[ColouredArc], search: BindingSearch) -> None:
        for block in search.bindings().blocks(sum(arc.tokens.width for arc in arcs)):
            done = len(self._transitions.ids)
            self._budget.check()
            self._budget.report("unfolding", done, self._total)
            self._transitions.add(t, _binding_names(search.variables, block))
            for kind, combine in _PARALLEL_ARCS.items():
                parts = [self._on_places(arc, block) for arc in arcs if arc.kind == kind]
                if kind in self._ordinary:
                    self._ordinary[kind] += self._by_binding(joined(parts).merged(), block.count)
                elif parts:
                    found = self._by_binding(joined(map(Tokens.merged, parts)).merged(combine), block.count)
                    self._special[kind].update(item for item in enumerate(found, done) if item[1])

    def _on_places(self, arc: ColouredArc, block: Bindings) -> Tokens:
        tokens = block.tokens(arc.tokens)
        return tokens._replace(colours=tokens.colours + self._places.groups[arc.place].start)

    def _by_binding(self, tokens: Tokens, count: int) -> list[Arcs]:
        rows, places, weights = tokens
        pairs, heavy = self._unit_pairs[places], np.flatnonzero(weights != 1)
        weighted = zip(places[heavy].tolist(), weights[heavy].tolist(), strict=True)
        pairs[heavy] = np.fromiter(weighted, object, len(heavy))
        flat = tuple(pairs.tolist())
        starts = np.searchsorted(rows, np.arange(count + 1))
        if flat and np.all(np.diff(starts) == starts[1]):  # usual, and far quicker
            return list(zip(*[iter(flat)] * int(starts[1]), strict=True))
        return [flat[start:stop] for start, stop in pairwise(starts.tolist())]

    def net(self) -> Net:
        drawing, places, transitions = self._coloured.drawing, self._places, self._transitions
        result = Net(
            name=drawing.name,
            places=places.distinct_ids(),
            transitions=transitions.distinct_ids(),
            marking=tuple(self._marking),
            inputs=tuple(self._ordinary["input"]),
            outputs=tuple(self._ordinary["output"]),
            reads=self._special["read"],
            inhibitors=self._special["inhibitor"],
            resets={t: tuple(dict(pairs)) for t, pairs in self._special["reset"].items()},
            capacities=dict(self._uncoloured(tuple(drawing.capacities.items()), "a capacity")),
            place_labels=places.labels,
            transition_labels=transitions.labels,
            final_markings=tuple(
                self._uncoloured(each, "a final marking") for each in drawing.final_markings
            ),
            omitted=drawing.omitted,
            unfolded=True,
            silent=frozenset(binding for t in drawing.silent for binding in transitions.groups[t]),
        )
        for p, capacity in result.capacities.items():
            if result.marking[p] > capacity:
                raise InputError(f"place {result.places[p]!r} starts above its capacity of {capacity}")
        if (result.places, result.transitions) == (drawing.places, drawing.transitions):  # only dots
            return replace(
                result,
                place_positions=drawing.place_positions,
                transition_positions=drawing.transition_positions,
                bends=drawing.bends,
            )
        totals = tuple(sum(self._marking[group.start : group.stop]) for group in places.groups)
        drawing = replace(drawing, marking=totals, unfolded=False)
        return replace(
            result, folding=Folding(drawing, places.groups, transitions.groups, coloured=self._coloured)
        )

    def _uncoloured(self, numbers: Arcs, what: str) -> Arcs:
        """A number of tokens of any colour has a counterpart only in a place of one colour."""
        groups = self._places.groups
        for p, _ in numbers:
            if len(groups[p]) > 1:
                name = self._coloured.drawing.place_names[p][:60]
                raise UnsupportedError(
                    f"place {name!r} has {what} over several colours, which cannot be unfolded"
                )
        return tuple((groups[p].start, number) for p, number in numbers if groups[p])


def _binding_names(variables: list[Variable], block: Bindings) -> list[str]:
    if not variables:
        return [""]
    fields = [each.name.replace("%", "%%") + ("=(%s)" if len(each.sort) > 1 else "=%s") for each in variables]
    columns = [colour_names(each.sort, block.columns[each].tolist()) for each in variables]
    return list(map(f"({', '.join(fields)})".__mod__, zip(*columns, strict=True)))
