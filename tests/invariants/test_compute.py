import re
from itertools import islice, product
from math import gcd

import pytest

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.examples import load_example
from petri_tss.invariants.compute import find_invariants
from petri_tss.net.builder import NetBuilder
from tests.tss.rays.oracle import brute_force, small_system
from tests.tss.rays.test_engines import dense_system

needs_kernel = pytest.mark.skipif(not native.kernel("rays"), reason="the C++ kernel is not built")
PROTOCOL3_T = (
    "t2+t5; t4+t7; t2+t6+t8; t4+t6+t9; t1+t3+t8+t9; t1+t3+t10+t11; t1+t3+t4+t5+2*t9; t1+t2+t3+t7+2*t8; "
    "t2+t4+2*t6+t10+t11"
)


def as_set(weights):
    return {frozenset(one.items()) for one in weights}


def parsed(text):
    return {name: int(weight or 1) for weight, name in re.findall(r"(?:(\d+)\*)?(\w+)", text)}


def net_of(rows, width):
    """The net whose incidence matrix this is."""
    builder = NetBuilder("matrix")
    for column in range(width):
        builder.transition(f"t{column}")
    for number, row in enumerate(rows):
        builder.place(f"p{number}")
        for column, value in enumerate(row):
            if value:
                ends = f"p{number}", f"t{column}"
                builder.arc(*(ends if value < 0 else ends[::-1]), abs(value))
    return builder.build()


def forks_and_joins(stages):
    builder = NetBuilder("stages")
    for stage in range(stages):
        builder.transition(f"t{stage}")
    for stage, branch in product(range(stages), "ab"):
        builder.place(f"{branch}{stage}", int(stage == 0))
        builder.arc(f"t{stage}", f"{branch}{stage}")
        builder.arc(f"{branch}{stage}", f"t{(stage + 1) % stages}")
    return builder.build()


@pytest.mark.parametrize("engine", ["native", "python"])
def test_protocol3(monkeypatch, engine):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    result = find_invariants(load_example("protocol3"))
    assert [(i.weights, i.tokens) for i in result.p] == [({"A": 1, "B": 1}, 1), ({"F": 1, "G": 1}, 1)]
    assert as_set(i.weights for i in result.t) == as_set(map(parsed, PROTOCOL3_T.split(";")))
    assert (result.p.status, result.p.count, result.p.uncovered) == ("complete", 2, ("C", "D", "E"))
    assert (result.t.status, result.t.count, result.t.uncovered) == ("complete", 9, ())


@pytest.mark.parametrize("limit", [0, 1, 8])
def test_a_limit_cuts_the_list_and_not_the_count(limit):
    whole = find_invariants(load_example("protocol3"), kind="t").t
    cut = find_invariants(load_example("protocol3"), kind="t", limit=limit).t
    assert (cut.status, cut.count, cut.invariants) == ("counted", 9, whole.invariants[:limit])
    assert as_set(i.weights for i in cut) == as_set(i.weights for i in whole)


def test_containing_picks_the_side_and_the_invariants():
    result = find_invariants(load_example("protocol3"), containing="t10")
    assert result.p is None
    assert [i.weights for i in result.t] == [parsed("t1+t3+t10+t11"), parsed("t2+t4+2*t6+t10+t11")]
    assert find_invariants(load_example("protocol3"), containing=["A", "F"]).p.count == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"containing": "t100"}, "no place or transition 't100'; did you mean 't10'"),
        ({"containing": "t1", "kind": "p"}, "no place 't1'"),
        ({"kind": "q"}, "p, t or both"),
        ({"basis": "big"}, "support or hilbert"),
        ({"limit": -1}, "0 or more"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        find_invariants(load_example("protocol3"), **arguments)


def test_a_reset_place_has_no_weight():
    builder = NetBuilder("reset")
    builder.transition("t")
    for place in "abc":
        builder.place(place, 1)
    builder.arc("a", "t")
    builder.arc("t", "b")
    builder.arc("t", "c")
    builder.arc("c", "t", kind="reset")
    found = find_invariants(builder.build()).p
    assert ([i.weights for i in found], found.uncovered) == ([{"a": 1, "b": 1}], ("c",))


@needs_kernel
def test_a_huge_set_is_counted_factored_and_walked_lazily():
    found = find_invariants(forks_and_joins(100), kind="p", limit=2).p
    assert (found.status, found.count, len(found.invariants)) == ("counted", 2**100, 2)
    assert found.factored == (" + ".join(f"(a{stage} | b{stage})" for stage in range(100)),)
    assert len(as_set(i.weights for i in islice(found, 1000))) == 1000
    assert find_invariants(forks_and_joins(100), containing=["a3", "b7"], limit=0).p.count == 2**98


def expanded(line):
    """Reads a factored line as its explanation says to."""
    if choice := re.search(r"\(([^()]*)\)", line):
        texts = (line[: choice.start()] + one + line[choice.end() :] for one in choice[1].split(" | "))
        return set().union(*map(expanded, texts))
    weights = {}
    for term in line.split(" + "):
        ((name, weight),) = parsed(term).items()
        weights[name] = weights.get(name, 0) + weight
    return as_set([{name: weight // gcd(*weights.values()) for name, weight in weights.items()}])


@needs_kernel
def test_the_factored_text_stands_for_the_whole_set():
    factored = 0
    for seed in range(300):
        rows, width = small_system(seed)
        if width <= 5:
            rows = [row + [2 * value for value in row] for row in rows]
            found = find_invariants(net_of(rows, 2 * width), kind="t").t
            if found.factored:
                factored += 1
                whole = ({f"t{index}": value for index, value in ray} for ray in brute_force(rows, 2 * width))
                assert set().union(*map(expanded, found.factored)) == as_set(whole)
    assert factored >= 10


@needs_kernel
def test_a_side_that_waits_for_the_other_does_not_start_again():
    rows, steps = dense_system(9, 31), []
    net = net_of(
        [row + [0] * 9 for row in rows] + [[0] * 31 + list(column) for column in zip(*rows, strict=True)], 40
    )
    budget = Budget(progress=lambda stage, done, total: steps.append((stage, done)))
    both = find_invariants(net, limit=0, budget=budget)
    together, steps[:] = steps[:], []
    alone = [find_invariants(net, kind=side, limit=0, budget=budget).sides[0] for side in "pt"]
    assert [found.count for found in both.sides] == [found.count for found in alone]
    assert together != steps and sorted(together) == sorted(steps)


def test_a_hilbert_side_that_waits_for_the_other_does_not_start_again(monkeypatch):
    monkeypatch.setattr("petri_tss.tss.turns._SECONDS_IN_A_TURN", 0)
    rows, steps = [[2, 3, -5, -1, 0, 1], [1, -2, 0, 3, -1, -1]], []
    net = net_of(
        [[*row, 0, 0] for row in rows] + [[0] * 6 + list(column) for column in zip(*rows, strict=True)], 8
    )
    budget = Budget(progress=lambda *step: steps.append(step))
    both = find_invariants(net, basis="hilbert", budget=budget)
    together, steps[:] = steps[:], []
    alone = [find_invariants(net, kind=side, basis="hilbert", budget=budget).sides[0] for side in "pt"]
    assert list(map(list, both.sides)) == list(map(list, alone))
    assert steps and sorted(together) == sorted(steps)
