"""Lists that stay native: their order, their text and their arrays."""

import csv
import io
import json
import pickle
import random
from dataclasses import replace

import pytest

from petri_tss import loads, solve
from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.invariants.compute import find_invariants
from petri_tss.net.builder import NetBuilder
from petri_tss.report.data.invariants import invariants_csv, invariants_data, invariants_json
from petri_tss.report.data.solutions import solution_csv, solution_json
from petri_tss.tss.listing import Layout, Order
from petri_tss.tss.matrix import dense, sparse
from petri_tss.tss.rows import Rows
from tests.invariants.test_compute import forks_and_joins
from tests.tss.rays.test_engines import dense_system

SIZES = [1, 9, 10, 118, 119, 255, 256, 10**8 - 1, 10**8, 10**16, 2**62 - 1, 2**62, 2**64, 10**27, 7**300]


def text(pieces):
    return b"".join(pieces).decode()


@pytest.mark.parametrize("width", [3, 300])
def test_numbers_of_every_size_sort_and_print(engine, width):
    dice = random.Random(width)
    values = [*SIZES, *(-size for size in SIZES), *[0] * 10 * width]
    vectors = [sparse(dice.choices(values, k=width)) for _ in range(300)]
    keys = {
        Order.BY_SIZE: lambda vector: (len(vector), list(dict(vector)), vector),
        Order.AS_DENSE: lambda vector: dense(vector, width),
        Order.AS_SPARSE: lambda vector: vector,
    }
    for order, key in keys.items():
        assert list(Rows.of(vectors, width, order)) == sorted(vectors, key=key)
    layout = Layout("{number}: ", "{value}", " ", " = {total}\n", dense_width=width, factors=[3] * width)
    rows = [dense(vector, width) for vector in vectors]
    lines = [f"{n}: {' '.join(map(str, row))} = {3 * sum(row)}\n" for n, row in enumerate(rows, 1)]
    assert text(Rows.of(vectors, width).text(layout)) == "".join(lines)


def test_awkward_names_stay_text(engine):
    names = ["=1+1", 'a,"b"', "{value}", "é\n", "x" * 40]
    builder = NetBuilder("names")
    builder.transition("t")
    for name in names:
        builder.place(name, 10**30)
        builder.arc(*((name, "t") if name == names[0] else ("t", name)))
    result = find_invariants(builder.build(), participation=True)
    assert json.loads(text(invariants_json(result))) == invariants_data(result)
    lines = list(csv.reader(io.StringIO(text(invariants_csv(result)), newline="")))
    assert lines[1:3] == [["P1", "'=1+1", "1", str(2 * 10**30)], ["P1", 'a,"b"', "1", str(2 * 10**30)]]
    counts = [line[1:3] for line in lines if line[0] == "P-participation"]
    assert counts == [["'=1+1", "4"], *([name, "1"] for name in names[1:])]


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr("petri_tss.tss.rays.factored._MOST_ENTRIES_SORTED", 1000)
    monkeypatch.setattr("petri_tss.tss.rows.ENTRIES_IN_A_BLOCK", 100)


def test_a_streamed_list_is_the_whole_set_on_any_threads(kernel, small_blocks):
    net = forks_and_joins(11)
    one, two = (
        text(invariants_json(find_invariants(net, limit=None, stream=True, budget=Budget(threads=threads))))
        for threads in (1, 2)
    )
    assert one == two
    streamed, held = json.loads(one)["p"], invariants_data(find_invariants(net, limit=None))["p"]
    assert list(streamed)[-1] == "status"
    assert sorted(map(str, streamed.pop("invariants"))) == sorted(map(str, held.pop("invariants")))
    assert streamed == held


def test_threads_that_share_a_list_give_it_whole_and_sorted(kernel, monkeypatch):
    monkeypatch.setattr("petri_tss.tss.rays.factored._ENTRIES_WORTH_THREADS", 0)
    rows = [row + row[:2] for row in dense_system(7, 21)]  # the repeated columns are choices
    expected = list(map(list, solve(rows, limit=None).generators))
    assert len(expected) > 1000
    for threads in (1, 2, 3):
        solution = solve(rows, limit=None, stream=True, budget=Budget(threads=threads))
        assert json.loads(text(solution_json(solution)))["generators"] == expected


def test_a_stream_that_the_budget_ends_says_so(kernel, small_blocks):
    budget = Budget()
    result = find_invariants(forks_and_joins(11), kind="p", limit=None, stream=True, budget=budget)
    solution = solve(dense_system(9, 31), stream=True, budget=budget)
    budget.cancel()
    side = json.loads(text(invariants_json(result)))["p"]
    assert side["status"] == "counted" and 0 < len(side["invariants"]) == result.p.listed < side["count"]
    data = json.loads(text(solution_json(solution)))
    assert data["status"] == "counted" and 0 < len(data["generators"]) == solution.listed < data["count"]


def test_solutions_are_written_without_their_slacks(engine):
    solution = solve([[1, -2], [-1, 3]], relations=">=")
    assert json.loads(text(solution_json(solution)))["generators"] == [[2, 1], [3, 1]]
    assert text(solution_csv(solution)) == "kind,x1,x2\r\ngenerator,2,1\r\ngenerator,3,1\r\n"


def test_arrays_hold_the_whole_set(engine):
    whole = find_invariants(forks_and_joins(5), kind="p").p
    expected = [[one.weights.get(node, 0) for node in whole.nodes] for one in whole.invariants]
    for found in (whole, find_invariants(forks_and_joins(5), kind="p", limit=1).p):
        assert found.to_numpy().tolist() == found.to_scipy().toarray().tolist() == expected
    assert find_invariants(loads("tr t -> p")).t.to_numpy().shape == (0, 1)


def test_arrays_never_round_or_cut(kernel):
    found = find_invariants(loads(f"tr t a*{2**70} -> b"), kind="p").p
    assert found.to_numpy().tolist() == [[1, 2**70]]
    with pytest.raises(OverflowError):
        found.to_scipy()
    with pytest.raises(LimitReached):
        find_invariants(forks_and_joins(100), kind="p", limit=0).p.to_scipy()


def test_results_are_still_plain_values(engine):
    result, solution = find_invariants(forks_and_joins(3)), solve([[1, 1, -2]])
    assert (type(result.p.invariants), type(solution.generators)) == (tuple, tuple)
    assert pickle.loads(pickle.dumps((result, solution))) == (result, solution)
    cut = replace(result, p=replace(result.p, invariants=result.p.invariants[:1]))
    assert json.loads(text(invariants_json(cut))) == invariants_data(cut)
