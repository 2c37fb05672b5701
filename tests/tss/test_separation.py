from math import prod

from flint import fmpz_mat
from hypothesis import given

from petri_tss.tss.matrix import SparseMatrix, dense, sparse
from petri_tss.tss.separation import modular_flows, separating_form
from tests.tss.oracles import box, has_integer_solution, integer_kernel, span, systems, times, transposed


@given(systems(rows=6, columns=6, largest=40))
def test_a_form_separates_exactly_the_unsolvable_systems(system):
    matrix, rhs = system
    found = separating_form(SparseMatrix.from_dense(matrix), sparse(rhs))
    assert (found is None) == has_integer_solution(matrix, rhs)
    if found:
        form, modulus = dense(found[0], len(matrix)), found[1]
        *zeros, other = (x % modulus if modulus else x for x in times([*transposed(matrix), rhs], form))
        assert other and not any(zeros)


@given(systems(rows=6, columns=6, largest=40))
def test_the_moduli_multiply_to_the_torsion_of_the_smith_form(system):
    matrix = system[0]
    flows = modular_flows(SparseMatrix.from_dense(matrix))
    assert prod(modulus for _, modulus in flows) == prod(
        int(x) for x in fmpz_mat(matrix).snf().entries() if x
    )
    assert not any(x % m for flow, m in flows for x in times(matrix, dense(flow, len(matrix[0]))))


@given(systems(columns=3))
def test_the_flows_imply_every_solution_modulo_12(system):
    matrix, width = system[0], len(system[0][0])
    vectors = integer_kernel(matrix)
    for flow, modulus in modular_flows(SparseMatrix.from_dense(matrix)):
        factor = next(k for k in range(1, 13) if k * modulus % 12 == 0)
        vectors.append([factor * x for x in dense(flow, width)])
    assert span(vectors, width, 12) == box(matrix, [0] * len(matrix), range(12), modulus=12)
