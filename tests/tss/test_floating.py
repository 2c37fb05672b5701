import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.tss import Solver, solve


@pytest.mark.parametrize("basis", [None, "fundamental"])
@pytest.mark.parametrize("over", ["R", "C"])
@pytest.mark.parametrize("seed", range(8))
def test_rank_deficient_systems_match_numpy(seed, over, basis):
    chance = np.random.default_rng(seed)
    height, width = chance.integers(2, 30, 2)
    rank = chance.integers(1, min(height, width))
    right = chance.normal(size=(rank, width)) + (1j * chance.normal(size=(rank, width)) if over == "C" else 0)
    matrix = chance.normal(size=(height, rank)) @ right
    rhs, scales = matrix @ chance.normal(size=width), 10.0 ** chance.integers(-12, 12, height)
    answer = solve(matrix * scales[:, None], rhs * scales, over=over, basis=basis)
    vectors = np.array(answer.generators)
    assert len(vectors) == np.linalg.matrix_rank(vectors) == width - rank
    assert np.allclose(matrix @ vectors.T, 0, atol=1e-8)
    assert np.allclose(matrix @ answer.particular[0], rhs, atol=1e-8)
    twice = np.vstack([matrix, -matrix[0]])
    assert solve(twice, [*rhs, 1 - rhs[0]], over=over).solvable is False


@pytest.mark.parametrize("over", ["R", "C"])
def test_a_solution_that_the_tolerance_hides_is_found_exactly(over):
    unit = 1j if over == "C" else 1
    chain = np.eye(5) - 1000 * unit * np.eye(5, k=1)
    with pytest.warns(PetriTssWarning, match="exact arithmetic"):
        answer = solve(chain, [0, 0, 0, 0, 1], over=over, tolerance=1e-10)
    assert answer.particular == (tuple((1000 * unit) ** power for power in (4, 3, 2, 1, 0)),)
    assert answer.count == 0


def test_a_solution_that_rounding_hides_is_found_exactly():
    with pytest.warns(PetriTssWarning, match="but zero"):
        answer = solve([[0.1, 0.2, 0.3], [0.4, 0.5, 0.6], [0.7, 0.8, 0.9]], over="R", tolerance=0)
    assert answer.generators == ((1, -2, 1),)


@settings(max_examples=60)
@given(st.data(), st.sampled_from(["R", "C"]))
@pytest.mark.filterwarnings("ignore:floating point")
def test_no_solution_is_true_of_the_exact_system(data, over):
    entries = st.sampled_from(
        [0, 0, 1, -1, 3, 10**7, -(10**12), *(["1000000i", "2-i"] if over == "C" else [])]
    )
    rows = data.draw(st.lists(st.lists(entries, min_size=4, max_size=4), min_size=1, max_size=4))
    matrix, rhs = [row[:3] for row in rows], [row[3] for row in rows]
    if solve(matrix, rhs, over=over, tolerance=1e-6).solvable is False:
        assert solve(matrix, rhs, over=over).solvable is False


def test_the_tolerance_decides_the_rank():
    matrix = [[1.0, 1.0], [1.0, 1.0 + 1e-7]]
    assert [solve(matrix, over="R", tolerance=t).count for t in (None, 1e-5)] == [0, 1]


def test_an_exact_solver_turns_to_floating_point_with_its_first_float():
    solver = Solver(2, over="R")
    assert solver.add([[1, 1]], [1]).tolerance is None
    assert solver.add([[0.5, -1]]).particular == (pytest.approx((2 / 3, 1 / 3)),)


def test_overflow_is_refused():
    with pytest.raises(InputError, match="overflow"):
        solve([[10**400, 0.5]], over="R")
    with pytest.raises(InputError, match="overflow"):
        solve([[1e-300]], [1e300], over="R")
