"""A metered budget stops each kind of work by its count, whatever the clock says."""

import math
import random
from itertools import combinations

import pytest
import z3

from petri_tss import Budget, LimitReached, sat
from petri_tss.metering import Metered, clock
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays import minimal_solutions


def random_matrix(height, width, least):
    dice = random.Random(0)
    return SparseMatrix.from_dense([[dice.randint(least, 3) for _ in range(width)] for _ in range(height)])


def test_shares_have_one_clock_and_obey_the_real_budget():
    real = Budget()
    whole = Metered(real)
    part = whole.share(seconds=10)
    half = part.share(0.5)
    whole.spend(6)
    assert [each.remaining() for each in (whole, part, half)] == [math.inf, 4, 0]
    part.check()
    with pytest.raises(LimitReached, match="time"):
        half.check()
    real.cancel()
    with pytest.raises(LimitReached, match="cancelled"):
        part.check()


def test_an_enumeration_stops_at_the_same_point_each_time():
    def stop():
        budget = Metered(Budget()).share(seconds=0.02)
        assert minimal_solutions(random_matrix(14, 40, -3), budget).count is None
        return clock(budget)

    assert stop() == stop() > 0.015


@pytest.mark.parametrize("strategy", [1, 4], ids=["dual", "primal"])
def test_a_linear_program_stops_after_so_many_iterations_and_goes_on(strategy):
    def slices():
        program = highs.program(random_matrix(80, 160, -1), ([1] * 80, [2] * 80), ([0] * 160, [9] * 160))
        program.changeColsCost(160, range(160), [-1.0] * 160)
        program.setOptionValue("presolve", "off")
        program.setOptionValue("simplex_strategy", strategy)
        budget = Metered(Budget())
        for number in range(1, 200):
            try:
                return number, highs.run(program, budget.share(seconds=0.002)), clock(budget)
            except LimitReached:
                continue

    first = slices()
    assert first == slices() and first[0] > 1 and first[1] == "optimal"


def test_the_solver_pauses_at_the_same_points_each_time(monkeypatch):
    monkeypatch.setattr(sat, "_UNITS_A_SLICE", 20_000)

    def pigeons(holes):
        context = z3.Context()
        solver, budget, answers = z3.SolverFor("QF_FD", ctx=context), Metered(Budget()), []
        rows = [[z3.Bool(f"p{p}h{h}", context) for h in range(holes)] for p in range(holes + 1)]
        solver.add(*map(z3.Or, rows))
        for hole in zip(*rows, strict=True):
            solver.add(*(z3.Not(z3.And(pair)) for pair in combinations(hole, 2)))
        while len(answers) < 500 and answers[-1:] != ["unsat"]:
            answers.append(sat.attempt(solver, budget))
        return answers, clock(budget)

    answers, seconds = pigeons(7)
    assert (answers, seconds) == pigeons(7) and answers[0] == "unknown" and answers[-1] == "unsat"
