import random
from fractions import Fraction
from math import gcd, prod

import pytest
from flint import fmpq_mat, fmpz_mat, nmod_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss.tss import Gaussian, Solver, solve
from tests.tss.oracles import (
    box,
    has_integer_solution,
    hermite,
    integer_kernel,
    span,
    systems,
    times,
    transposed,
)

WIDE = systems(rows=5, columns=7, largest=30) | systems(rows=3, columns=5, largest=2**70)


def added(matrix, rhs, **options):
    solver = Solver(len(matrix[0]), **options)
    return [solver.add([row], [side]) for row, side in zip(matrix, rhs, strict=True)][-1]


each_way = pytest.mark.parametrize("solved", [solve, added])


def assert_particular_or_proof(answer, matrix, rhs, modulus=0):
    def vanishes(values, modulus):
        return not any(value % modulus if modulus else value for value in values)

    if answer.solvable:
        assert len(answer.particular) == any(rhs)
        for vector in answer.particular:
            assert vanishes([x - b for x, b in zip(times(matrix, vector), rhs, strict=True)], modulus)
    else:
        proof = answer.certificate
        assert vanishes(times(transposed(matrix), proof.multipliers), proof.modulus)
        assert not vanishes(times([rhs], proof.multipliers), proof.modulus)
        assert proof.modulus == modulus or answer.domain == "Z"


@each_way
@settings(max_examples=60)
@given(WIDE)
def test_the_lattice_has_flints_hermite_form(solved, system):
    matrix, rhs = system
    kernel = integer_kernel(matrix)
    generators = solved(matrix, [0] * len(rhs), over="Z").generators
    assert (hermite(generators), len(generators)) == (kernel, len(kernel))
    answer = solved(matrix, rhs, over="Z")
    assert answer.solvable == has_integer_solution(matrix, rhs)
    assert_particular_or_proof(answer, matrix, rhs)


@given(WIDE)
def test_a_prebasis_has_full_rank_and_a_true_particular_solution(system):
    matrix, rhs = system
    kernel, generators = integer_kernel(matrix), solve(matrix, over="Z", basis="prebasis").generators
    assert hermite([*kernel, *generators]) == kernel
    assert len(hermite(generators)) == len(generators) == len(kernel)
    assert_particular_or_proof(solve(matrix, rhs, over="Z", basis="prebasis"), matrix, rhs)


def test_entries_over_z_stay_small():
    chance = random.Random(1)
    matrix = [[chance.randint(-99, 99) for _ in range(40)] for _ in range(20)]
    rhs = [chance.randint(-99, 99) for _ in matrix]
    answer = solve(matrix, rhs, over="Z")
    best = fmpz_mat(integer_kernel(matrix)).lll()
    assert hermite(answer.generators) == integer_kernel(matrix)
    assert times(matrix, answer.particular[0]) == rhs
    largest = max(abs(x) for vector in answer.generators + answer.particular for x in vector)
    assert largest <= 4 * max(map(abs, best.entries()))


@each_way
@settings(max_examples=60)
@given(WIDE)
def test_bases_over_q_match_flints_echelon_form(solved, system):
    matrix, rhs = system
    width, (echelon, rank) = len(matrix[0]), fmpq_mat(matrix).rref()
    rows = [[Fraction(int(x.p), int(x.q)) for x in row] for row in echelon.tolist()[:rank]]
    by_lead = {next(i for i, x in enumerate(row) if x): row for row in rows}
    free = [unknown for unknown in range(width) if unknown not in by_lead]
    expected = tuple(tuple(-by_lead[i][f] if i in by_lead else i == f for i in range(width)) for f in free)
    assert solved(matrix, [0] * len(rhs), over="Q", basis="fundamental").generators == expected

    whole = solved(matrix, [0] * len(rhs), over="Q").generators
    assert len(hermite(whole)) == len(whole) == len(free)
    assert all(gcd(*vector) == 1 and not any(times(matrix, vector)) for vector in whole)
    assert_particular_or_proof(solved(matrix, rhs, over="Q"), matrix, rhs)


@given(systems(), st.integers(1, 6), st.sampled_from(["division-free", "fundamental"]))
def test_fractions_are_cleared_and_the_proof_is_for_the_rows_as_given(system, denominator, basis):
    matrix = [[Fraction(x, denominator + i) for x in row] for i, row in enumerate(system[0])]
    assert_particular_or_proof(solve(matrix, system[1], over="Q", basis=basis), matrix, system[1])


@each_way
@settings(max_examples=60)
@given(WIDE, st.sampled_from([2, 3, 7, 2**61 - 1]), st.sampled_from(["division-free", "fundamental"]))
def test_bases_over_gf_have_flints_nullity(solved, system, prime, basis):
    matrix, rhs = system
    nullity = len(matrix[0]) - nmod_mat(matrix, prime).rank()
    answer = solved(matrix, [0] * len(rhs), over=f"GF({prime})", basis=basis)
    assert (answer.count, answer.solution_count) == (nullity, prime**nullity)
    assert not nullity or nmod_mat(list(map(list, answer.generators)), prime).rank() == nullity
    assert all(x % prime == 0 for vector in answer.generators for x in times(matrix, vector))
    assert_particular_or_proof(solved(matrix, rhs, over=f"GF({prime})", basis=basis), matrix, rhs, prime)


@each_way
@settings(max_examples=60)
@given(systems(columns=3, largest=12), st.sampled_from([2, 4, 6, 8, 9, 12]))
def test_residue_rings_match_brute_force(solved, system, modulus):
    matrix, rhs = system
    expected = box(matrix, rhs, range(modulus), modulus=modulus)
    answer = solved(matrix, rhs, over=f"Z/{modulus}")
    assert (answer.solvable, answer.solution_count) == (bool(expected), len(expected))
    assert_particular_or_proof(answer, matrix, rhs, modulus)
    if expected:
        homogeneous = box(matrix, [0] * len(rhs), range(modulus), modulus=modulus)
        assert span(answer.generators, len(matrix[0]), modulus) == homogeneous


@given(WIDE, st.sampled_from([30, 2**64, 6**40, (2**89 - 1) * (2**107 - 1) * 12]))
def test_the_count_for_a_large_modulus_follows_from_the_smith_form(system, modulus):
    matrix, width = system[0], len(system[0][0])
    smith = fmpz_mat(matrix).snf()
    diagonal = [int(smith[i, i]) if i < len(matrix) else 0 for i in range(width)]
    assert solve(matrix, over=f"Z/{modulus}").solution_count == prod(gcd(d, modulus) for d in diagonal)


@each_way
@settings(max_examples=60)
@given(
    systems(columns=4), st.randoms(use_true_random=False), st.sampled_from(["division-free", "fundamental"])
)
def test_complex_systems_match_their_real_form(solved, system, chance, basis):
    def real_rank(rows):
        upper = [[x.real for x in row] + [-x.imag for x in row] for row in rows]
        return fmpq_mat(upper + [[x.imag for x in row] + [x.real for x in row] for row in rows]).rank() // 2

    matrix = [[Gaussian(x, chance.randint(-2, 2)) for x in row] for row in system[0]]
    rhs = [Gaussian(x, x % 3) for x in system[1]]
    generators = solved(matrix, [0] * len(rhs), over="C", basis=basis).generators
    assert len(generators) == len(matrix[0]) - real_rank(matrix)
    assert not any(x for vector in generators for x in times(matrix, vector))
    if generators and basis == "division-free":
        assert real_rank(generators) == len(generators)
    assert_particular_or_proof(solved(matrix, rhs, over="C", basis=basis), matrix, rhs)


def test_a_long_sparse_system_goes_cheapest_first():
    size = 200
    ring = [[(j == i) - (j == (i * 7 + 1) % size) for j in range(size)] for i in range(size)]
    assert hermite(solve(ring, over="Z").generators) == integer_kernel(ring)
