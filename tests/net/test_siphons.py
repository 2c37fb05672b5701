from itertools import combinations

import pytest

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.net.siphons import largest_siphon, largest_trap, minimal_siphons, minimal_traps
from tests.net.sketches import random_sketch, sketch, some_steps


def is_siphon(net, places):
    return all(
        places & {p for p, _ in net.inputs[t] + net.reads.get(t, ())}
        for t, outputs in enumerate(net.outputs)
        if places & dict(outputs).keys()
    )


def is_trap(net, places):
    for t, outputs in enumerate(net.outputs):
        takes, empties = dict(net.inputs[t]), set(net.resets.get(t, ()))
        leaves = {p for p, weight in net.reads.get(t, ()) if weight > takes.get(p, 0)} - empties
        if places & (takes.keys() | empties) and not places & (dict(outputs).keys() | leaves):
            return False
    return True


@pytest.mark.parametrize(
    ("definition", "largest", "minimal"),
    [(is_siphon, largest_siphon, minimal_siphons), (is_trap, largest_trap, minimal_traps)],
)
@pytest.mark.parametrize("most_rules", [None, 2, 200])
def test_against_every_subset(definition, largest, minimal, most_rules, monkeypatch):
    if most_rules:  # as on a large net, where the small sets are grown first
        monkeypatch.setattr("petri_tss.net.siphons._MOST_FOR_SAT_ALONE", 0)
        monkeypatch.setattr("petri_tss.net.siphons._MOST_RULES_OF_A_SMALL_SET", most_rules)
    for seed in range(100):
        net = random_sketch(seed)
        places = range(len(net.places))
        subsets = [frozenset(c) for size in places for c in combinations(places, size + 1)]
        closed = [subset for subset in subsets if definition(net, subset)]
        least = [subset for subset in closed if not any(other < subset for other in closed)]
        assert sorted(map(sorted, minimal(net))) == sorted(map(sorted, least))
        for within in subsets:
            assert largest(net, within) == frozenset().union(*(c for c in closed if c <= within))


def test_siphons_stay_empty_and_traps_stay_marked_with_any_kind_of_arc():
    for seed in range(300):
        net = random_sketch(seed)
        for before, after in some_steps(net, 20):
            assert not any(after[p] for p in largest_siphon(net, (p for p, n in enumerate(before) if not n)))
            assert not any(before[p] for p in largest_trap(net, (p for p, n in enumerate(after) if not n)))


def test_an_exponential_family_is_lazy_and_stops_on_request():
    net = sketch(";".join(f"a{i} b{i} > a{(i + 1) % 40} b{(i + 1) % 40}" for i in range(40)))
    budget = Budget()
    found = minimal_siphons(net, budget)
    assert len(next(found)) == 40
    budget.cancel()
    with pytest.raises(LimitReached):
        next(found)
