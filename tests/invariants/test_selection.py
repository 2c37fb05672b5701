"""The words of `containing` and `without`."""

import random
import warnings
from dataclasses import replace

import pytest

from petri_tss import loads
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.invariants.compute import find_invariants
from tests.invariants.test_compute import forks_and_joins
from tests.invariants.test_questions import network, nodes_of, vectors
from tests.tss.rays.oracle import elementary_modes, random_directions, small_system

TWO_LOOPS = loads("tr t1 a -> b  tr t2 b -> a  tr t3 c -> d  tr t4 d -> c")


def supports(found):
    return [list(one.weights) for one in found]


@pytest.mark.parametrize("option", ["containing", "without"])
def test_readings_that_agree_give_a_warning(option):
    net = replace(TWO_LOOPS, transition_labels={0: "t2", 1: "t1"})
    with pytest.warns(PetriTssWarning, match="Both readings"):
        found = find_invariants(net, **{option: "t1"}).t
    assert supports(found) == [["t1", "t2"] if option == "containing" else ["t3", "t4"]]


@pytest.mark.parametrize("option", ["containing", "without"])
def test_readings_that_differ_name_both_nodes(option):
    net = replace(TWO_LOOPS, transition_labels={0: "t3", 2: "t1"})
    with pytest.raises(InputError, match=r"drawn as 't3'.*with the id 't3'.*--names"):
        find_invariants(net, **{option: "t1"})
    by_id, by_label = (find_invariants(net, names=names, **{option: "t1"}).t for names in ("id", "label"))
    assert (getattr(by_id, option), getattr(by_label, option)) == (("t1",), ("t3",))


def test_a_places_id_may_be_a_transitions_name():
    net = replace(TWO_LOOPS, place_labels={0: "idle"}, transition_labels={2: "a"})
    with pytest.raises(InputError, match=r"id of the place drawn as 'idle'.*transition with the id 't3'"):
        find_invariants(net, containing="a")
    sides = [find_invariants(net, containing="a", names=names).sides for names in ("id", "label")]
    assert [found.containing for (found,) in sides] == [("a",), ("t3",)]


def test_a_word_for_several_nodes_means_any_of_them(engine):
    for seed in range(60):
        rows, width = small_system(seed)
        directions, dice = random_directions(seed, width), random.Random(seed)
        labels = {t: dice.choice("xyz") for t in range(width)}
        net = replace(network(rows, directions), transition_labels=labels)
        words = sorted(set(labels.values()))[:2]
        whole = elementary_modes(rows, directions)
        wanted = [mode for mode in whole if {labels[t] for t, _ in mode} >= set(words)]
        with warnings.catch_warnings(action="error"):
            found = find_invariants(net, containing=words, participation=True).t
        assert sorted(vectors(found)) == sorted(wanted)
        assert found.participation["t0"] == sum(0 in dict(mode) for mode in wanted)
        assert set(found.uncovered) == set(net.transitions) - nodes_of(whole)


def test_the_factored_form_has_ids_for_programs_and_names_for_people(kernel):
    net = replace(forks_and_joins(3), place_labels={0: "b0", 1: "a0 left"})
    found = find_invariants(net, kind="p").p
    assert found.factored == ("(a0 | b0) + (a1 | b1) + (a2 | b2)",)
    assert found.factored_as(net.place_names) == ('(b0 | "a0 left") + (a1 | b1) + (a2 | b2)',)
