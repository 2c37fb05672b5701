from collections import defaultdict
from itertools import combinations

import flint
import numpy as np
import pytest
from scipy.optimize import linprog

from petri_tss import from_matrix
from petri_tss.budget import Budget
from petri_tss.formats.loading import load
from petri_tss.invariants.info import Finding, NodeSets, describe
from petri_tss.net.builder import NetBuilder
from tests.net.sketches import random_sketch, sketch


def minimal_supports(matrix):
    """By brute force: the sets of columns whose kernel is one vector of one sign."""
    for size in range(1, matrix.shape[1] + 1):
        for columns in combinations(range(matrix.shape[1]), size):
            kernel, nullity = flint.fmpz_mat(matrix[:, columns].tolist()).nullspace()
            if nullity == 1 and all(kernel[i, 0] * kernel[0, 0] > 0 for i in range(size)):
                yield columns


def has_positive_solution(matrix):
    """Whether some x >= 1 has matrix x <= 0."""
    height, width = matrix.shape
    return linprog(np.zeros(width), A_ub=matrix, b_ub=np.zeros(height), bounds=(1, None)).status == 0


def test_random_nets_against_brute_force():
    for seed in range(150):
        net = random_sketch(seed, special=False)
        info, matrix = describe(net, limit=0), net.to_numpy()
        supports = list(minimal_supports(matrix))
        groups = defaultdict(list)
        for t, name in enumerate(net.transitions):
            groups[tuple(support for support in supports if t in support)].append(name)
        uncovered = tuple(groups.pop((), ()))
        assert info.together == NodeSets("complete", tuple(tuple(g) for g in groups.values() if len(g) > 1))
        assert info.consistent == Finding(not uncovered, uncovered)
        covered = {p for support in minimal_supports(matrix.T) for p in support}
        assert info.conservative.exceptions == tuple(n for p, n in enumerate(net.places) if p not in covered)
        assert info.rank == np.linalg.matrix_rank(matrix)
        assert info.structurally_bounded.holds == has_positive_solution(matrix.T)
        assert info.repetitive.holds == has_positive_solution(-matrix)


def test_transitions_occur_together_without_a_fixed_ratio():
    # The T-invariants are t0 + t1 + t3 and t0 + 2 t1 + t2.
    assert describe(sketch("> a b b; b >; a >; a b >")).together.sets == (("t0", "t1"),)


def test_protocol3(nets):
    info = describe(load(nets / "protocol3.pnml"))
    assert info.rank == 5
    assert info.together.sets == (("t1", "t3"), ("t10", "t11"))
    assert info.bounds == {"A": 1, "B": 1, "C": None, "D": None, "E": None, "F": 1, "G": 1}
    assert info.structurally_bounded == Finding(False, ("C", "D", "E"))
    assert info.siphons == info.traps == NodeSets("complete", (("A", "B"), ("F", "G")))
    assert not info.stopped_by


@pytest.mark.parametrize(
    ("net", "bounded", "repetitive"),
    [
        (sketch("?r > a"), False, True),
        (sketch("> a", {"a": 2}), True, None),
        (sketch("!a > a"), True, None),
        (sketch("a !c > a b; b > c"), None, None),
        (sketch("a ~b > a c"), None, None),
        (sketch("> a; !a > b"), False, None),
        (sketch("a ~b > b"), True, False),
    ],
)
def test_special_arcs_and_capacities_never_give_a_guess(net, bounded, repetitive):
    info = describe(net)
    assert (info.structurally_bounded.holds, info.repetitive.holds) == (bounded, repetitive)
    assert not info.stopped_by


def test_a_reset_place_is_in_no_p_invariant():
    assert describe(sketch("a > b; b > a; ~b >")).conservative == Finding(False, ("a", "b"))


@pytest.mark.parametrize(
    ("limit", "status"), [(0, "listed"), (2, "listed"), (3, "complete"), (None, "complete")]
)
def test_limit(limit, status):
    siphons = describe(sketch("a > a; b > b; c > c"), limit=limit).siphons
    assert (siphons.status, len(siphons.sets)) == (status, 3 if limit is None else limit)


def test_a_spent_budget_leaves_everything_open():
    budget = Budget()
    budget.cancel()
    info = describe(sketch("a > b; b > a", a=1), budget=budget)
    assert info.classes.state_machine
    assert (info.rank, info.repetitive, info.traps) == (None, Finding(None), NodeSets("partial", ()))
    assert set(info.stopped_by.values()) == {"cancelled"}


def test_the_empty_net():
    info = describe(NetBuilder().build())
    assert (info.rank, info.bounds, info.siphons.sets, info.stopped_by) == (0, {}, (), {})


def test_a_reversible_reaction_counts_both_ways_but_is_no_mode():
    info = describe(from_matrix([[-1], [1]], [True], places=["a", "b"], transitions=["r"]))
    assert info.siphons.sets == info.traps.sets == (("a", "b"),)
    assert info.conservative and not info.consistent
    assert "no flux mode has r" in str(info) and "empty at the start" not in str(info)


def test_a_finding_is_true_only_if_it_holds():
    assert [bool(Finding(holds)) for holds in (True, False, None)] == [True, False, False]
