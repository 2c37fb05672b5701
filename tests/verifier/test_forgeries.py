"""False verdicts, each with a certificate that has one flaw, such as a slip in its method would leave."""

from dataclasses import replace

import pytest

from petri_tss.net.reactions import Reactions
from petri_tss.properties import monitors
from tests.net.sketches import sketch
from tests.verifier.support import complaint


def holds(kind, **evidence):
    return {"verdict": "holds", "evidence": {"kind": kind, **evidence}}


def fails(kind, trace=None, loop=None, **evidence):
    return {"verdict": "fails", "trace": trace, "loop": loop, "evidence": {"kind": kind, **evidence}}


def at_least(bound, **weights):
    return {"weights": weights, "at_least": bound}


def at_most(bound, **weights):
    return {"weights": weights, "at_most": bound}


def odd(place):
    return {"weights": {place: 1}, "remainder": 1, "modulus": 2}


def added(assumed, times, *facts):
    return {"assume": [assumed | {"times": times}], "add": [list(fact) for fact in facts]}


MOVE = sketch("a > b", a=1)
RING = sketch("a > b; b > a", a=1)
LEAKY = sketch("a > b; b > a; b > c", a=1)
ONE_TOKEN = [at_most(1, a=1, b=1)]
NO_FACTS = {"kind": "invariants", "facts": []}
NEVER_B = {"kind": "invariants", "facts": [at_most(0, b=1)]}
ALL_FIRE = [["t0"]]

FORGERIES = [
    # Runs
    (MOVE, "never b > 1", fails("trace", ["t0", "t0"]), "t0 cannot fire at step 2"),
    (MOVE, "never b > 1", fails("trace", ["t0"]), "does not end where"),
    (RING, "deadlock-free", fails("trace", ["t0"]), "does not end where"),
    (RING, "live", fails("deadlock", ["t0"]), "ends in no deadlock"),
    (RING, "t0 never twice without t1", fails("trace", ["t0", "t1", "t0"], watched=0), "t1 cannot fire"),
    (RING, "t0 never twice without t1", fails("trace", ["t0", "t1", "t0"], watched=1), "watched step"),
    (sketch("a > b; c > a", a=1), "quasi-live", holds("firings", runs=ALL_FIRE), "no run enables t1"),
    # Loops
    (sketch("a > b b", a=1), "bounded", fails("loop", [], ["t0"]), "uses up tokens"),
    (sketch("> a", {"a": 3}), "bounded", fails("loop", [], ["t0"]), "fills a place that it tests"),
    (sketch("!a > a"), "bounded", fails("loop", [], ["t0"]), "fills a place that it tests"),
    (sketch("~a > a"), "bounded", fails("loop", [], ["t0"]), "fills a place that it tests"),
    (RING, "bounded", fails("loop", [], ["t0", "t1"]), "does not raise the sum"),
    # Invariants, traps, siphons and residues
    (MOVE, "never a > 0", holds("invariants", facts=[at_most(0, a=1)]), "false at the start"),
    (MOVE, "never b > 0", holds("invariants", facts=[at_most(0, b=1)]), "t0 can break fact 0"),
    (LEAKY, "never a + b == 0", holds("invariants", facts=[at_least(1, a=1, b=1)]), "t2 can break"),
    (sketch("~a >", a=1), "never a == 0", holds("invariants", facts=[at_least(1, a=1)]), "t0 can break"),
    (sketch("a >", a=1), "never a == 0", holds("invariants", facts=[odd("a")]), "t0 can break"),
    (sketch("~a >", a=1), "never a == 0", holds("invariants", facts=[odd("a")]), "t0 can break"),
    (sketch("> a a"), "never a == 0", holds("invariants", facts=[odd("a")]), "false at the start"),
    (sketch("> a a", a=1), "never a > 1", holds("invariants", facts=[odd("a")]), "do not rule out"),
    (sketch("> a", {"a": 2}), "safe", holds("invariants", facts=[at_most(1, a=1)]), "t0 can break"),
    # The state equation's steps
    (MOVE, "never b > 0", holds("invariants", facts=ONE_TOKEN), "do not rule out"),
    (
        MOVE,
        "never b > 0",
        holds("invariants", facts=ONE_TOKEN, steps=[added(at_least(1, b=1), 1, (0, 1))]),
        "does not add up",
    ),
    (
        MOVE,
        "never b > 0",
        holds("invariants", facts=ONE_TOKEN, steps=[added(at_least(1, b=1), 2, (0, 1))]),
        "does not add up",
    ),
    (
        MOVE,
        "never b > 0",
        holds("invariants", facts=[at_least(-1, b=1)], steps=[added(at_least(1, b=1), 1, (0, -1))]),
        "does not add up",
    ),
    (
        MOVE,
        "never b > 0",
        holds("invariants", facts=[], steps=[{"assume": [at_least(1, b=1)]}]),
        "does not follow",
    ),
    # Bounds
    (
        MOVE,
        "bound of b",
        holds("ceiling", at_most=0, proof=NEVER_B) | {"value": 0, "trace": []},
        "t0 can break",
    ),
    (
        MOVE,
        "bound of b",
        holds("ceiling", at_most=2, proof=NEVER_B) | {"value": 2, "trace": ["t0"]},
        "does not reach",
    ),
    # Backward coverability
    (MOVE, "never b > 0", holds("coverability", facts=[], markings=[{"b": 1}]), "t0 can enter"),
    (
        MOVE,
        "never b > 0",
        holds("coverability", facts=[], markings=[{"b": 1}, {"a": 1}]),
        "initial marking is above",
    ),
    (MOVE, "never b > 0", holds("coverability", facts=[], markings=[{"b": 2}, {"a": 2}]), "leave a case out"),
    (sketch("~b > b"), "never b > 0", holds("coverability", facts=[], markings=[{"b": 1}]), "t0 can enter"),
    # Searches and solvers
    (MOVE, "never b > 0", holds("search", markings=2), "a search reaches"),
    (MOVE, "never b > 0", holds("stubborn search"), "a search reaches"),
    (MOVE, "never b > 0", holds("solver", facts=ONE_TOKEN, encoding="boolean"), "a search reaches"),
    (LEAKY, "live", holds("components"), "point of no return"),
    (LEAKY, "live", holds("siphons"), "point of no return"),
    (LEAKY, "reversible", holds("components"), "point of no return"),
    # Least markings
    (
        MOVE,
        "live",
        holds("least markings", facts=[], starts=[{"marking": {"a": 1}, "runs": []}]),
        "leave a case out",
    ),
    (
        MOVE,
        "live",
        holds("least markings", facts=[], starts=[{"marking": {}, "runs": []}]),
        "no run enables t0",
    ),
    (
        sketch("!a > a"),
        "live",
        holds("least markings", facts=[], starts=[{"marking": {}, "runs": []}]),
        "more tokens can disable",
    ),
    (
        sketch("!a > b; b > a"),
        "live t1",
        holds("least markings", facts=[], starts=[{"marking": {}, "runs": [["t0"]]}]),
        "more tokens can disable",
    ),
    (
        sketch("a a > ; > a a", a=1),
        "live",
        holds(
            "least markings",
            facts=[{"weights": {"a": 1}, "remainder": 1, "modulus": 2}],
            starts=[{"marking": {"a": 3}, "runs": []}],
        ),
        "leave a case out",
    ),
    # Ranking
    (
        sketch("a > b; b > c; b > b", a=1),
        "t0 inevitably followed by t1",
        holds("parts")
        | {
            "parts": [
                {"property": "no deadlock between t0 and t1", **holds("stubborn search")},
                {
                    "property": "no endless run between t0 and t1",
                    **holds("ranking", weights={"a": 1}, blocked={"t2": NO_FACTS}),
                },
            ]
        },
        "do not rule out",
    ),
    # Undoing
    (MOVE, "live", holds("undoing", undo={"t0": []}, runs=[]), "does not undo it"),
    (
        sketch("a > b; b ?c > a", a=1),
        "live t0",
        holds("undoing", undo={"t0": ["t1"], "t1": ["t0"]}, runs=[]),
        "t1 cannot fire",
    ),
    (
        sketch("a > b; b !c > a", a=1, c=1),
        "live t0",
        holds("undoing", undo={"t0": ["t1"], "t1": ["t0"]}, runs=[]),
        "more tokens can block",
    ),
    (
        sketch("~a >; a > a", a=1),
        "live",
        holds("undoing", undo={"t0": [], "t1": []}, runs=[]),
        "a reset cannot be undone",
    ),
    # Draining
    (
        MOVE,
        "live",
        holds(
            "draining",
            levels={"a": 1},
            returns=[{"marking": {"b": 1}, "run": []}],
            proof={"kind": "stubborn search"},
            runs=[],
        ),
        "does not lead back",
    ),
    (
        sketch("a > b; b > c; c > b", a=1),
        "live",
        holds(
            "draining", levels={"a": 1}, returns=[], proof={"kind": "stubborn search"}, runs=[["t0", "t1"]]
        ),
        "a search reaches",
    ),
    *(
        (
            sketch(f"a > b; {way_back} > a", a=1, c=1),
            "live t0",
            holds("draining", levels={"b": level}, returns=[], detours=[["t1"]], proof=NO_FACTS, runs=[]),
            complaint,
        )
        for way_back, level, complaint in [
            ("b !c", 1, "can disturb a detour"),
            ("b c c", -1, "do not rule out"),
        ]
    ),
    # Dead events, and Commoner's theorem
    (RING, "live", fails("dead event", [], event=["t1"], proof=NEVER_B), "t0 can break"),
    (
        sketch("a > a; b > a", a=1),
        "live t0",
        fails("dead event", [], event=["t1"], proof=NEVER_B),
        "not one that the property is about",
    ),
    (RING, "live", fails("unprotected siphon", places=["b"]), "no siphon"),
    (RING, "live", fails("unprotected siphon", places=["a", "b"]), "holds a marked trap"),
    (sketch("a > a", a=1, b=0), "live", fails("unprotected siphon", places=["b"]), "no transition takes"),
    (sketch("a > a; b > b", a=1), "live t0", fails("unprotected siphon", places=["b"]), "says nothing"),
    (sketch("a a > a b; b > a", a=2), "live", fails("unprotected siphon", places=["a"]), "says nothing"),
    # Covers
    (sketch("a > a b"), "conservative", holds("cover", weights={"a": 1}), "no invariant of all"),
    (sketch("> a b"), "conservative", holds("cover", weights={"a": 1, "b": -1}), "no invariant of all"),
    (sketch("a > a b"), "conservative", holds("cover", weights={"a": 1, "b": 1}), "no invariant of all"),
    (sketch("a ~b > b"), "conservative", holds("cover", weights={"a": 1, "b": 1}), "is reset"),
    (MOVE, "conservative", fails("imbalance", weights={"t0": 1}), "no imbalance"),
    (RING, "consistent", fails("imbalance", weights={"a": 1, "b": 1}), "no imbalance"),
    (MOVE, "conservative", fails("reset place", place="a"), "is not reset"),
    (RING, "consistent", fails("blocked reaction", transition="t0"), "is not blocked"),
    # Implications and structure
    (MOVE, "deadlock-free", holds("implied", by="live b", proof={}), "does not imply"),
    (
        MOVE,
        "deadlock-free",
        holds("implied", by="some transition is live", proof={"kind": "components"}),
        "no return",
    ),
    (MOVE, "sound", fails("no workflow net"), "its 'parts' is missing"),
]


@pytest.mark.parametrize(
    ("net", "text", "saved", "why"), FORGERIES, ids=[row[2]["evidence"]["kind"] for row in FORGERIES]
)
def test_a_flawed_certificate_is_rejected_for_its_flaw(net, text, saved, why):
    assert why in (complaint(net, text, saved) or "it was accepted")


@pytest.mark.parametrize(
    ("proof", "why"),
    [
        (holds("ranking", weights={"b": 1}), "does not lower the sum"),
        (holds("ranking", weights={"c": -1}), "a negative count"),
        (holds("search", markings=3), "an endless run"),
    ],
)
def test_an_endless_run_cannot_be_argued_away(proof, why):
    net = sketch("a > b; b > a; b > b", a=1, c=0)
    parts = [
        {"property": "no deadlock between t0 and t1", **holds("stubborn search")},
        {"property": "no endless run between t0 and t1", **proof},
    ]
    assert why in complaint(net, "t0 inevitably followed by t1", holds("parts") | {"parts": parts})


def test_a_probe_that_misreads_its_transition_is_caught(monkeypatch):
    net = sketch("a > b; b ?c > a", a=1)
    monkeypatch.setattr(monitors, "probe_of_transition", lambda net, t: monitors.Probe(net.inputs[t]))
    assert "disagrees with the firing rule" in complaint(net, "t0 leads to t1", holds("components"))


def test_a_reaction_covers_only_in_the_directions_that_it_may_run():
    def network(*directions):
        return replace(sketch("a > b; a > b"), reactions=Reactions(directions, (1, 1)))

    cycle, imbalance = holds("cover", weights={"t0": 1, "t1": -1}), fails("imbalance", weights={"b": 1})
    for second, covered in {"both": True, "backward": True, "forward": False, "blocked": False}.items():
        net = network("forward", second)
        assert (complaint(net, "consistent", cycle) is None) == covered
        assert (complaint(net, "consistent", imbalance) is None) != covered


def test_complaints_use_the_drawn_names():
    net = replace(RING, transition_labels={0: "t1", 1: "t0"})
    assert (
        complaint(net, "never b > 0", holds("invariants", facts=[at_most(0, b=1)])) == "t1 can break fact 0"
    )
