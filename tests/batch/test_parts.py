import random

import pytest

from petri_tss.batch.parts import Part, halves
from petri_tss.batch.pools import local_pool
from petri_tss.batch.splitting import solve_in_parts
from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays.enumeration import enumerate_rays
from petri_tss.tss.rays.reference import steps


def random_system(seed, rows=3, columns=8):
    rng = random.Random(seed)
    return SparseMatrix.from_dense([rng.choices([-2, -1, 0, 0, 1, 2], k=columns) for _ in range(rows)])


def plain_solutions(matrix):
    return sorted(list(steps(matrix, Budget()))[-1])


def solutions(matrix, part):
    return enumerate_rays(matrix, Budget(), zero=part.zero, positive=part.positive)


@pytest.mark.parametrize("engine", ["", "python"])
def test_halves_hold_each_solution_once_at_every_depth(engine, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    monkeypatch.setattr("petri_tss.batch.parts._SAMPLES", 2)
    for seed in range(5):
        matrix = random_system(seed)
        assert sorted(solutions(matrix, Part())) == plain_solutions(matrix)
        waiting = [Part()]
        while waiting:
            part = waiting.pop()
            if (cut := halves(matrix, part, Budget())) is not None:
                assert sorted(ray for half in cut for ray in solutions(matrix, half)) == sorted(
                    solutions(matrix, part)
                )
                waiting += cut


def test_parts_that_pass_their_limit_are_cut_again():
    matrix = random_system(1)
    totals = []

    def note(stage, done, total):
        totals.append(total)

    with local_pool(1) as pool:
        assert sorted(solve_in_parts(matrix, pool, Budget(progress=note), 60)) == plain_solutions(matrix)
        with_time = max(totals)
        assert sorted(solve_in_parts(matrix, pool, Budget(progress=note), 1e-12)) == plain_solutions(matrix)
    assert max(totals) > with_time


def test_the_budget_stops_the_whole():
    budget = Budget()
    budget.cancel()
    with local_pool(1) as pool, pytest.raises(LimitReached):
        solve_in_parts(random_system(1), pool, budget, 60)
