"""The kernel and its twin against a plain search, on nets large enough for stubborn sets to matter."""

import random

import pytest

from petri_tss.budget import Budget
from petri_tss.checker.engine.choice import SLICE, Engine
from petri_tss.checker.system import System
from petri_tss.properties.conditions import FALSE, AtLeast, all_of, any_of, is_true
from tests.checker.oracle import always_possible, state_graph
from tests.net.sketches import sketch

pytestmark = pytest.mark.parametrize("wide", [False, True], ids=["kernel", "twin"])


def processes(seed):
    """Three small state machines that now and then synchronise, read, inhibit or share a resource."""
    dice = random.Random(seed)
    rules = []
    for own in "abc":
        size = dice.randint(2, 4)
        moves = [(n, (n + 1) % size) for n in range(size)] + [(dice.randrange(size), dice.randrange(size))]
        for source, target in moves[dice.random() < 0.15 :]:
            other, state = dice.choice("abc".replace(own, "")), dice.randrange(2)
            links = [
                (f"{other}{state}", f"{other}{1 - state}"),
                (f"?{other}{state}", ""),
                (f"!{other}{state}", ""),
            ]
            takes, gives = dice.choice([*links, ("r", "s"), ("s", "r"), *[("", "")] * 8])
            rules.append(f"{own}{source} {takes} > {own}{target} {gives}")
    return sketch(";".join(rules), a0=1, b0=1, c0=1, r=1), dice


def finish(search):
    found = []
    while not (search.finished or found):
        found = search.run(SLICE, Budget())
    return found


def test_stubborn_sets_keep_goals_deadlocks_and_liveness(wide):
    reduced, answers = 0, set()
    for seed in range(80 if wide else 250):
        net, dice = processes(seed)
        system, graph = System.of(net), state_graph(net, net.marking)
        engine = Engine(system, wide=wide)
        atoms = [AtLeast(((p, 1),), 1) for p in dice.sample(range(len(net.places)), 4)]
        for goal in (system.deadlock, all_of([*atoms[:2], any_of([atoms[2], atoms[3].opposite()])])):
            search = engine.search([(goal, False)], directed=True)
            found = finish(search)
            assert bool(found) == any(is_true(goal, marking) for marking in graph), seed
            assert all(is_true(goal, system.attempt(run)) for run, _ in found)
            reduced += not found and search.states < len(graph)
        everything = [(t,) for t in range(len(net.transitions))]
        for events in (everything, [dice.choice(everything)]):
            death = finish(engine.components(events))
            is_live = all(always_possible(graph, graph, lambda m, t=t, g=graph: t in g[m]) for (t,) in events)
            assert (not death) == is_live, seed
            answers.add(is_live)
            if death:
                onwards = state_graph(net, tuple(system.attempt(death[1])))
                assert not any(events[death[0]][0] in steps for steps in onwards.values()), seed
    assert reduced > 20
    assert answers == {True, False}


def test_the_store_counts_markings_as_their_digits_widen(wide):
    chain = [f"s{n} > s{n + 1} {'w' if n % 7 == 0 else ''}" for n in range(70)]
    search = Engine(System.of(sketch(";".join([*chain, "a > b"]), s0=1, a=69)), wide=wide).search(
        [(FALSE, False)]
    )
    assert (finish(search), search.states) == ([], 71 * 70)


def test_a_cycle_that_no_shortest_path_holds_is_found(wide):
    net = sketch("g s > g a; g s > g b; g a > g b; g b > g a", g=1, s=1)
    trace, loop = finish(Engine(System.of(net), wide=wide).loops((), net.place_index["g"]))
    assert (len(trace), sorted(loop)) == (1, [2, 3])
