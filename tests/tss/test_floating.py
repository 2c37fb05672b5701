import numpy as np
import pytest

from petri_tss.errors import InputError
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
    assert solve(matrix, rhs + chance.normal(size=height), over=over).solvable is False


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
