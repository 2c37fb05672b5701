from fractions import Fraction

import pytest
from flint import fmpq_mat, fmpz_mat
from hypothesis import assume, given
from hypothesis import strategies as st

from petri_tss.errors import InputError
from petri_tss.tss import cheapest, solve
from tests.tss.oracles import times


@st.composite
def squares(draw, values):
    size = draw(st.integers(1, 4))
    matrix = draw(
        st.lists(st.lists(st.integers(-8, 8), min_size=size, max_size=size), min_size=size, max_size=size)
    )
    for index, row in enumerate(matrix if fmpz_mat(matrix).det() == 0 else ()):
        row[index] += 40  # a dominant diagonal is never singular
    rhs = times(matrix, draw(st.lists(values, min_size=size, max_size=size)))
    rhs[0] += draw(st.sampled_from([0, 0, 0, 1, 2]))
    return matrix, rhs


def integer_solution(matrix, rhs):
    values = fmpq_mat(matrix).solve(fmpq_mat([[side] for side in rhs])).entries()
    return tuple(int(x.p) for x in values) if all(x.q == 1 for x in values) else None


@given(squares(st.integers(-50, 50) | st.integers(-(2**80), 2**80)))
def test_digits_match_flint(system):
    assume(any(system[1]))
    expected, answer = integer_solution(*system), solve(*system, method="binary")
    assert (answer.solvable, answer.particular) == ((True, (expected,)) if expected else (False, ()))


@given(
    st.lists(squares(st.integers(-1, 40)), min_size=1, max_size=5),
    st.randoms(use_true_random=False),
    st.sampled_from([0, -5]),
)
def test_the_cheapest_is_the_least_of_all_solved_apart(systems, chance, lowest):
    costs = [
        [Fraction(chance.randint(lowest, 5), chance.choice([1, 1, 2])) for _ in rhs] for _, rhs in systems
    ]
    solutions = [integer_solution(*system) for system in systems]
    ranked = [(times([costs[i]], x)[0], i, x) for i, x in enumerate(solutions) if x and min(x) >= 0]
    best = cheapest(systems, costs)
    assert (best.cost, best.index, best.solution) == min(ranked, default=(None, None, None))


def test_the_first_to_finish_is_not_always_the_best_and_the_hopeless_are_dropped():
    best = cheapest([([[1]], [3]), ([[1, 0], [0, 1]], [1, 64]), ([[1]], [1023])], [[1], [1, 0], [1]])
    assert (best.index, best.cost) == (1, 1)
    assert best.outcomes[:2] == ("solved", "solved")
    assert best.outcomes[2].startswith("dropped after 2 digits")


def test_a_negative_solution_is_none_over_n():
    assert solve([[3, 2], [4, 5]], [9, 5], method="binary", over="N").reason.endswith("x2 = -3")


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[1, 2], [3, 6]], {}, "non-singular"),
        ([[0, 0], [0, 0]], {}, "non-singular"),
        ([[1, 2]], {}, "square system, not 1 equation in 2 unknowns"),
        ([[1]], {"over": "Q"}, "not over Q"),
        ([[1]], {"over": "N", "relations": "<="}, "not inequalities"),
    ],
)
def test_refusals(matrix, options, message):
    with pytest.raises(InputError, match=message):
        solve(matrix, method="binary", **options)
