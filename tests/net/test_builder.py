import numpy as np
import pytest

from petri_tss.errors import InputError
from petri_tss.net.builder import NetBuilder
from tests.formats.support import outline


@pytest.fixture
def builder():
    builder = NetBuilder()
    for id in "pq":
        builder.place(id)
    for id in "tu":
        builder.transition(id)
    return builder


def test_parallel_arcs_act_together(builder):
    for kind in ("normal", "read", "inhibitor", "reset"):
        builder.arc("q", "t", 2, kind=kind)
        builder.arc("q", "t", np.int64(3), kind=kind)
    builder.arc("p", "t")
    builder.arc("t", "p")
    builder.arc("u", "p", 0)
    net = builder.build()
    assert outline(net) == "p q | t: p 5*q ?3*q !2*q ~q > p | u: >"
    assert net.incidence.to_dense() == [[0, 0], [-5, 0]]
    assert type(net.reads[0][0][1]) is int


def test_a_built_net_does_not_change(builder):
    net = builder.build()
    builder.place("r", label="late", capacity=1)
    builder.arc("p", "t")
    assert (outline(net), net.place_labels) == ("p q | t: > | u: >", {})


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda b: b.place("p"), "two places"),
        (lambda b: b.place(3), "must be a string"),
        (lambda b: b.place("r", -1), "marking of place 'r'"),
        (lambda b: b.place("r", 0.5), "marking of place 'r'"),
        (lambda b: b.place("r", 2, capacity=1), "above its capacity"),
        (lambda b: b.arc("p", "q"), "joins two places"),
        (lambda b: b.arc("t", "u"), "joins two transitions"),
        (lambda b: b.arc("p", "x"), "ends at 'x'"),
        (lambda b: b.arc("p", "t", -1), "0 or more, not -1"),
        (lambda b: b.arc("p", "t", 1.5), "0 or more, not 1.5"),
        (lambda b: b.arc("p", "t", 0, kind="inhibitor"), "1 or more"),
        (lambda b: b.arc("p", "t", kind="transfer"), "not 'transfer'"),
        (lambda b: (b.transition("p"), b.arc("p", "p")), "ambiguous"),
        (lambda b: b.final_marking({"t": 1}), "not a place"),
    ],
)
def test_bad_pieces_are_refused(builder, action, message):
    with pytest.raises(InputError, match=message):
        action(builder)
