from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.tss import Gaussian, Solver, System, cheapest, solve
from petri_tss.tss.matrix import SparseMatrix

ROWS = [[4, 2, -3, -2, 0], [2, 0, -4, 1, 5]]
DOMAINS = ["N", "01", "Z", "Q", "R", "C", "GF(5)", "Z/6"]


@pytest.mark.parametrize(
    "convert",
    [
        np.array,
        lambda rows: np.array(rows, np.int8),
        lambda rows: np.array(rows, float),
        lambda rows: [np.array(row) for row in rows],
        lambda rows: (map(str, row) for row in rows),
        sparse.csr_array,
        sparse.coo_matrix,
        sparse.lil_matrix,
        SparseMatrix.from_dense,
    ],
)
@pytest.mark.parametrize("over", ["N", "Z", "GF(5)"])
def test_every_kind_of_matrix_gives_the_same_answer(convert, over):
    answer = solve(convert(ROWS), np.array([[1], [4]]), over=over)
    assert answer == solve(ROWS, [1, 4], over=over)
    assert {type(x) for vector in answer.generators + answer.particular for x in vector} == {int}


@pytest.mark.parametrize("value", [2.1, "2.1", "21/10", Decimal("2.1"), Fraction(21, 10), np.float32(2.1)])
def test_a_decimal_over_q_is_the_number_as_written(value):
    assert solve([[1]], [value], over="Q").particular == ((Fraction(21, 10),),)
    assert solve(np.array([[value]]), [21], over="Q").particular == ((10,),)


def test_complex_text_is_exact():
    assert solve([["1+i"]], ["0.5"], over="C").particular == ((Gaussian(Fraction(1, 4), Fraction(-1, 4)),),)


@pytest.mark.parametrize("over", DOMAINS)
def test_no_equations_and_no_unknowns(over):
    assert set(solve(np.zeros((0, 2), int), over=over).generators) == {(1, 0), (0, 1)}
    assert solve([[]], over=over).generators == ()
    assert solve([[]], [1], over=over).solvable is False


@pytest.mark.parametrize("over", DOMAINS)
def test_a_limit_cuts_the_list_and_keeps_the_count(over):
    whole, cut = (solve([[1, 1, -1, -1]], over=over, limit=limit) for limit in (None, 1))
    assert (whole.status, cut.status, cut.count, len(cut.generators)) == (
        "complete",
        "counted",
        whole.count,
        1,
    )
    assert cut.generators[0] in whole.generators


@pytest.mark.parametrize("over", DOMAINS)
def test_a_spent_budget_gives_a_partial_answer_and_a_solver_goes_on(over):
    budget, solver = Budget(), Solver(5, over=over)
    budget.cancel()
    stopped = solver.add(ROWS, [1, -1], budget=budget)
    assert (stopped.status, stopped.solvable, stopped.count) == ("partial", None, None)
    assert solver.add([]) == solve(ROWS, [1, -1], over=over)


def test_a_refused_addition_leaves_the_solver_as_it_was():
    solver = Solver(["x", "y"], over="Z")
    solver.add([[1, -1]])
    with pytest.raises(InputError, match="3 entries, not 2"):
        solver.add([[1, 2, 3]])
    assert solver.add(System.of([[1, 1]], [4], names="xy")).particular == ((2, 2),)


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[1, 2], [3]], {}, "row 2 has 1 entry, not 2"),
        ([1, 2], {}, "row 1 of the matrix must be a list"),
        (np.zeros(3), {}, "2 dimensions"),
        ("x + y = 1", {}, "must be a list or an array, not str"),
        ([[1, None]], {}, "row 1, column 2: None is not a number"),
        ([[1, float("nan")]], {"over": "R"}, "row 1, column 2: nan is not a finite"),
        ([[1, 2], [3, 0.5]], {"over": "Z"}, "row 2, column 2: 0.5 is not an integer"),
        ([[1j]], {"over": "R"}, "is complex"),
        ([[1]], {"rhs": [1, 2]}, "right-hand side has 2 entries, not 1"),
        ([[1]], {"rhs": ["1/2"]}, "row 1, right-hand side: 1/2 is not an integer"),
        ([[1]], {"relations": "!="}, "a relation is"),
        ([[1]], {"relations": "<=", "over": "Z"}, "inequalities are solved over N and 01"),
        ([[1, 2]], {"names": "xx"}, "two unknowns are named 'x'"),
        ([[1]], {"over": "GF(6)"}, "use Z/6"),
        ([[1]], {"over": "Z/1"}, "2 or more"),
        ([[1]], {"over": "GF(p)"}, "is not a domain"),
        ([[1]], {"over": "Q", "basis": "hilbert"}, "division-free or fundamental"),
        ([[1]], {"over": "Z", "tolerance": 0.1}, "Z is exact"),
        ([[1]], {"method": "binray"}, "did you mean 'binary'"),
        ([[1]], {"limit": -1}, "0 or more"),
        ([["1e99999999"]], {}, "limit of 4,000 digits"),
    ],
)
def test_bad_input_is_named(matrix, options, message):
    with pytest.raises(InputError, match=message):
        solve(matrix, **options)


@pytest.mark.parametrize("over", ["N", "Z"])
def test_a_solution_is_true_only_if_the_system_has_one(over):
    assert solve([[2]], [4], over=over) and not solve([[2]], [3], over=over)
    assert cheapest([([[2]], [4])], [[1]]) and not cheapest([([[2]], [3])], [[1]])
