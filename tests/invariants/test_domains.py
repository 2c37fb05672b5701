import pytest
from flint import fmpz_mat, nmod_mat

from petri_tss.budget import Budget
from petri_tss.checker.checking import check
from petri_tss.errors import InputError
from petri_tss.examples import load_example
from petri_tss.formats.loading import load
from petri_tss.invariants.compute import find_invariants
from petri_tss.invariants.domains import generators
from petri_tss.tss.matrix import SparseMatrix, dense
from tests.tss.oracles import hermite, integer_kernel, times
from tests.tss.rays.oracle import net_like_system, small_system


@pytest.mark.parametrize("name", ["GPPP-PT-C0001N0000000001", "PaceMaker-PT-none", "DoubleExponent-PT-001"])
@pytest.mark.parametrize("over", ["Z", "Q", "GF(2)"])
def test_flows_of_contest_nets_are_a_basis(shared, name, over):
    net = load(shared / f"contest/nets/{name}.pnml.gz")
    for matrix in (net.effects, net.incidence):
        found = generators(matrix, over=over, basis="support", budget=Budget())
        rows, vectors = matrix.to_dense(), [dense(vector, matrix.width) for vector in found.vectors]
        rank = (lambda m: nmod_mat(m, 2).rank()) if over == "GF(2)" else (lambda m: fmpz_mat(m).rank())
        assert len(vectors) == (rank(vectors) if vectors else 0) == matrix.width - rank(rows)
        assert not any(x % 2 if over == "GF(2)" else x for vector in vectors for x in times(rows, vector))
        if over == "Z" and vectors:  # the lattice is saturated at the small primes
            assert all(nmod_mat(vectors, prime).rank() == len(vectors) for prime in (2, 3, 5, 7))


@pytest.mark.parametrize("largest", [3, 5000, 2**70])
def test_flows_are_a_basis_of_the_whole_lattice(engine, largest):
    systems = [small_system(seed, largest) for seed in range(60)]
    for rows, width in [*systems, *(net_like_system(seed, 12, 30) for seed in range(10))]:
        matrix, lattice = SparseMatrix.from_dense(rows, width), integer_kernel([*rows, [0] * width])
        over_z, over_q = (generators(matrix, over=over, basis="support", budget=Budget()) for over in "ZQ")
        assert hermite([dense(vector, width) for vector in over_z.vectors]) == lattice
        assert len(over_z.vectors) == len(over_q.vectors) == len(lattice)
        vectors = [dense(vector, width) for vector in over_q.vectors]
        assert not any(x for vector in vectors for x in times(rows, vector))
        assert not vectors or fmpz_mat(vectors).rank() == len(vectors)


def test_only_a_modular_invariant_proves_the_parity_example():
    net = load_example("parity")
    assert [find_invariants(net, kind="p", over=over).p.count for over in ("N", "Z", "Q")] == [0, 0, 0]
    for over in ("GF(2)", "Z/2"):
        found = find_invariants(net, kind="p", over=over).p
        assert (found.over, [(i.weights, i.tokens) for i in found]) == (over, [({"white": 1}, 1)])
    assert [r.verdict for r in check(net, ["never white == 0", "bounded"]).results] == ["holds", "fails"]


def test_a_stopped_elimination_lists_only_true_flows():
    budget = Budget()
    budget.cancel()
    found = generators(SparseMatrix.from_dense([[1, 0, -1]]), over="Z", basis="support", budget=budget)
    assert found.stopped_by == "cancelled"
    assert set(found.vectors) <= {((1, 1),)}


def test_a_hilbert_basis_over_z_is_refused():
    with pytest.raises(InputError, match="over N or 01"):
        find_invariants(load_example("parity"), over="Z", basis="hilbert")
