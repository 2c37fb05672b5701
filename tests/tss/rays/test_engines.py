"""Both engines, under every setting, against the brute-force oracle."""

import json
import os
import random
import subprocess
import sys
from itertools import product
from math import comb, factorial
from operator import mul

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.tss.matrix import SparseMatrix, sparse
from petri_tss.tss.rays import Optimisations, minimal_solutions
from petri_tss.tss.rays.enumeration import enumerate_rays
from petri_tss.tss.turns import finished
from tests.tss.rays.oracle import brute_force, net_like_system, small_system

SWITCHES = [True, False]
EVERY_SETTING = [Optimisations(*row) for row in product(SWITCHES, [*SWITCHES, None], SWITCHES, SWITCHES)]
EQUATIONS = [[4, 2, -3, -2, -1], [2, -1, -4, 1, 5], [0, 2, 4, 0, -9]]


def assert_same_set(result, expected):
    assert sorted(result) == sorted(expected)
    assert result.count == len(expected)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            EQUATIONS[:1],
            [
                (3, 0, 4, 0, 0),
                (0, 3, 2, 0, 0),
                (1, 0, 0, 2, 0),
                (0, 1, 0, 1, 0),
                (1, 0, 0, 0, 4),
                (0, 1, 0, 0, 2),
            ],
        ),
        (EQUATIONS[:2], [(0, 1, 0, 1, 0), (11, 0, 8, 10, 0), (0, 19, 9, 0, 11), (19, 0, 22, 0, 10)]),
        (EQUATIONS, [(0, 63, 18, 25, 22), (63, 0, 72, 2, 32)]),
        (
            [[2, -1, 3, 1, -4, 2], [1, 0, -2, -3, 2, 1], [-3, 1, 1, 0, -1, 2], [4, 1, -1, -2, 0, 1]],
            [(16, 15, 89, 0, 76, 10), (2, 0, 3, 5, 7, 5)],
        ),
    ],
)
def test_worked_examples(engine, rows, expected):
    result = minimal_solutions(SparseMatrix.from_dense(rows))
    assert result.dense(None) == sorted(expected)
    assert set(result.first(None)) == set(map(sparse, expected))


@pytest.mark.parametrize("largest", [3, 2**20, 2**31, 2**62, 2**70, 2**200])
def test_every_setting_agrees_with_brute_force(engine, largest):
    for seed in range(60):
        rows, width = small_system(seed, largest)
        expected = brute_force(rows, width)
        for options in EVERY_SETTING:
            result = minimal_solutions(SparseMatrix.from_dense(rows, width), optimisations=options)
            assert_same_set(result, expected)
            assert result.covered == {index for ray in expected for index, _ in ray}


near_a_word_boundary = st.builds(
    lambda sign, bits, offset: sign * (2**bits + offset),
    st.sampled_from([-1, 1]),
    st.sampled_from([1, 30, 31, 32, 61, 62, 63, 64, 96, 126, 127, 128]),
    st.integers(-2, 2),
)


@settings(max_examples=150)
@given(
    rows=st.lists(
        st.lists(near_a_word_boundary | st.integers(-2, 2), min_size=6, max_size=6), min_size=1, max_size=3
    ),
    options=st.sampled_from(EVERY_SETTING),
)
def test_coefficients_at_word_boundaries(engine, rows, options):
    assert_same_set(
        minimal_solutions(SparseMatrix.from_dense(rows), optimisations=options), brute_force(rows, 6)
    )


def test_containing_and_parts_select_from_the_whole_set(engine):
    for seed in range(400):
        rows, width = small_system(seed)
        matrix, whole = SparseMatrix.from_dense(rows, width), brute_force(rows, width)
        dice = random.Random(seed)
        positive = set(dice.sample(range(width), min(width, dice.randint(1, 2))))
        zero = set(dice.sample(range(width), dice.randint(0, 1)))
        containing = {ray for ray in whole if positive <= dict(ray).keys()}
        result = minimal_solutions(matrix, containing=positive)
        assert_same_set(result, containing)
        assert result.covered == {index for ray in whole for index, _ in ray}
        part = enumerate_rays(matrix, Budget(), zero=zero, positive=positive)
        assert sorted(part) == sorted(ray for ray in containing if zero.isdisjoint(dict(ray)))


def test_an_unknown_outside_the_system_is_refused():
    with pytest.raises(InputError, match="numbered 0 to 1"):
        minimal_solutions(SparseMatrix.from_dense([[1, -1]]), containing=[2])


@pytest.mark.parametrize("name", ["dense", "sparse", "sweep", "cheapest"])
def test_each_native_search_alone(kernel, name):
    """In the race only the winner is seen, so each runs here by itself, paused and resumed many times."""
    from petri_tss.tss.rays import reference

    budget = Budget()
    systems = [small_system(seed, largest) for seed in range(150) for largest in (3, 2**70)]
    for number, (rows, width) in enumerate(systems + [net_like_system(seed, 12, 30) for seed in range(25)]):
        matrix = SparseMatrix.from_dense([*rows, [0] * width])
        whole = (
            brute_force(rows, width)
            if width < 12
            else finished(reference.solve(matrix, Optimisations(), budget))[0]
        )
        required = [number % width] * (number % 3 == 0)
        block = kernel.Block(matrix.rows, width, required)
        assert block.eliminate(10**9, budget)
        search = {
            "dense": lambda block: kernel.enumeration(block, True, True, True, False),
            "sparse": kernel.sparse_enumeration,
            "sweep": lambda block: kernel.diagram_search(block, False),
            "cheapest": lambda block: kernel.diagram_search(block, True),
        }[name](block)
        ticks = 10
        while not search.advance(ticks, budget):
            ticks += ticks // 8
        expressions, listing = kernel.Expressions(width), kernel.Listing(width, 0)
        kernel.Walk(expressions, [search], None).take(listing, 10**9, 10**9, 0, budget)
        expected = [ray for ray in whole if dict(ray).keys() >= set(required)]
        assert sorted(listing.sparse(0, len(listing))) == sorted(expected)
        assert expressions.count(search, budget) == len(expected)
        assert set(search.covered()) == {index for ray in whole for index, _ in ray}


def test_compression_agrees_with_plain_enumeration_on_larger_systems(kernel):
    for seed in range(60):
        matrix = SparseMatrix.from_dense(*net_like_system(seed, *[(30, 50), (110, 150), (8, 30)][seed % 3]))
        plain = minimal_solutions(matrix, optimisations=Optimisations(compress=False, race=False))
        assert_same_set(minimal_solutions(matrix), plain.first(None))


def flow_matrix(edges):
    nodes = sorted({node for edge in edges for node in edge})
    return SparseMatrix.from_dense([[(node == b) - (node == a) for a, b in edges] for node in nodes])


@pytest.mark.parametrize("size", [8, 13])
def test_counts_the_cycles_of_a_complete_graph(kernel, size):
    edges = [(a, b) for a in range(size) for b in range(size) if a != b]
    assert minimal_solutions(flow_matrix(edges)).count == sum(
        comb(size, k) * factorial(k - 1) for k in range(2, size + 1)
    )


def test_the_cycle_search_alone(kernel):
    budget = Budget()
    for seed in range(120):
        dice = random.Random(seed)
        edges = [dice.sample(range(7), 2) for _ in range(dice.randint(1, 20))]
        rows = flow_matrix(edges).to_dense()[seed % 2 :]  # without its first row, some edges have one end
        factors = dice.choices([1, 1, 3], k=len(edges))
        matrix = SparseMatrix.from_dense([list(map(mul, row, factors)) for row in rows])
        whole = minimal_solutions(matrix, optimisations=Optimisations(compress=False, race=False))
        required = dice.sample(range(len(edges)), min(len(edges), seed % 3))
        search = kernel.cycle_search(kernel.Block(matrix.rows, matrix.width, required))
        assert search.advance(10**9, budget)
        listing = kernel.Listing(matrix.width, 0)
        kernel.Walk(kernel.Expressions(matrix.width), [search], None).take(listing, 10**9, 10**9, 0, budget)
        expected = [ray for ray in whole if dict(ray).keys() >= set(required)]
        assert sorted(listing.sparse(0, len(listing))) == sorted(expected)
        assert set(search.covered()) == whole.covered
    assert kernel.cycle_search(kernel.Block([((0, 1),), ((0, -2),)], 1, [])) is None


def test_counts_what_cannot_be_listed(kernel):
    """A ring of layers, each fully joined to the next, has no series or parallel step to take."""
    layers = 60
    edges = [((n, a), (n + 1, b)) for n in range(layers - 1) for a in range(3) for b in range(3)]
    edges += [((-1, 0), (0, a)) for a in range(3)] + [((layers - 1, a), (-1, 0)) for a in range(3)]
    result = minimal_solutions(flow_matrix(edges))
    assert result.count == 3**layers
    assert [len(ray) for ray in set(result.first(5))] == [layers + 1] * 5
    assert minimal_solutions(flow_matrix(edges), containing=[0]).count == 3 ** (layers - 2)


def dense_system(height, width):
    dice = random.Random(1)
    return [[dice.randint(-2, 2) * (dice.random() < 0.6) for _ in range(width)] for _ in range(height)]


def test_threads_change_neither_the_set_nor_its_order(kernel):
    matrix = SparseMatrix.from_dense(dense_system(9, 31))
    one, two, five = (list(minimal_solutions(matrix, Budget(threads=threads))) for threads in (1, 2, 5))
    assert len(one) > 10_000
    assert one == two == five


@pytest.mark.parametrize("instructions", ["portable", "popcnt", "avx2"])
def test_every_set_of_vector_instructions_gives_the_same_answer(kernel, instructions):
    systems = [dense_system(7, 20), net_like_system(1, 50, 85)[0], net_like_system(1, 110, 150)[0]]
    program = """
import json, sys
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays import Optimisations, minimal_solutions
matrices = map(SparseMatrix.from_dense, json.load(sys.stdin))
plain = Optimisations(compress=False, race=False)
print([minimal_solutions(matrix, optimisations=plain).dense(None) for matrix in matrices])
"""
    done = subprocess.run(
        [sys.executable, "-c", program],
        input=json.dumps(systems),
        env=os.environ | {"PETRI_TSS_VECTOR": instructions},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.strip() == str(
        [minimal_solutions(SparseMatrix.from_dense(r)).dense(None) for r in systems]
    )


def test_the_bound_rejects_pairs_before_the_search_for_a_third_ray(engine):
    matrix = SparseMatrix.from_dense(dense_system(5, 20))
    on, off = (
        minimal_solutions(matrix, optimisations=Optimisations(bound=bound)).statistics for bound in SWITCHES
    )
    assert on.candidates == off.candidates
    assert on.beyond_bound + on.not_minimal == off.beyond_bound + off.not_minimal
    assert on.not_minimal < off.not_minimal


def test_the_python_engine_can_be_forced(monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", "python")
    assert native.kernel("rays") is None
