import pytest
from flint import fmpz_mat

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.interruptible import echelon_form, reducing_transform

ROWS = [[3, 1, 10**20 + 39], [0, 2, 10**19 + 7]]
SO_MANY_BITS = 10**15  # that the call looks long


class OnlyInAChild(fmpz_mat):
    lll = rref = None


def test_a_child_gives_the_same_results():
    matrix, plain = OnlyInAChild(ROWS), fmpz_mat(ROWS)
    assert (
        reducing_transform(matrix, SO_MANY_BITS, Budget()).tolist() == plain.lll(transform=True)[1].tolist()
    )
    reduced, *numbers = echelon_form(matrix, SO_MANY_BITS, Budget())
    assert (reduced.tolist(), *numbers) == (plain.rref()[0].tolist(), *plain.rref()[1:])


def test_a_limit_stops_the_child():
    budget = Budget()
    budget.cancel()
    with pytest.raises(LimitReached):
        reducing_transform(fmpz_mat(ROWS), SO_MANY_BITS, budget)
