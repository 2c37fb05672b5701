"""A prover with a bug, or an edit to a saved result, gives false verdicts. The verifier must reject each."""

from dataclasses import replace

import pytest

from petri_tss import Budget, PetriTssWarning, check, load_example
from petri_tss.checker.deciding import decide
from petri_tss.checker.saving import verdict_data
from petri_tss.checker.temporal import counting, methods, product, tasks
from petri_tss.checker.temporal.methods import TEMPORAL_METHODS
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.questions import question_of
from tests.checker.test_against_exhaustive_search import cut_short
from tests.net.sketches import sketch
from tests.verifier.support import complaint

SEARCH, WALKS, REDUCED, COUNTING, _ = TEMPORAL_METHODS
CHOICE = sketch("a > b; b > a; b > c", a=1)
automaton_of = product.automaton_of


def with_moves(change):
    def planted(*arguments):
        return [[change(move) for move in moves] for moves in automaton_of(*arguments)]

    return product, "automaton_of", planted


def with_fairness(change):
    def planted(system, ltl, constants, budget):
        return product.Product(system, replace(ltl, fairness=change(ltl.fairness)), constants, budget)

    return tasks, "Product", planted


def only_the_most(counted, marking):
    """As if "more" never ran out."""
    return dict(successors(counted, marking)).items()


successors = counting.Counting._successors
BUGS = {
    "nothing is postponed": (
        with_moves(lambda move: move._replace(postponed=0, recurring=True)),
        SEARCH, sketch("a > a", a=1), "ltl G a > 0", "the run meets the formula",
    ),
    "no move recurs": (
        with_moves(lambda move: move._replace(recurring=False)),
        SEARCH, CHOICE, "ltl F c > 0", "finds a run that breaks the formula",
    ),
    "the automaton is lost": (
        (product, "automaton_of", lambda *_: []),
        SEARCH, CHOICE, "ltl G c == 0", "finds a run that breaks the formula",
    ),
    "fairness is ignored": (
        with_fairness(lambda _: ()),
        SEARCH, CHOICE, "ltl F c > 0 assuming fair t2", "unfair to t2",
    ),
    "weak fairness is taken for strong": (
        with_fairness(lambda events: tuple(each._replace(strong=True) for each in events)),
        SEARCH, CHOICE, "ltl F c > 0 assuming weakly fair all", "finds a run that breaks the formula",
    ),
    "no transition is visible": (
        (product.Product, "visible", []),
        REDUCED, sketch("a > b; c > d", a=1, c=1), "ltl G (d == 0 or b == 1)", "finds a run that breaks",
    ),
    "more never runs out": (
        (counting.Counting, "_successors", only_the_most),
        COUNTING, sketch("> a; a >"), "ltl G (a > 0 -> X a > 0)", "counting leaves a loop",
    ),
    "a weight is not counted": (
        (methods, "caps_for", lambda *_: [0, 0]),
        COUNTING, sketch("> a; a a > b"), "ltl G b == 0", "an arc tests more than is counted",
    ),
    "any loop drains": (
        (counting.Counting, "_narrowed", lambda *_: []),
        COUNTING, sketch("> a; a >"), "ltl F G a > 0", "counting leaves a loop",
    ),
    "a guess is not tried": (
        (methods, "breaking", lambda *_: True),
        WALKS, sketch("> a"), "ltl F a > 500", "the run meets the formula",
    ),
}  # fmt: skip


@pytest.mark.parametrize("bug", BUGS)
def test_a_false_verdict_is_never_reported(bug, monkeypatch):
    planted, method, net, text, fault = BUGS[bug]
    monkeypatch.setattr(*planted)
    question = question_of(parse_property(text, Vocabulary(net)), net)
    with pytest.warns(PetriTssWarning, match=fault):
        (result,) = decide([question], Budget(60), [cut_short(method, 20)])
    assert result.verdict == "unknown"


def run(trace, loop=""):
    kind = "loop" if loop else "deadlock"
    return {
        "verdict": "fails",
        "evidence": {"kind": kind},
        "trace": trace.split(),
        "loop": loop.split() or None,
    }


@pytest.mark.parametrize(
    ("net", "text", "saved", "fault"),
    [
        (CHOICE, "ltl F c > 0", run("", "t0 t1"), None),
        (CHOICE, "ltl F c > 0", run("t0"), "ends in no deadlock"),
        (CHOICE, "ltl F c > 0", run("", "t0"), "uses up tokens"),
        (CHOICE, "ltl F c > 0", run("", "t1 t0"), "cannot fire"),
        (CHOICE, "ltl F c > 0", run("t0 t2"), "meets the formula"),
        (CHOICE, "ltl G F fires(t2)", run("t0 t2"), None),
        (CHOICE, "ltl false", run("t0 t2") | {"loop": ["t0"]}, "does not account for its loop"),
        (sketch("> a"), "ltl F a > 1000", run("", "t0"), "meets the formula"),
        (sketch("> a"), "ltl F G a > 1000", run("", "t0"), "meets the formula"),
        (sketch("> a"), "ltl G a < 1000", run("", "t0"), None),
        (sketch("> a"), f"ltl G a < {10**30}", run("", "t0"), "too many rounds"),
        (sketch("> a a b", b=90), "ltl F a > b", run("", "t0"), "meets the formula"),
        (sketch("> a; a a a a a >"), "ltl false assuming weakly fair t1", run("", "t0"), "unfair to t1"),
        (sketch("> a; !a > b"), "ltl false assuming fair t1", run("", "t0"), None),
    ],
)
def test_a_run_is_judged_for_all_of_its_rounds(net, text, saved, fault):
    found = complaint(net, text, saved)
    assert fault in found if fault else found is None


def test_an_edited_proof_is_rejected():
    net = load_example("protocol3")
    fair, falling, constant = (
        "t10 inevitably followed by t11 assuming fair all",
        "ltl G F fires(t2, t4, t10, t11)",
        "ltl F G A + B == 1",
    )
    saved = {result.property: verdict_data(result) for result in check(net, [fair, falling, constant])}

    def edited(text, **changes):
        return saved[text] | {"evidence": saved[text]["evidence"] | changes}

    (proof,) = saved[constant]["evidence"]["constants"]
    assert [complaint(net, text, saved[text]) for text in saved] == [None] * 3
    assert "leaves a loop" in complaint(net, fair.replace("fair", "weakly fair"), saved[fair])
    assert "leaves a loop" in complaint(net, falling, edited(falling, rankings=[{"A": 1}]))
    assert "negative" in complaint(net, falling, edited(falling, rankings=[{"C": -1}]))
    assert "malformed" in complaint(net, fair, edited(fair, caps=None))
    assert "no condition" in complaint(net, fair, edited(fair, constants=[proof]))
    assert complaint(net, constant, edited(constant, constants=[proof | {"truth": False}]))
    assert complaint(net, constant.replace("B", "C"), saved[constant])


def test_a_false_claim_that_a_condition_stays_reachable_is_rejected():
    claim = {"verdict": "holds", "evidence": {"kind": "search", "markings": 3}}
    assert complaint(CHOICE, "always reachable c > a + b", claim) is None
    assert "point of no return" in complaint(CHOICE, "always reachable a > b", claim)
    lost = verdict_data(check(CHOICE, "always reachable a > b")[0])
    assert complaint(CHOICE, "always reachable a > b", lost) is None
    assert complaint(CHOICE, "always reachable a > b", lost | {"trace": ["t0"]})
