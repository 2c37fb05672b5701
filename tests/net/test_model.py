import pickle
from dataclasses import replace

import pytest

from petri_tss.net.builder import NetBuilder
from petri_tss.net.firing import successor


@pytest.fixture
def net():
    builder = NetBuilder("every kind")
    for place in ("loop", "seen", "bar", "wiped"):
        builder.place(place, 1, label="twice" if place in ("loop", "seen") else place.upper())
    builder.place("full", capacity=2**70)
    builder.transition("t")
    builder.arc("loop", "t")
    builder.arc("t", "loop")
    builder.arc("seen", "t", kind="read")
    builder.arc("bar", "t", 2, kind="inhibitor")
    builder.arc("wiped", "t", kind="reset")
    builder.arc("t", "full", 2**70)
    return builder.build()


def test_only_ordinary_arcs_reach_the_incidence_matrix(net):
    assert net.to_numpy().tolist() == [[0], [0], [0], [0], [2**70]]


def test_the_graph_keeps_every_arc(net):
    edges = {(a[1], b[1], data["kind"], data["weight"]) for a, b, data in net.to_networkx().edges(data=True)}
    assert edges == {
        ("loop", "t", "input", 1),
        ("t", "loop", "output", 1),
        ("seen", "t", "read", 1),
        ("bar", "t", "inhibitor", 2),
        ("wiped", "t", "reset", 1),
        ("t", "full", "output", 2**70),
    }


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ((1, 1, 1, 5, 0), (1, 1, 1, 0, 2**70)),
        ((0, 1, 1, 5, 0), None),
        ((1, 0, 1, 5, 0), None),
        ((1, 1, 2, 5, 0), None),
        ((1, 1, 1, 5, 1), None),
    ],
)
def test_firing(net, before, after):
    assert successor(net, before, 0) == after


def test_a_net_is_a_value(net):
    assert {pickle.loads(pickle.dumps(net)), net} == {net}


def test_both_engines_build_the_same_matrices(net, monkeypatch):
    compiled = replace(net).effects, replace(net).incidence
    monkeypatch.setenv("PETRI_TSS_ENGINE", "python")
    assert (net.effects, net.incidence) == compiled
