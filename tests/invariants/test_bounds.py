import pytest
from scipy.optimize import linprog

from petri_tss.budget import Budget
from petri_tss.invariants.bounds import place_bounds
from tests.net.sketches import random_sketch, sketch, some_steps


def bounds_of(net, budget=None):
    return dict(zip(net.places, place_bounds(net, budget), strict=True))


@pytest.mark.parametrize(
    ("net", "expected"),
    [
        (sketch("a a > b; b > a a", a=7), {"a": 7, "b": 3}),
        (sketch("a > a b", a=1), {"a": 1, "b": None}),
        (sketch("a > a b"), {"a": 0, "b": 0}),
        (sketch("> a", {"a": 4}), {"a": 4}),
        (sketch("!a > a a"), {"a": 2}),
        (sketch("~a > a a a"), {"a": 3}),
        (sketch("a > b; b > a; ~b >", a=2), {"a": 2, "b": 2}),
        (sketch("a > b; b > a", a=10**40 + 1), {"a": 10**40 + 1, "b": 10**40 + 1}),
    ],
)
def test_known_bounds(net, expected):
    assert bounds_of(net) == expected


def test_no_reachable_marking_exceeds_a_bound():
    for seed in range(300):
        net = random_sketch(seed)
        bounds = place_bounds(net)
        for marking in {net.marking, *(after for _, after in some_steps(net))}:
            assert all(bound is None or n <= bound for n, bound in zip(marking, bounds, strict=True))


def test_bounds_are_as_good_as_the_state_equation():
    for seed in range(100):
        net = random_sketch(seed, special=False)
        matrix = net.to_numpy()
        for p, bound in enumerate(place_bounds(net)):
            best = linprog(-matrix[p], A_ub=-matrix, b_ub=net.marking)
            if best.status == 0:
                assert bound <= max(1, net.marking[p] - best.fun + 1e-6)


def test_a_spent_budget_gives_what_needs_no_search():
    budget = Budget()
    budget.cancel()
    assert bounds_of(sketch("a > b; b > a", a=1, c=2), budget) == {"a": None, "b": None, "c": 2}


def test_invariants_first_give_the_same_bounds(monkeypatch):
    nets = [random_sketch(seed) for seed in range(60)]
    by_program = list(map(place_bounds, nets))
    monkeypatch.setattr("petri_tss.invariants.bounds._MOST_PLACES_BY_PROGRAM_ALONE", 0)
    for net, expected in zip(nets, by_program, strict=True):
        for found, known in zip(place_bounds(net), expected, strict=True):
            assert found == known or {found, known} == {0, 1}
