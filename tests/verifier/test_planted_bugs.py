"""A prover with a bug gives false verdicts. The verifier must reject each, and `check` must report none."""

import re
from dataclasses import replace
from unittest.mock import Mock

import pytest

from petri_tss import Budget, PetriTssWarning, check, verify
from petri_tss.checker import deciding
from petri_tss.checker.portfolio import METHODS
from petri_tss.checker.saving import verdict_data
from petri_tss.checker.system import System
from petri_tss.checker.temporal.methods import TEMPORAL_METHODS
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.questions import question_of
from tests.checker.test_against_exhaustive_search import cut_short
from tests.net.sketches import sketch
from tests.verifier.support import complaint


def heavier(arcs):
    return tuple((p, weight + 1) for p, weight in arcs)


def lighter(arcs):
    return tuple((p, weight - 1) for p, weight in arcs if weight > 1)


def each(change, groups):
    return {t: change(arcs) for t, arcs in groups.items()}


# For each kind of arc, a bug that loses runs and one that adds some: the net as the prover then reads it.
BUGS = {
    "input too heavy": lambda net: replace(net, inputs=tuple(map(heavier, net.inputs))),
    "input too light": lambda net: replace(net, inputs=tuple(map(lighter, net.inputs))),
    "output too heavy": lambda net: replace(net, outputs=tuple(map(heavier, net.outputs))),
    "output too light": lambda net: replace(net, outputs=tuple(map(lighter, net.outputs))),
    "read too heavy": lambda net: replace(net, reads=each(heavier, net.reads)),
    "read ignored": lambda net: replace(net, reads={}),
    "inhibitor too early": lambda net: replace(
        net, inhibitors=each(lambda arcs: tuple((p, w - 1) for p, w in arcs), net.inhibitors)
    ),
    "inhibitor ignored": lambda net: replace(net, inhibitors={}),
    "reset ignored": lambda net: replace(net, resets={}),
    "reset by every transition": lambda net: replace(
        net, resets=dict.fromkeys(range(len(net.transitions)), net.resets[0])
    ),
    "capacity too low": lambda net: replace(net, capacities=each(lambda most: most - 1, net.capacities)),
    "capacity ignored": lambda net: replace(net, capacities={}),
}

FALSE_VERDICTS = [
    ("input too heavy", sketch("a > b", a=1), "never b > 0", "holds"),
    ("input too light", sketch("a a > b", a=1), "never b > 0", "fails"),
    ("output too heavy", sketch("a > b", a=1), "never b == 1", "holds"),
    ("output too light", sketch("a > b b", a=1), "safe", "holds"),
    ("read too heavy", sketch("a ?a > b", a=1), "never b > 0", "holds"),
    ("read too heavy", sketch("a ?a > b", a=1), "never enabled(t0)", "holds"),
    ("read ignored", sketch("a ?c > a", a=1), "deadlock-free", "holds"),
    ("read ignored", sketch("a > b; b ?c > a", a=1), "live", "holds"),
    ("inhibitor too early", replace(sketch("a > b", a=1), inhibitors={0: ((0, 2),)}), "never b > 0", "holds"),
    ("inhibitor ignored", sketch("a > b; b !c > a", a=1, c=1), "reversible", "holds"),
    ("inhibitor ignored", sketch("!a > a"), "bounded", "fails"),
    ("reset ignored", sketch("a ~c > b", a=1, c=1), "always c == 1", "holds"),
    ("reset by every transition", sketch("a ~c > a; d > b", c=1, d=1), "mutex b, c", "holds"),
    ("capacity too low", sketch("> a", {"a": 2}), "safe", "holds"),
    ("capacity ignored", sketch("> a", {"a": 2}), "live", "holds"),
]


@pytest.mark.parametrize(
    ("bug", "net", "text", "false"), FALSE_VERDICTS, ids=[row[0] for row in FALSE_VERDICTS]
)
def test_a_bug_in_the_handling_of_an_arc(bug, net, text, false, monkeypatch):
    assert check(net, text).verdict == {"holds": "fails", "fails": "holds"}[false]
    translate = System.of
    monkeypatch.setattr(System, "of", lambda net, budget=None: translate(BUGS[bug](net)))
    with pytest.warns(PetriTssWarning, match=re.escape(text)):
        assert check(net, text, budget=Budget(20)).verdict == "unknown"

    monkeypatch.setattr(deciding, "Verifier", Mock())
    unconfirmed = check(net, text, budget=Budget(20))
    assert unconfirmed.verdict == false
    outcome = verify(net, unconfirmed)
    assert (outcome.findings[0].status, outcome.problems) == ("rejected", ())


RING = sketch("a > b; b > a", a=1)
LEAKY = sketch("a > b; b > c", a=1)
SAFE = sketch("a > b; b > a; c > b", a=1)
UNSAFE = sketch("a > b; b > a; > b", a=1, c=0)
ENDING = sketch("a > b; b > c; d > d", a=1)
ENDLESS = sketch("a > b; b > c; b > b", a=1, d=0)


def padded(text):
    """With enough idle places for a part of it to be cut out."""
    return sketch(text, a=1, **{f"idle{n}": 0 for n in range(1100)})


# The method, a property, the net that its bug makes it see, the real net, and the certificate that it gives.
MISREADINGS = [
    ("a linear program", "consistent", RING, LEAKY, "cover"),
    ("a linear program", "consistent", LEAKY, sketch("a > b; b > a", c=0), "imbalance"),
    ("a search for loops", "bounded", UNSAFE, SAFE, "loop"),
    ("a search for loops", "t0 inevitably followed by t1", ENDING, ENDLESS, "search"),
    ("ranking", "t0 inevitably followed by t1", sketch("a > b; b > c; d >", a=1), ENDLESS, "ranking"),
    (
        "the neighbourhood of the question",
        "never b > 1",
        padded("a > b; b > a"),
        padded("a > b; b > a a"),
        "invariants",
    ),
    ("full search", "safe", SAFE, UNSAFE, "search"),
    ("random walks", "safe", UNSAFE, SAFE, "trace"),
    ("walks in a reduced net", "quasi-live", LEAKY, sketch("a > b; b b > c", a=1), "firings"),
    ("place bounds", "safe", SAFE, UNSAFE, "invariants"),
    ("the state equation", "never a + b == 0", RING, LEAKY, "invariants"),
    ("a reduced search", "safe", SAFE, UNSAFE, "stubborn search"),
    ("a backward search", "never b > 1", RING, sketch("a > b; b > a a", a=1), "coverability"),
    ("a solver", "deadlock-free", RING, LEAKY, "solver"),
    ("undoing", "live", RING, LEAKY, "undoing"),
    ("a search for points of no return", "live", RING, LEAKY, "components"),
    ("monotonicity", "live", RING, LEAKY, "least markings"),
    ("monotonicity with many cases", "live", RING, LEAKY, "least markings"),
    ("draining", "live", RING, LEAKY, "draining"),
    ("dead ends", "live t0", sketch("a > b; b > b", a=1), RING, "dead event"),
    ("siphons and traps", "live", RING, LEAKY, "siphons"),
    ("siphons and traps", "live", sketch("a > b; b > b", a=1), RING, "unprotected siphon"),
]


def test_each_method_has_a_bug_planted():
    assert {row[0] for row in MISREADINGS} == {
        method.name for method in METHODS if method not in TEMPORAL_METHODS
    }


@pytest.mark.parametrize(
    ("name", "text", "seen", "net", "kind"), MISREADINGS, ids=[row[0] for row in MISREADINGS]
)
def test_a_bug_in_a_method(name, text, seen, net, kind):
    # These only add to what a search finds: a first firing, or the absence of a deadlock.
    helped = name in ("undoing", "draining") or "inevitably" in text
    methods = [
        cut_short(method, 50)
        for method in METHODS
        if method.name == name or (helped and method.name == "full search")
    ]
    question = question_of(parse_property(text, Vocabulary(seen)), seen)
    [false] = deciding.decide([question], Budget(20), methods)
    assert (false.parts or [false])[-1].evidence["kind"] == kind
    assert {false.verdict, check(net, text).verdict} == {"holds", "fails"}
    assert complaint(net, text, verdict_data(false))
