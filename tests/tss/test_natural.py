import random
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss import native
from petri_tss.budget import Budget
from petri_tss.tss import Solver, solve
from tests.tss.oracles import (
    COMPARE,
    box,
    irreducible,
    magic_squares,
    minimal_homogeneous,
    run_4ti2,
    systems,
    times,
    transposed,
)

needs_4ti2 = pytest.mark.skipif(not shutil.which("4ti2-hilbert"), reason="4ti2 is not installed")
needs_kernel = pytest.mark.skipif(not native.kernel("hilbert"), reason="too slow without the C++ kernel")
RELATIONS = st.lists(st.sampled_from(["=", "=", "<=", ">=", "<", ">"]), min_size=3, max_size=3)


@pytest.fixture(params=["native", "python"])
def engine(request, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", request.param)


def expected_within(matrix, rhs, relations, values):
    """The minimal particular and homogeneous solutions in a box. Their parts lie in the box too."""
    homogeneous = box(matrix, [0] * len(rhs), values, [r if "=" in r else r + "=" for r in relations])
    return irreducible(box(matrix, rhs, values, relations), homogeneous), minimal_homogeneous(homogeneous)


def last_of_each_row(matrix, rhs, relations, **options):
    solver = Solver(len(matrix[0]), **options)
    return [solver.add([a], [b], relations=r) for a, b, r in zip(matrix, rhs, relations, strict=True)][-1]


@settings(max_examples=60)
@given(systems(rows=2, columns=3, largest=3), RELATIONS)
def test_hilbert_bases_match_brute_force(engine, system, relations):
    (matrix, rhs), relations = system, relations[: len(system[1])]
    answer = solve(matrix, rhs, relations=relations, basis="hilbert")
    particular, generators = expected_within(matrix, rhs, relations, range(7))
    assert answer.solvable or not particular
    if answer.solvable:
        assert {vector for vector in answer.generators if max(vector) < 7} == generators
        if not answer.system.is_homogeneous:
            assert {vector for vector in answer.particular if max(vector) < 7} == particular
    assert last_of_each_row(matrix, rhs, relations, basis="hilbert") == answer


@settings(max_examples=60)
@given(systems(columns=7, largest=4), RELATIONS)
def test_zero_one_solutions_match_brute_force(engine, system, relations):
    (matrix, rhs), relations = system, relations[: len(system[1])]
    answer = solve(matrix, rhs, relations=relations, over="01")
    particular, generators = expected_within(matrix, rhs, relations, (0, 1))
    assert answer.solvable == bool(particular)
    if particular:
        assert sorted(answer.generators) == sorted(generators)
        assert answer.system.is_homogeneous or sorted(answer.particular) == sorted(particular)
    assert last_of_each_row(matrix, rhs, relations, over="01") == answer


@settings(max_examples=60)
@given(systems(columns=4, largest=5), RELATIONS, st.sampled_from(["N", "01"]))
def test_the_quick_test_agrees_with_the_full_set(system, relations, over):
    (matrix, rhs), relations = system, relations[: len(system[1])]
    full = solve(matrix, rhs, relations=relations, over=over)
    quick = solve(matrix, rhs, relations=relations, over=over, method="quick")
    found = quick.particular + quick.generators
    assert quick.solvable == full.solvable
    assert len(found) == bool(full.count if full.system.is_homogeneous else full.solvable)
    for vector in found:
        assert min(vector) >= 0 and (over == "N" or max(vector) <= 1)
        assert all(COMPARE[r](x, b) for r, x, b in zip(relations, times(matrix, vector), rhs, strict=True))


def test_a_sign_contradiction_comes_with_its_multipliers():
    matrix, rhs = [[1, 1], [1, -1]], [2, 4]
    proof = solve(matrix, rhs).certificate
    assert proof.signed
    assert min(times(transposed(matrix), proof.multipliers)) >= 0 > times([rhs], proof.multipliers)[0]


@given(systems(columns=6), st.lists(st.sampled_from(["=", "<=", ">="]), min_size=3, max_size=3))
def test_added_equations_give_the_same_minimal_supports(system, relations):
    matrix, relations = system[0], relations[: len(system[0])]
    added = last_of_each_row(matrix, [0] * len(matrix), relations)
    assert added.generators == solve(matrix, relations=relations).generators


def test_rays_of_inequalities():
    assert solve([[1, -2], [-1, 3]], relations=">=").generators == ((2, 1), (3, 1))


def test_support_with_a_right_hand_side_keeps_the_minimal_particular_solutions():
    answer = solve([[1, 1, -2]], [1], basis="support")
    assert (answer.particular, answer.generators) == (((1, 0, 0), (0, 1, 0)), ((0, 2, 1), (2, 0, 1)))


@pytest.mark.parametrize("bits", [31, 56, 58, 59, 60, 62, 63, 64, 200])
def test_entries_past_the_machine_word_stay_exact(engine, bits):
    big = 2**bits
    found = solve([[1, 1, -2, 0], [big, 0, big + 1, -1]], basis="hilbert").generators
    assert set(found) == {(x, 2 - x, 1, big * x + big + 1) for x in (0, 1, 2)}


@needs_4ti2
@pytest.mark.parametrize("seed", range(12))
def test_random_systems_match_4ti2(seed, tmp_path):
    chance = random.Random(seed)
    height, width, largest = (
        [(1, 4, 300), (2, 6, 6), (3, 7, 3)][seed % 3] if native.kernel("hilbert") else (2, 5, 3)
    )
    matrix = [[chance.randint(-largest, largest) for _ in range(width)] for _ in range(height)]
    rhs = times(matrix, [chance.randint(0, 2) for _ in range(width)])
    signs = [chance.choice("==<>") if seed % 3 else "=" for _ in matrix]
    files = {"mat": matrix, "rhs": [rhs], "rel": [signs], "sign": [[1] * width]}
    particular, generators = run_4ti2("zsolve", tmp_path, ["zinhom", "zhom"], **files)
    answer = solve(matrix, rhs, relations=[s.strip("=") + "=" for s in signs], basis="hilbert")
    assert set(answer.generators) == generators
    assert set(answer.particular) == (particular if any(rhs) else set())


@needs_4ti2
def test_magic_squares_match_4ti2(engine, tmp_path):
    (expected,) = run_4ti2("hilbert", tmp_path, ["hil"], mat=magic_squares(4))
    assert sorted(solve(magic_squares(4), basis="hilbert").generators) == sorted(expected)


@needs_kernel
def test_five_by_five_magic_squares_are_the_same_for_any_threads():
    one, three = (solve(magic_squares(5), basis="hilbert", budget=Budget(threads=n)) for n in (1, 3))
    assert one.count == 4828
    assert one == three


@needs_kernel
def test_a_stopped_completion_lists_only_elements_of_the_basis():
    def stop_near_the_end(stage, done, total):
        if stage == "Hilbert basis" and done >= total - 2:
            budget.cancel()

    matrix = magic_squares(5)
    budget = Budget(progress=stop_near_the_end)
    answer = solve(matrix, basis="hilbert", budget=budget)
    assert (answer.status, answer.stopped_by, answer.count) == ("partial", "cancelled", None)
    assert set() < set(answer.generators) < set(solve(matrix, basis="hilbert").generators)
