"""The cover, and what is left when a limit stops the search."""

import random
from unittest.mock import Mock

import pytest
from flint import fmpz_mat

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.machine import resident_memory
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix, dense
from petri_tss.tss.nullspace import Columns
from petri_tss.tss.rays import minimal_solutions
from petri_tss.tss.rays.cover import _cover_in_rounds, maximal_solution
from petri_tss.tss.rays.vertices import covering_rays
from petri_tss.tss.signs import Split
from tests.tss.rays.oracle import brute_force, small_system


def assert_proves(cover, rows, width):
    solution, certificate = cover
    covered = {index for ray in brute_force(rows, width) for index, _ in ray}
    assert {index for index, value in solution if value > 0} == covered == dict(solution).keys()
    assert not any(sum(row[index] * value for index, value in solution) for row in rows)
    sums = [sum(rows[row][column] * y for row, y in certificate) for column in range(width)]
    assert [(total > 0) - (total < 0) for total in sums] == [int(c not in covered) for c in range(width)]


@pytest.mark.parametrize("largest", [3, 10**4, 2**40, 2**80, pytest.param(2**1030, id="past any float")])
@pytest.mark.parametrize("floats", ["work", "fail"])
def test_the_cover_is_exact_and_comes_with_its_proof(engine, monkeypatch, largest, floats):
    if floats == "fail":
        monkeypatch.setattr("petri_tss.tss.rays.cover._hinted_covers", lambda *arguments: ())
    for seed in range(60 if largest < 2**1000 else 12):
        rows, width = small_system(seed, largest)
        assert_proves(maximal_solution(SparseMatrix.from_dense(rows, width), Budget()), rows, width)


def test_rounds_alone_give_the_cover(engine):
    # Each unknown is zero only because the one before it is, which takes several rounds to see.
    ladder = [[(column == row) - 9 * (column == row - 1) for column in range(6)] for row in range(5)]
    for rows, width in [(ladder, 6), ([], 3), *(small_system(seed, 5) for seed in range(150))]:
        matrix = SparseMatrix.from_dense(rows, width)
        (cover,) = _cover_in_rounds(matrix, matrix.transposed(), Budget())
        assert_proves(cover, rows, width)


def test_a_cover_found_early_survives_further_compression(kernel, monkeypatch):
    monkeypatch.setattr("petri_tss.tss.rays.blocks._LONG_TICKS", 0)
    monkeypatch.setattr("petri_tss.tss.rays.blocks._NARROW", 0)
    monkeypatch.setattr(
        "petri_tss.tss.rays.blocks.Decomposition._race", Mock(side_effect=LimitReached("time"))
    )
    for seed in range(150):
        rows, width = small_system(seed)
        result = minimal_solutions(SparseMatrix.from_dense(rows, width))
        assert result.covered == {index for ray in brute_force(rows, width) for index, _ in ray}


def test_the_basis_gives_the_cover_where_rounding_cannot(engine, monkeypatch):
    monkeypatch.delattr("petri_tss.tss.rays.cover._exact_cover")
    dice = random.Random(0)
    rows = [[dice.randint(-(10**15), 10**15) for _ in range(21)] for _ in range(6)] + [[0] * 19 + [3, 10**15]]
    assert list(dict(maximal_solution(SparseMatrix.from_dense(rows), Budget()).solution)) == list(range(19))


@pytest.mark.parametrize("floats", ["work", "fail"])
def test_covering_rays_are_minimal_and_cover_everything(engine, monkeypatch, floats):
    if floats == "fail":
        monkeypatch.setattr("petri_tss.tss.highs.run", lambda *arguments: "unknown")
    for seed in range(80):
        rows, width = small_system(seed)
        whole = brute_force(rows, width)
        covered = {index for ray in whole for index, _ in ray}
        rays = list(covering_rays(Split(SparseMatrix.from_dense(rows, width), width), covered, (), Budget()))
        assert len(set(rays)) == len(rays)
        assert set(rays) <= whole
        assert {index for ray in rays for index, _ in ray} == covered


def test_only_minimal_supports_are_confirmed(engine):
    for seed in range(40):
        rows, width = small_system(seed)
        columns = Columns(SparseMatrix.from_dense(rows, width).transposed())
        subsets = ([j for j in range(width) if bits >> j & 1] for bits in range(1, 1 << width))
        found = {columns.only_solution(subset, Budget()) for subset in subsets} - {()}
        assert {ray for ray in found if min(dict(ray).values()) > 0} == brute_force(rows, width)


def hopeless_rows():
    """Far too many rays for any machine, and one unknown that is in none."""
    dice = random.Random(0)
    return [[dice.randint(-3, 3) for _ in range(90)] for _ in range(25)] + [[0] * 89 + [1]]


class Fuse(Budget):
    """A budget whose search, and only that, runs out after a few steps: a time limit without a clock."""

    def __init__(self, failure, steps=4):
        super().__init__(progress=self.count_down)
        self.failure, self.steps = failure, steps

    def count_down(self, stage, done, total):
        self.steps -= stage == "combining"
        if stage == "combining" and self.steps < 0:
            raise self.failure


def assert_honest_part(result, rows, limit):
    assert (result.count, result.stopped_by, result.covered) == (None, limit, set(range(89)))
    for ray in result:
        assert not any(sum(a * x for a, x in zip(row, dense(ray, 90), strict=True)) for row in rows)
        assert min(value for _, value in ray) > 0
        assert fmpz_mat([[row[index] for index, _ in ray] for row in rows]).rank() == len(ray) - 1


@pytest.mark.parametrize("containing", [(), (5,)])
def test_a_limit_leaves_the_exact_cover_and_true_rays(engine, containing):
    rows = hopeless_rows()
    result = minimal_solutions(
        SparseMatrix.from_dense(rows), Fuse(LimitReached("time"), 1), containing=containing
    )
    assert_honest_part(result, rows, "time")
    assert result.first(None)
    assert all(dict(ray).keys() >= set(containing) for ray in result)
    assert containing or {index for ray in result for index, _ in ray} == result.covered


def test_the_memory_limit_stops_the_kernel(kernel):
    rows = hopeless_rows()
    maximal_solution(SparseMatrix.from_dense([[1]]), Budget())  # so that the solver's own memory is counted
    budget = Budget(max_memory=int(resident_memory() * 1.2) + (40 << 20))
    result = minimal_solutions(
        SparseMatrix.from_dense([[(v > 2) - (v < -2) for v in r] for r in rows]), budget
    )
    assert (result.count, result.stopped_by) == (None, "memory")


def test_ctrl_c_passes_through_the_kernel(engine):
    with pytest.raises(KeyboardInterrupt):
        minimal_solutions(SparseMatrix.from_dense(hopeless_rows()), Fuse(KeyboardInterrupt(), 1))


def test_a_spent_budget_gives_unknown_and_not_an_error(engine):
    budget = Budget()
    budget.cancel()
    result = minimal_solutions(SparseMatrix.from_dense(hopeless_rows()), budget)
    assert (result.count, result.covered, result.stopped_by, list(result)) == (None, None, "cancelled", [])


def test_a_limit_interrupts_a_linear_program():
    class Impatient(Budget):
        checks = 0

        def check(self):
            self.checks += 1
            if self.checks > 1:
                raise LimitReached("time")

    matrix = SparseMatrix.from_dense(hopeless_rows()[:-1])
    program = highs.program(matrix, ([0] * 25, [0] * 25), ([1] * 90, [float("inf")] * 90))
    with pytest.raises(LimitReached):
        highs.run(program, Impatient())
    assert program.getModelStatus().name == "kInterrupt"
    assert highs.run(program, Budget()) == "optimal"
