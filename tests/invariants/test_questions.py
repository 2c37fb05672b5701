"""Flux modes against brute force, and each question against the same question asked of the full list."""

import os
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import comb, factorial, lcm

import pytest

from petri_tss import loads
from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.invariants.bounds import place_bounds
from petri_tss.invariants.compute import covered_nodes, find_invariants
from petri_tss.invariants.equations import signs
from petri_tss.invariants.growth import repeatable_transitions
from petri_tss.invariants.together import Companions
from petri_tss.net.reactions import Reactions
from petri_tss.tss.rays import blocks, solving
from petri_tss.tss.rays.results import Optimisations
from tests.invariants.test_compute import forks_and_joins, net_of
from tests.tss.rays.oracle import (
    brute_force,
    elementary_modes,
    net_like_system,
    random_directions,
    small_system,
)

ROUNDS = int(os.environ.get("PETRI_TSS_ROUNDS", 1))


def network(rows, directions, scales=None):
    reactions = Reactions(tuple(directions), tuple(scales or [1] * len(rows)))
    return replace(net_of(rows, len(directions)), reactions=reactions)


def vectors(invariants):
    return [tuple((int(node[1:]), weight) for node, weight in one.weights.items()) for one in invariants]


def nodes_of(modes):
    return {f"t{node}" for mode in modes for node, _ in mode}


def assert_answers(net, whole, seed, **options):
    """Asks every question, of a random selection, and compares with the full list `whole`."""
    dice = random.Random(seed)
    containing = dice.sample(net.transitions, min(len(net.transitions), dice.choice([0, 0, 1, 2])))
    without = dice.sample(net.transitions, dice.choice([0, 0, 1]))
    surviving = [mode for mode in whole if nodes_of([mode]).isdisjoint(without)]
    wanted = {mode for mode in surviving if nodes_of([mode]).issuperset(containing)}

    def ask(**more):
        return find_invariants(net, kind="t", containing=containing, without=without, **options, **more).t

    found = ask(limit=None, participation=True)
    assert (found.count, sorted(vectors(found.invariants))) == (len(wanted), sorted(wanted))
    assert set(found.uncovered) == set(net.transitions) - nodes_of(surviving)
    uses = Counter(f"t{node}" for mode in wanted for node, _ in mode)
    assert found.participation == {node: uses[node] for node in net.transitions}

    limit = dice.choice([1, 2, 5, 30])
    found = ask(limit=limit, shortest=True)
    shortest = vectors(found.invariants)
    assert found.proved and len(set(shortest) & wanted) == len(shortest)
    assert list(map(len, shortest)) == sorted(map(len, wanted))[:limit]

    found = ask(covering=True)
    covering = vectors(found.invariants)
    assert found.proved and set(covering) <= wanted and nodes_of(covering) == nodes_of(wanted)
    assert all(nodes_of(set(covering) - {mode}) != nodes_of(wanted) for mode in covering)


@pytest.fixture
def always_folded(monkeypatch):
    """Small sets take the paths of those that are too large to list."""
    monkeypatch.setattr("petri_tss.tss.rays.questions.SORTED_WHOLE", 0)
    monkeypatch.setattr("petri_tss.tss.rays.questions._CAREFUL_ROUNDS", 0)
    monkeypatch.setattr("petri_tss.tss.rays.questions._MOST_VISITED", 3)
    monkeypatch.setattr("petri_tss.tss.rays.factored._MOST_VISITED", 3)
    monkeypatch.setattr("petri_tss.tss.rays.factored._TICKS_OF_PATIENCE", 300)


@pytest.mark.parametrize("largest", [3, 2**70])
def test_modes_and_questions_on_small_networks(engine, always_folded, largest):
    for seed in range(60 * ROUNDS):
        rows, width = small_system(seed, largest)
        directions = random_directions(seed, width)
        assert_answers(network(rows, directions), elementary_modes(rows, directions), seed)


@pytest.mark.parametrize("search", ["any", "diagram"])
@pytest.mark.parametrize("reversible", [False, True])
def test_questions_on_factored_and_diagram_counted_sets(
    kernel, always_folded, monkeypatch, search, reversible
):
    for seed in range(15 * ROUNDS):
        rows, width = net_like_system(seed, 8, 16)
        rows = [row + [2 * value for value in row[:5]] for row in rows]
        directions = ["both" if reversible and (seed + t) % 4 == 0 else "forward" for t in range(width + 5)]
        net = network(rows, directions)
        plain = Optimisations(compress=False, race=False)
        whole = vectors(find_invariants(net, kind="t", limit=None, optimisations=plain).t)
        with monkeypatch.context() as patch:
            if search == "diagram":
                patch.setattr(blocks.Decomposition, "_enumerations", lambda self, block: [])
            assert_answers(net, whole, seed)


def test_a_set_that_is_not_counted_still_has_its_cover_and_its_shortest(engine, monkeypatch):
    def give_up(*arguments):
        raise LimitReached("time")

    monkeypatch.setattr(blocks.Decomposition, "solve", give_up)
    monkeypatch.setattr(solving.Problem, "_solve_in_python", give_up)
    for seed in range(30 * ROUNDS):
        rows, width = small_system(seed) if seed % 3 else net_like_system(seed, 4, 10)
        directions = random_directions(seed, width)
        net, whole = network(rows, directions), elementary_modes(rows, directions)
        assert {f"t{node}" for node in covered_nodes(net, "t", Budget())} == nodes_of(whole)

        found = find_invariants(net, kind="t", covering=True, participation=True).t
        assert (found.status, found.proved, found.participation) == ("partial", True, None)
        assert set(found.uncovered) == set(net.transitions) - nodes_of(whole)
        assert set(vectors(found)) <= whole and nodes_of(vectors(found.invariants)) == nodes_of(whole)

        containing = ["t0"] * (seed % 2)
        wanted = {mode for mode in whole if nodes_of([mode]).issuperset(containing)}
        found = find_invariants(net, kind="t", shortest=True, limit=3, containing=containing).t
        assert found.proved and set(vectors(found.invariants)) <= wanted
        assert [len(one.weights) for one in found.invariants] == sorted(map(len, wanted))[:3]


def test_the_shortest_say_how_far_they_are_proved(kernel):
    def stop(stage, done, total):
        if stage == "counting" or (stage == "shortest" and done >= 10):
            raise LimitReached("time")

    def give_up(self, block):
        return []

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks.Decomposition, "_enumerations", give_up)
        found = find_invariants(complete_graph(5), kind="t", shortest=True, budget=Budget(progress=stop)).t
    assert (found.status, found.proved, found.all_up_to) == ("partial", False, 2)
    assert [len(one.weights) for one in found.first(10)] == [2] * comb(5, 2)


def complete_graph(size):
    return loads("\n".join(f"tr t{a}_{b} p{a} -> p{b}" for a in range(size) for b in range(size) if a != b))


def test_participation_in_the_cycles_of_a_complete_graph(kernel):
    found = find_invariants(complete_graph(8), kind="t", limit=0, participation=True).t
    assert set(found.participation.values()) == {sum(comb(6, k) * factorial(k) for k in range(7))}


def test_questions_about_an_astronomical_set(kernel):
    net = forks_and_joins(100)
    found = find_invariants(net, kind="p", without="a7", covering=True, participation=True).p
    assert (found.count, found.listed, found.proved, found.uncovered) == (2**99, 2, True, ("a7",))
    assert [found.participation[node] for node in ("a7", "b7", "a8")] == [0, 2**99, 2**98]

    steps = (f"tr a{n} p{n} -> p{n + 1}\ntr b{n} p{n} -> q{n}\ntr c{n} q{n} -> p{n + 1}" for n in range(99))
    found = find_invariants(
        loads("\n".join([*steps, "tr z p99 -> p0"])), kind="t", shortest=True, limit=102
    ).t
    assert [len(one.weights) for one in found.invariants] == [100] + [101] * 99 + [102] * 2


def test_conservation_relations_are_in_the_models_units_and_ignore_blocked_reactions(engine):
    for seed in range(40):
        columns, height = small_system(seed)
        rows = [list(row) for row in zip(*columns, strict=True)] or [[] for _ in range(height)]
        directions = random_directions(seed, len(columns))
        scales = random.Random(seed).choices([1, 2, 5, 10], k=height)
        net = replace(network(rows, directions, scales), why_no_marking="its amounts are not whole")
        running = [column for column, way in zip(columns, directions, strict=True) if way != "blocked"]
        in_units = [
            [int(Fraction(x, s) * lcm(*scales)) for x, s in zip(c, scales, strict=True)] for c in running
        ]
        found = find_invariants(net, kind="p").p
        assert sorted(vectors(found)) == sorted(brute_force(in_units, height))
        assert all(one.tokens is None for one in found)


def test_other_domains_respect_directions_and_knock_outs(engine):
    net = network([[1, 1, -2, 1]], ["both", "forward", "forward", "blocked"])
    hilbert = {((0, -1), (1, 1)), ((0, 2), (2, 1)), ((0, 1), (1, 1), (2, 1)), ((1, 2), (2, 1))}
    assert set(vectors(find_invariants(net, kind="t", basis="hilbert").t)) == hilbert
    found = find_invariants(net, kind="t", over="Z", without="t1", participation=True).t
    assert vectors(found) == [((0, 2), (2, 1))]
    assert (found.uncovered, list(found.participation.values())) == (("t1", "t3"), [1, 0, 1, 0])
    found = find_invariants(net, kind="t", basis="hilbert", shortest=True, limit=3).t
    assert [len(one.weights) for one in found.invariants] == [2, 2, 2]


def test_reactions_that_occur_together(engine):
    for seed in range(40):
        rows, width = small_system(seed)
        directions = random_directions(seed, width)
        net, modes = network(rows, directions), elementary_modes(rows, directions)
        groups = {}
        for t in range(width):
            groups.setdefault(frozenset(mode for mode in modes if t in dict(mode)), []).append(t)
        companions = Companions(net.incidence, Budget(), signs(net, "t"))
        companions.finish(Budget())
        assert companions.groups() == [tuple(group) for key, group in groups.items() if key and group[1:]]


def test_growth_knows_the_directions():
    net = replace(network([[-1, 0, 1], [2, 1, 0]], ["both", "backward", "blocked"]), marking=(0, 4))
    assert place_bounds(net) == (2, 4)
    assert repeatable_transitions(net, Budget()) == {0}
    assert place_bounds(replace(net, why_no_marking="it is a matrix")) == (None, None)
