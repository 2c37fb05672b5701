"""The worked examples of the TSS literature, with their recomputed answers."""

from fractions import Fraction as F

import pytest

from petri_tss.examples import load_example
from petri_tss.invariants.compute import find_invariants
from petri_tss.tss import Solver, solve
from tests.tss.oracles import hermite, times

ROWS = [[4, 2, -3, -2, -1], [2, -1, -4, 1, 5], [0, 2, 4, 0, -9]]
RAYS = [
    {(3, 0, 4, 0, 0), (0, 3, 2, 0, 0), (1, 0, 0, 2, 0), (0, 1, 0, 1, 0), (1, 0, 0, 0, 4), (0, 1, 0, 0, 2)},
    {(0, 1, 0, 1, 0), (11, 0, 8, 10, 0), (0, 19, 9, 0, 11), (19, 0, 22, 0, 10)},
    {(0, 63, 18, 25, 22), (63, 0, 72, 2, 32)},
]
DECIMALS = [["2.1", "1.1", 0, 1, "2.3"], ["0.5", "0.2", 1, 0, "-1.3"], ["0.1", 0, "2.5", 2, 0]]
FUNDAMENTAL = (
    (F(540, 43), F(-1070, 43), F(-56, 43), 1, 0),
    (F(945, 43), F(-1894, 43), F(-189, 215), 0, 1),
)


def test_minimal_supports_after_each_equation():
    assert [set(step.generators) for step in solve(ROWS, steps=True).steps] == RAYS
    assert [set(solve(ROWS[:count]).generators) for count in (1, 2, 3)] == RAYS


def test_four_equations_in_six_unknowns():
    rows = [[2, -1, 3, 1, -4, 2], [1, 0, -2, -3, 2, 1], [-3, 1, 1, 0, -1, 2], [4, 1, -1, -2, 0, 1]]
    assert set(solve(rows).generators) == {(16, 15, 89, 0, 76, 10), (2, 0, 3, 5, 7, 5)}


@pytest.mark.parametrize("engine", ["native", "python"])
def test_hilbert_basis_after_each_equation(engine, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    answer = solve(ROWS, basis="hilbert", steps=True)
    inner = {(19, 1, 22, 1, 10), (13, 4, 16, 2, 8), (7, 7, 10, 3, 6), (1, 10, 4, 4, 4)}
    assert [step.count for step in answer.steps] == [11, 11, 6]
    assert set(answer.generators) == set(answer.steps[-1].generators) == RAYS[2] | inner


@pytest.mark.parametrize("over", ["Q", "R", "C"])
def test_typed_decimals_are_exact(over):
    assert solve(DECIMALS, over=over, basis="fundamental").generators == FUNDAMENTAL


def test_the_field_example_one_equation_at_a_time():
    solver = Solver(5, over="Q", basis="fundamental")
    assert [solver.add([row]) for row in DECIMALS][-1].generators == FUNDAMENTAL


def test_floats_take_pivoting_and_a_tolerance():
    answer = solve([list(map(float, row)) for row in DECIMALS], over="R", basis="fundamental")
    assert answer.tolerance == 1e-10
    assert list(answer.generators) == [pytest.approx(list(map(float, vector))) for vector in FUNDAMENTAL]


@pytest.mark.parametrize(
    ("rows", "basis"),
    [
        ([[2, -3, 1, 0, 1], [2, 3, 0, -1, 2]], [(1, 0, -2, 2, 0), (0, 1, 3, 3, 0), (0, 0, -1, 2, 1)]),
        ([[3, 1, -1, 2, 1], [2, 3, 0, -1, 2]], [(1, 4, 0, 0, -7), (0, -2, 1, 0, 3), (0, 5, 0, 1, -7)]),
    ],
)
def test_lattice_bases(rows, basis):
    assert hermite(solve(rows, over="Z").generators) == hermite(basis)


def test_a_prebasis_spans_only_multiples():
    rows, prebasis = (
        [[3, 1, -1, 2, 1], [2, 3, 0, -1, 2]],
        [(3, -2, 7, 0, 0), (-1, 1, 0, 1, 0), (-1, -4, 0, 0, 7)],
    )
    lattice = solve(rows, over="Z").generators
    assert hermite([*lattice, *prebasis]) == hermite(lattice) != hermite(prebasis)
    assert hermite(solve([[2, 3, 5]], over="Z", basis="prebasis").generators) != hermite(
        solve([[2, 3, 5]], over="Z").generators
    )


def test_a_particular_solution_over_z():
    rows, lattice = (
        [[2, -3, 1, 1, 0], [3, 1, 1, 0, -1]],
        [(1, 0, 0, -2, 3), (0, 0, 1, -1, 1), (0, 1, 0, 3, 1)],
    )
    answer = solve(rows, [1, -2], over="Z")
    assert times(rows, answer.particular[0]) == times(rows, (0, 0, 0, 1, 2)) == [1, -2]
    assert hermite(answer.generators) == hermite(lattice)


def test_the_reason_for_no_integer_solution():
    answer = solve([[7, -5, 3, 2, -1], [3, 1, 1, 0, -1]], [0, -3], over="Z")
    assert (answer.solvable, answer.reason) == (False, "at equation 2, the gcd 2 does not divide -3")


def test_a_zero_divisor_stays_as_a_generator():
    answer = solve([[2]], over="Z/6")
    assert (answer.generators, answer.solution_count) == (((3,),), 2)


def test_digit_by_digit():
    answer = solve([[3, 2], [4, 5]], [9, 5], method="binary", steps=True)
    assert answer.particular == ((5, -3),)
    assert answer.lifting.digits == ((1, 1), (0, 0), (1, 1), (0, 1))


def test_protocol_3_has_a_hilbert_basis_of_its_t_invariants():
    rays, basis = (
        find_invariants(load_example("protocol3"), basis=kind).t for kind in ("support", "hilbert")
    )
    assert (basis.basis, basis.count) == ("hilbert", 9)
    assert {frozenset(i.weights.items()) for i in basis} == {frozenset(i.weights.items()) for i in rays}
