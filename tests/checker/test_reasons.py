"""Easy questions get answers, and each reason gives the step that matters."""

from dataclasses import replace
from pathlib import Path

import pytest

from petri_tss import Budget, check, load, verify
from petri_tss.checker.deciding import decide
from petri_tss.checker.portfolio import METHODS
from petri_tss.examples import load_example
from petri_tss.net.classes import workflow_flaws
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.questions import question_of
from tests.net.sketches import sketch

pytestmark = pytest.mark.filterwarnings("error")
CASES = Path(__file__).parent / "cases"


def reason_of(verdict):
    return " ".join(part.reason for part in verdict.parts or [verdict])


@pytest.mark.parametrize(
    ("file", "text", "answer", "words"),
    [
        ("source-live", "live arrive", "holds", "Even from the empty marking"),
        ("lossless", "live", "holds", "is even"),
        ("lossless", "t10 always followed by t11", "holds", "t10 needs G, and t11 needs F"),
        ("one-place-inev", "a inevitably followed by b", "holds", "put and a cannot fire meanwhile"),
        ("two-sinks", "sound", "fails", "2 sinks, with no arc out: accepted, rejected"),
        ("office3", "reversible", "holds", "cannot go on for ever"),
    ],
)
def test_easy_questions_get_answers(file, text, answer, words):
    net = load(CASES / f"{file}.net")
    verdicts = check(net, text, budget=Budget(120))
    assert verdicts.verdict == answer
    assert words in reason_of(verdicts[0])
    assert [finding.status for finding in verify(net, verdicts).findings] == ["verified"]


def test_an_inhibitor_arc_on_a_place_that_invariants_fix_does_not_stop_monotonicity():
    net = sketch("a > b; b > a; !a > c; c b > b", a=1)
    [verdict] = check(net, "live", budget=Budget(60))
    assert (verdict.verdict, verdict.evidence["kind"]) == ("holds", "least markings")


RING = sketch("a > b; b > a", a=1)


@pytest.mark.parametrize(
    ("method", "net", "text", "words"),
    [
        ("the state equation", load_example("protocol3"), "deadlock-free", "t2 needs only A, and t4 only B."),
        ("the state equation", RING, "mutex a, b", "a + b = 1. That rules out a >= 1 with b >= 1."),
        ("the state equation", RING, "always a <= 1", "a + b = 1. "),
        ("the state equation", sketch("a > b; b > a; a b >", a=1), "live t2", "t2 needs a and b."),
        ("place bounds", RING, "safe", "a + b = 1. That caps every place."),
        ("place bounds", sketch("a > b"), "live t0", "a is empty (no firing can add a token). t0 needs a."),
        ("a reduced search", RING, "safe", "only one of their orders"),
        (
            "a backward search",
            sketch("a ?b > b c; b > a", b=1),
            "never c > 0",
            "a + b = 1. Working backwards",
        ),
        ("monotonicity", RING, "live", "at least the tokens {a} or {b}"),
        ("siphons and traps", RING, "live", "never loses its last token"),
    ],
)
def test_a_reason_gives_the_step_that_matters(method, net, text, words):
    question = question_of(parse_property(text, Vocabulary(net)), net)
    [verdict] = decide([question], Budget(60), [each for each in METHODS if each.name == method])
    assert words in verdict.reason


@pytest.mark.parametrize(
    ("text", "flaws"),
    [
        ("i > o", []),
        ("i j > o", ["it has 2 sources, with no arc in: i, j"]),
        ("i > a; a > a", ["it has no sink, since every place has an arc out"]),
        ("i > o; i > a; a > a", ["no path from a source to a sink passes a, t1, t2"]),
    ],
)
def test_the_nodes_that_keep_a_net_from_being_a_workflow_net_are_named(text, flaws):
    assert workflow_flaws(sketch(text)) == flaws


def test_soundness_says_when_it_sets_the_marking_aside():
    net = sketch("i > o", i=1)
    note = "The net's own marking is set aside: a case starts with one token on i."
    [own], [other] = check(net, "sound"), check(replace(net, marking=(2, 0)), "sound")
    assert (own.verdict, other.verdict) == ("holds", "holds")
    assert note not in own.reason + reason_of(own)
    assert note in other.reason
    assert note in reason_of(other)
