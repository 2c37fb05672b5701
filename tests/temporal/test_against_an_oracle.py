"""PETRI_TSS_RANDOM_FORMULAS=3000 gives each test that many formulas, in place of the quick default."""

import json
import os
import random
from collections import Counter
from itertools import count, islice

import pytest

from petri_tss.budget import Budget
from petri_tss.checker.deciding import decide
from petri_tss.checker.engine import choice
from petri_tss.checker.portfolio import METHODS
from petri_tss.checker.repeating import repeat
from petri_tss.checker.saving import verdict_data
from petri_tss.checker.tasks import ReachTask
from petri_tss.checker.temporal.methods import TEMPORAL_METHODS
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.questions import question_of
from petri_tss.verifier.verdicts import Verifier
from tests.checker.oracle import always_possible, random_condition, random_net, state_graph
from tests.checker.test_against_exhaustive_search import cut_short
from tests.net.sketches import sketch
from tests.temporal import oracle
from tests.verifier.support import complaint

pytestmark = pytest.mark.filterwarnings("error")  # a rejected certificate only warns
FORMULAS = int(os.environ.get("PETRI_TSS_RANDOM_FORMULAS", 0))
SEARCH, WALKS, REDUCED, COUNTING, _ = TEMPORAL_METHODS
FOR_CONSTANTS = [method for method in METHODS if method.kind is ReachTask and not method.delay]


@pytest.fixture(autouse=True)
def thin_slices(monkeypatch):
    monkeypatch.setattr(choice, "SLICE", 200_000)


def nets(first_seed, number, *, bounded):
    """Seeds with their nets and graphs. Nets in which next to nothing can happen are mostly left out."""

    def drawn():
        for seed in count(first_seed):
            graph = state_graph(net := random_net(seed), net.marking)
            if (graph is not None) == bounded and (not bounded or 3 < len(graph) < 50 or seed % 10 == 0):
                yield seed, net, graph

    return islice(drawn(), FORMULAS or number)


def decided(net, text, methods):
    """The verdict, having checked that the verifier confirms it alone, and that the prover repeats it."""
    question = question_of(parse_property(text, Vocabulary(net)), net)
    (result,) = decide([question], Budget(60), [cut_short(method, 10) for method in methods])
    saved = json.loads(json.dumps(verdict_data(result)))
    gaps = Verifier().confirm(question, saved, Budget(60))
    assert [gap for gap in gaps if gap.kind == "temporal"] == [], text
    gaps = Verifier(most_markings=0).confirm(question, saved, Budget(60))
    assert dict(repeat(gaps, Budget(60))) == dict.fromkeys(gaps), text
    return result


def run_of(net, result):
    return [[net.transition_index[t] for t in run or ()] for run in (result.trace, result.loop)]


@pytest.mark.parametrize(
    ("methods", "engine", "answers"),
    [
        ([SEARCH], "native", {"holds", "fails"}),
        ([SEARCH], "python", {"holds", "fails"}),
        ([WALKS], "native", {"holds", "fails", "unknown"}),
        ([WALKS], "python", {"holds", "fails", "unknown"}),
        ([COUNTING], "native", {"holds", "unknown"}),
        ([*FOR_CONSTANTS, SEARCH], "native", {"holds", "fails"}),
    ],
    ids=["search", "search twin", "walks", "walks twin", "counting", "constants first"],
)
def test_no_verdict_on_a_bounded_net_contradicts_the_oracle(methods, engine, answers, monkeypatch):
    if engine == "python":
        monkeypatch.setenv("PETRI_TSS_ENGINE", "python")
    tally = Counter()
    for seed, net, graph in nets(sum(map(ord, methods[0].name + engine)) * 1000, 60, bounded=True):
        text, formula, fairness = oracle.random_property(net, seed)
        result = decided(net, text, methods)
        tally[result.verdict] += 1
        if result.verdict != "unknown":
            assert bool(result) == oracle.holds(graph, net.marking, formula, fairness), (seed, text)
        if result.verdict == "fails":
            assert oracle.breaks(net, *run_of(net, result), formula, fairness, rounds=1), (seed, text)
    assert answers >= set(tally) >= answers - {"holds" if methods == [WALKS] else ""}


def side_by_side(seed):
    """Small cyclic and acyclic processes that seldom meet, which is where stubborn sets leave much out."""
    dice, rules = random.Random(seed), []
    for process in "abc":
        for _ in range(dice.randint(1, 3)):
            source, target = (f"{process}{dice.choice(choices)}" for choices in ("001", "0112"))
            other = dice.choice(["", "", "", "", "?", "!"])
            rules.append(f"{source} {other and other + dice.choice('abc') + dice.choice('012')} > {target}")
    return sketch(";".join(rules), a0=1, b0=1, c0=dice.randint(1, 2))


@pytest.mark.parametrize("engine", ["native", "python"])
def test_stubborn_sets_change_no_verdict(engine, monkeypatch):
    if engine == "python":
        monkeypatch.setenv("PETRI_TSS_ENGINE", "python")
    tally = Counter()
    for seed in range(FORMULAS or 80):
        net, dice = side_by_side(seed), random.Random(seed)
        text, formula = oracle.random_formula(net, dice, dice.randint(1, 3), events=0)
        result = decided(net, f"ltl {text}", [REDUCED])
        if result.verdict != "unknown":
            assert bool(result) == oracle.holds(state_graph(net, net.marking), net.marking, formula, []), (
                seed,
                text,
            )
        if result and result.method == "reduced search":
            full = decided(net, f"ltl {text}", [SEARCH])
            tally["fewer markings"] += result.evidence["markings"] < full.evidence["markings"]
        tally[result.verdict] += 1
    assert all(tally[key] for key in ("holds", "fails", "fewer markings"))


def test_the_verifier_accepts_a_bare_claim_or_a_run_just_when_the_oracle_does():
    tally = Counter()
    claim = {"verdict": "holds", "evidence": {"kind": "product", "constants": [], "markings": 1}}
    for seed, net, graph in nets(7_000_000, 80, bounded=True):
        text, formula, fairness = oracle.random_property(net, seed)
        truth = oracle.holds(graph, net.marking, formula, fairness)
        assert (complaint(net, text, claim) is None) == truth, (seed, text)
        tally[truth] += 1
    for seed, net, _ in nets(8_000_000, 30, bounded=False):
        text, formula, fairness = oracle.random_property(net, seed)
        lassos = list(oracle.short_lassos(net, 5, 60))
        for trace, loop in random.Random(seed).sample(lassos, min(4, len(lassos))):
            runs = {
                "trace": [net.transitions[t] for t in trace],
                "loop": [net.transitions[t] for t in loop] or None,
            }
            fault = complaint(
                net, text, {"verdict": "fails", "evidence": {"kind": "loop" if loop else "deadlock"}, **runs}
            )
            if fault != "the loop fills a place that it tests":  # a later start of the same loop would do
                assert (fault is None) == oracle.breaks(net, trace, loop, formula, fairness), (seed, text)
                tally[fault] += 1
    assert tally.keys() >= {True, False, None, "the run meets the formula"}


def test_no_proof_on_an_unbounded_net_is_refuted_by_a_bounded_search_for_a_loop():
    tally = Counter()
    for seed, net, _ in nets(9_000_000, 60, bounded=False):
        text, formula, fairness = oracle.random_property(net, seed)
        # Counting goes alone too, so that a quicker refutation cannot hide a false proof.
        proof, result = decided(net, text, [COUNTING]), decided(net, text, [SEARCH, WALKS, *FOR_CONSTANTS])
        tally[proof.verdict, result.verdict] += 1
        if result.verdict == "fails":
            assert not proof, (seed, text)
            assert oracle.breaks(net, *run_of(net, result), formula, fairness), (seed, text)
        elif proof or result:
            graph, enabled = oracle.first_markings(net, 40)
            assert oracle.holds(graph, net.marking, formula, fairness, enabled), (seed, text)
            for lasso in islice(oracle.short_lassos(net, 6, 300), 0, 400, 1 if FORMULAS else 20):
                assert not oracle.breaks(net, *lasso, formula, fairness, rounds=16), (seed, text, lasso)
    assert tally["holds", "unknown"]
    assert tally["unknown", "unknown"] < tally.total() / 10


def test_some_run_is_always_fair():
    for seed, net, _ in nets(10_000_000, 25, bounded=True):
        assumed, _ = oracle.random_fairness(net, random.Random(seed))
        assert decided(net, f"ltl false{assumed}", [SEARCH]).verdict == "fails"


def test_always_reachable_and_bounded_places():
    tally = Counter()
    for seed, net, graph in nets(11_000_000, 60, bounded=True):
        text, is_met = random_condition(net, random.Random(seed))
        result = decided(net, f"always reachable {text}", METHODS)
        assert result.verdict == ("holds" if always_possible(graph, graph, is_met) else "fails"), (seed, text)
        tally[
            type(question_of(parse_property(result.property, Vocabulary(net)), net)).__name__, result.verdict
        ] += 1
    assert len(tally) == 4
