"""PETRI_TSS_RANDOM_NETS=3000 gives each method that many nets of its own, in place of the quick default."""

import json
import os
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import pytest

from petri_tss.budget import Budget
from petri_tss.checker.deciding import decide
from petri_tss.checker.engine import choice
from petri_tss.checker.methods import neighbourhood
from petri_tss.checker.portfolio import METHODS
from petri_tss.checker.repeating import repeat
from petri_tss.checker.saving import verdict_data
from petri_tss.checker.tasks import LiveTask, LoopTask, ReachTask
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.questions import question_of
from petri_tss.verifier.verdicts import Verifier
from tests.checker.oracle import random_net, state_graph, truths

pytestmark = pytest.mark.filterwarnings("error")  # a rejected certificate only warns
NETS = int(os.environ.get("PETRI_TSS_RANDOM_NETS", 0))
BY_NAME = {method.name: method for method in METHODS if method.kind in (ReachTask, LiveTask, LoopTask)}
del BY_NAME["monotonicity with many cases"]
SUITED = {
    ReachTask: "",
    LiveTask: "^live|leads|reversible|^deadlock|sound",
    LoopTask: "inevitably|^bounded$|bound of",
}
TWINNED = [
    "full search",
    "random walks",
    "a reduced search",
    "a search for points of no return",
    "a search for loops",
]


@pytest.fixture(autouse=True)
def thin_slices(monkeypatch, request):
    if "neighbourhood" in request.node.name:  # so that these small nets are cut too
        monkeypatch.setattr(neighbourhood, "_FIRST_PLACES", 1)
        monkeypatch.setattr(neighbourhood, "_SMALLEST_SHARE", 1)
    monkeypatch.setattr(choice, "SLICE", 20_000)


def cut_short(method, slices):
    return replace(
        method, start=lambda agenda, budget: (step for step in islice(method.start(agenda, budget), slices))
    )


def compare(seed, methods, tally, most=None):
    """Counts the verdicts by kind and answer, having checked each against the truth and verified it."""
    net = random_net(seed)
    expected = truths(net, seed)
    vocabulary = Vocabulary(net)
    suited = "^quasi-live" if methods[0].name == "walks in a reduced net" else SUITED.get(methods[0].kind)
    texts = [text for text in expected if not most or re.search(suited, text)]
    subjects = [
        parse_property(text, vocabulary)
        for text in (texts * 2)[seed % len(texts) :][: min(most or 99, len(texts))]
    ]
    questions = [question_of(subject, net) for subject in subjects]
    results = decide(questions, Budget(60), methods)
    for subject, result in zip(subjects, results, strict=True):
        truth = expected[subject.name]
        if truth is not None:
            tally[subject.kind, result.verdict] += 1
        if truth is not None and result.verdict != "unknown":
            answer = result.value if subject.kind == "bound of" else result.verdict == "holds"
            assert answer == truth, (seed, result)
    # `decide` has had each verdict confirmed. With no search of its own, the verifier asks for repetitions.
    for question, result in zip(questions, results, strict=True):
        gaps = Verifier(most_markings=0).confirm(
            question, json.loads(json.dumps(verdict_data(result))), Budget(60)
        )
        assert dict(repeat(gaps, Budget(60))) == dict.fromkeys(gaps), (seed, result)
    return results


def alone(name, count, first_seed):
    # Undoing and draining only show that what can fire once is live, so they need something that fires.
    names = [name, "full search"] if name in ("undoing", "draining") else [name]
    methods = [cut_short(BY_NAME[each], 30 if NETS or "neighbourhood" in each else 10) for each in names]
    verdicts = [
        compare(seed, methods, Counter(), 6 if NETS else 3) for seed in range(first_seed, first_seed + count)
    ]
    leaves = [leaf for results in verdicts for result in results for leaf in result.parts or [result]]
    assert any(leaf.verdict != "unknown" and leaf.method != "structure" for leaf in leaves)


@pytest.mark.parametrize("name", BY_NAME)
def test_each_method_alone(name):
    alone(name, NETS or (30 if name == "a solver" else 130), 10_000 * list(BY_NAME).index(name))


@pytest.mark.parametrize("name", TWINNED)
def test_each_method_alone_on_the_python_engine(name, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", "python")
    alone(name, NETS or 40, 500_000)


def test_all_methods_together_decide_each_kind_of_property_both_ways():
    tally = Counter()
    for seed in range(NETS or 70):
        net = random_net(seed)
        if NETS or state_graph(net, net.marking):
            compare(seed, [cut_short(method, 60) for method in METHODS], tally)
    assert not [key for key in tally if key[1] == "unknown"]
    kinds = {kind for kind, _ in tally}
    assert len(kinds) == 19
    assert {kind for kind in kinds if not tally[kind, "holds"]} == set()
    assert {kind for kind in kinds if not tally[kind, "fails"]} == {"bounded", "bound of"}
