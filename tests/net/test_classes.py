from dataclasses import asdict

import networkx
import pytest

from petri_tss.net.builder import NetBuilder
from petri_tss.net.classes import classify, extensions, workflow_ends
from tests.net.sketches import random_sketch, sketch

CHOICE = {"ordinary", "pure", "free_choice", "extended_free_choice"}
STRONG = {"connected", "strongly_connected"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a > b; b > a", CHOICE | STRONG | {"state_machine", "marked_graph"}),
        ("a > b; a > b; b > a", CHOICE | STRONG | {"state_machine"}),
        ("a > b c; b c > a", CHOICE | STRONG | {"marked_graph"}),
        ("i > a b; a b > o", CHOICE | {"connected", "workflow_net"}),
        ("a b > c; a b > c; c > a b", CHOICE - {"free_choice"} | STRONG),
        ("a b > c; a > c; c > a b", {"ordinary", "pure"} | STRONG),
        ("a > a; b > b", CHOICE - {"pure"} | {"state_machine", "marked_graph"}),
        ("a a > b; b > a a", {"pure"} | STRONG),
        ("a ?r > b; b > a", STRONG),
        ("a !r > b; b > a", {"pure", "connected"}),
        ("a ~r > b; b > a", {"pure", "connected"}),
    ],
)
def test_classes(text, expected):
    assert {name for name, member in asdict(classify(sketch(text))).items() if member} == expected


def test_a_capacity_takes_a_net_out_of_the_ordinary_classes():
    net = sketch("a > b; b > a", {"a": 1})
    assert extensions(net) == ("capacities",)
    assert not any(getattr(classify(net), name) for name in ("state_machine", "marked_graph", "free_choice"))


def test_workflow_ends():
    net = sketch("i > a; a > a; a > o")
    assert [net.places[p] for p in workflow_ends(net)] == ["i", "o"]
    for text in ("i > o; i > a; a > a", "i > o; j > o", "i > o; > o", "i > o; i >", "i > o; a > a"):
        assert workflow_ends(sketch(text)) is None
    assert workflow_ends(NetBuilder().build()) is None


def test_connectivity_agrees_with_networkx():
    for seed in range(300):
        net = random_sketch(seed, special=False)
        classes, graph = classify(net), net.to_networkx()
        assert classes.connected == networkx.is_weakly_connected(graph)
        assert classes.strongly_connected == networkx.is_strongly_connected(graph)
