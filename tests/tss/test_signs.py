"""Systems over N whose unknowns have signs, against brute force."""

import random
from itertools import product

import pytest

from petri_tss import native, solve
from petri_tss.errors import InputError
from tests.tss.oracles import times
from tests.tss.rays.oracle import elementary_modes, small_system

DIRECTIONS = {1: "forward", -1: "backward", 0: "both", 2: "both"}
BOX = {1: range(7), -1: range(-6, 1), 0: range(-6, 7), 2: range(-6, 7)}


def test_the_support_basis_is_the_elementary_vectors():
    for seed in range(60):
        rows, width = small_system(seed)
        rows, signs = [*rows, [0] * width], random.Random(seed).choices([1, 1, -1, 0, 2], k=width)
        modes = elementary_modes(rows, [DIRECTIONS[sign] for sign in signs])
        expected = sorted(tuple(dict(mode).get(j, 0) for j in range(width)) for mode in modes)
        assert list(solve(rows, signs=signs).generators) == expected
        sample = solve(rows, signs=signs, method="quick").generators
        assert bool(sample) == bool(expected)
        assert all(any(x) and not any(times(rows, x)) for x in sample)


def least_in_their_orthants(points):
    def is_below(low, high):
        return low != high and all(0 <= a <= b or b <= a <= 0 for a, b in zip(low, high, strict=True))

    return {high for high in points if not any(is_below(low, high) for low in points)}


def test_minimal_solutions_are_minimal_within_their_orthant():
    for seed in range(25):
        dice = random.Random(seed)
        row, rhs, signs = dice.choices(range(-3, 4), k=3), dice.randint(1, 3), dice.choices([1, -1, 0], k=3)
        box = {x: times([row], x)[0] for x in product(*map(BOX.get, signs)) if any(x)}
        answer = solve([row], [rhs], signs=signs)
        particular = least_in_their_orthants([x for x in box if box[x] == rhs])
        assert (set(answer.particular), answer.solvable) == (particular, bool(particular))
        assert solve([row], [rhs], signs=signs, method="quick").solvable == bool(particular)
        if particular:
            assert set(answer.generators) == least_in_their_orthants([x for x in box if not box[x]])


@pytest.mark.parametrize(
    ("options", "message"),
    [({"signs": [1, 3]}, "not 3"), ({"signs": [1]}, "1 entry"), ({"signs": [1, 0], "over": "Z"}, "domain N")],
)
def test_bad_signs(options, message):
    with pytest.raises(InputError, match=message):
        solve([[1, -1]], **options)


@pytest.mark.skipif(not native.kernel("rows"), reason="the C++ kernel is not built")
def test_dense_rows_are_read_natively_only_where_they_are_plain():
    read = native.kernel("rows").sparse_rows
    assert read(" 0 -12\t007\r\n\n-0 0 999999999999999999", 3) == (((1, -12), (2, 7)), ((2, 10**18 - 1),))
    for odd in ("1 2", "1 2 3 4", "1 - 3", "1 2 3.0", "1 2 " + "9" * 19, "1 2 3 # note", "1 2 ٣", "1 2-3 4"):
        assert read(odd, 3) is None
