import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss import InputError, NetBuilder, PetriTssWarning, load, loads
from petri_tss.formats.objects.matrices import from_matrix
from petri_tss.formats.objects.metabolism import from_cobra
from petri_tss.formats.objects.process_mining import from_pm4py, to_pm4py
from petri_tss.net.firing import successor
from tests.formats.support import nets, outline, with_warnings

MATRIX = [[-1, 1, 0], [2, 0, -1]]


@pytest.fixture(scope="module")
def pm4py():
    return pytest.importorskip("pm4py")


def workflow():
    builder = NetBuilder("order")
    builder.place("p1", 1, label="start", position=(1, 2))
    builder.place("p2")
    builder.place("p10")
    builder.transition("t1", label="pay")
    builder.transition("t2", silent=True)
    for source, target, weight in (("p1", "t1", 1), ("t1", "p2", 2), ("p1", "t2", 1), ("t2", "p10", 1)):
        builder.arc(source, target, weight)
    builder.arc("p10", "t1", kind="inhibitor")
    builder.arc("p2", "t2", kind="reset")
    builder.final_marking({"p10": 1})
    return builder.build()


def test_a_net_comes_back_from_pm4py_as_it_went(pm4py):
    theirs, initial, final = to_pm4py(workflow())
    assert {(t.name, t.label) for t in theirs.transitions} == {("t1", "pay"), ("t2", None)}
    assert (str(initial), str(final)) == ("['p1:1']", "['p10:1']")
    assert from_pm4py(theirs, initial, final) == workflow()


@settings(max_examples=50)
@given(nets(names=st.sampled_from("abcd"), numbers=st.integers(1, 2), without=("capacities",)))
def test_pm4py_fires_as_we_do_or_a_warning_says_why_not(pm4py, net):
    from pm4py.objects.petri_net.inhibitor_reset.semantics import InhibitorResetSemantics

    (theirs, initial, _), warned = with_warnings(to_pm4py, net)
    if not any("inhibitor" in warning or "reset" in warning for warning in warned):
        for transition in theirs.transitions:
            after = InhibitorResetSemantics().execute(transition, theirs, initial)
            tokens = None if after is None else {place.name: count for place, count in after.items()}
            expected = successor(net, net.marking, net.transition_index[transition.name])
            assert expected == (None if tokens is None else tuple(tokens.get(id, 0) for id in net.places))


def test_a_net_that_pm4py_made(pm4py):
    made = pm4py.convert_to_petri_net(pm4py.parse_process_tree("->( 'ask', X( 'pay', tau ) )"))
    net = from_pm4py(*made)
    assert sorted(net.transition_labels.values()) == ["ask", "pay"] and len(net.silent) == 1
    assert net.marking[net.place_index["source"]] == sum(net.marking) == 1
    assert net.final_markings == (((net.place_index["sink"], 1),),)
    with pytest.raises(InputError, match="no place of this net"):
        from_pm4py(made[0], to_pm4py(net)[1])
    with pytest.raises(InputError, match="not a tuple"):
        from_pm4py(made, made[1])


def test_pm4py_nodes_that_share_a_name_stay_apart(pm4py):
    theirs, initial, _ = to_pm4py(loads("pl a (1) tr t a -> b"))
    for place in theirs.places:
        place.name = "p"
    net = from_pm4py(theirs, initial)
    assert net.places == ("p", "p_2") and successor(net, net.marking, 0) == net.marking[::-1]


def test_what_pm4py_cannot_hold_gets_a_warning(pm4py):
    with pytest.warns(PetriTssWarning, match="ignores the weight of an inhibitor arc"):
        to_pm4py(loads("tr t a?-2 -> b"))


def test_no_other_library_is_imported():
    modules = "import sys; from petri_tss.formats.objects import matrices, metabolism, process_mining; "
    subprocess.run(
        [sys.executable, "-c", modules + "assert not {'pm4py', 'cobra', 'pandas', 'scipy'} & {*sys.modules}"],
        check=True,
    )


def test_matrices_of_any_library():
    sparse = pytest.importorskip("scipy.sparse")
    for matrix in (MATRIX, np.array(MATRIX), np.array(MATRIX, np.float32), sparse.coo_array(MATRIX)):
        net = from_matrix(matrix)
        assert outline(net) == "p1 p2 | t1: p1 > 2*p2 | t2: > p1 | t3: p2 >"
        assert net.reactions is None and net.why_no_marking
    assert from_matrix(np.array(MATRIX).T, rows="transitions").to_numpy().tolist() == MATRIX


def test_a_data_frame_brings_its_names():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(MATRIX, index=["A", "B"], columns=["r", "s", "u"])
    net = from_matrix(frame, pandas.Series({"u": True, "s": False, "r": False}))
    assert outline(net) == "A B | r: A > 2*B | s: > A | u: B >"
    assert net.reactions.directions == ("forward", "forward", "both")
    assert from_matrix(pandas.DataFrame(MATRIX)).places == ("p1", "p2")


def test_a_stoichiometric_matrix_is_exact():
    net = from_matrix([[0.1, Fraction(-1, 4)], [1, 0]], np.array([True, False]))
    assert (net.to_numpy().tolist(), net.reactions.scales) == ([[2, -5], [1, 0]], (20, 1))
    assert net.reactions.directions == ("both", "forward")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"reversible": [True]}, "has 1 entry, not 3"),
        ({"reversible": [0, 1, 2]}, "True or False"),
        ({"reversible": {"t1": True}}, "does not name 't2'"),
        ({"places": ["a"]}, "2 places"),
        ({"places": ["a", "a"]}, "two places"),
        ({"rows": "columns"}, "rows must be"),
        ({"matrix": [[float("nan")]]}, "row 1, column 1"),
        ({"matrix": [[1j]]}, "complex"),
    ],
)
def test_a_bad_matrix_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        from_matrix(**{"matrix": MATRIX} | options)


def test_a_cobra_model_equals_the_file_that_it_saves(tmp_path):
    cobra = pytest.importorskip("cobra")
    model = cobra.Model("toy")
    a, b = (cobra.Metabolite(id, compartment="c") for id in "ab")
    for id, change, bounds in (
        ("feed", {a: -1}, (-10, 0)),
        ("turn", {a: -0.3, b: 2e-6}, (-5, 5)),
        ("use", {b: -1}, (1, 9)),
        ("off", {a: -1}, (0, 9)),
    ):
        model.add_reactions([reaction := cobra.Reaction(id, lower_bound=bounds[0], upper_bound=bounds[1])])
        reaction.add_metabolites(change)
    model.reactions.off.knock_out()
    cobra.io.write_sbml_model(model, tmp_path / "toy.xml")
    net, saved = from_cobra(model), load(tmp_path / "toy.xml")
    assert net.reactions.directions == ("backward", "both", "forward", "blocked")
    assert (net.places, net.reactions.scales) == (("a", "b"), (10, 500_000))
    assert (net.incidence, net.reactions) == (saved.incidence, saved.reactions)
