import pickle
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest

from petri_tss import Budget, check, check_files, verdicts_data, verify
from petri_tss.errors import LimitReached
from petri_tss.verifier import verifying
from tests.checker.oracle import random_net, state_graph, truths
from tests.net.sketches import sketch
from tests.verifier.support import NETS, SAVED, complaint, gaps_of, saved_for

# What a prover would save that calls the property true, by a search, with no certificate.
UNREACHABLE = {"verdict": "holds", "evidence": {"kind": "stubborn search"}}
LIVE = {"verdict": "holds", "evidence": {"kind": "components"}}


def test_its_own_search_agrees_with_the_oracle():
    outcomes = set()
    for seed in range(150):
        net = random_net(seed)
        for text, truth in truths(net, seed).items():
            if (
                truth is None
                or text.startswith(("bound", "reachable", "quasi", "sound"))
                or "followed" in text
            ):
                continue
            claim = LIVE if text.startswith(("live", "reversible")) or "leads to" in text else UNREACHABLE
            assert (complaint(net, text, claim) is None) == truth, (seed, text)
            outcomes.add((claim is LIVE, truth))
    assert len(outcomes) == 4


def test_at_most_two_in_a_hundred_true_verdicts_are_repeated(nets):
    checked = check_files(sorted(nets.glob("*.pnml")))
    for seed in range(60):
        net = random_net(seed)
        if state_graph(net, net.marking):
            checked.append(check(net, truths(net, seed), budget=Budget(60)))
    findings = [
        each for verdicts in checked for each in verify(verdicts.net, verdicts_data([verdicts])).findings
    ]
    statuses = Counter(finding.status for finding in findings if finding.verdict.startswith("holds"))
    assert all(findings)
    assert statuses.total() > 300
    assert statuses["repeated"] <= 0.02 * statuses.total()


@pytest.mark.parametrize(("tokens", "status"), [(99_999, "verified"), (100_000, "repeated")])
def test_a_hundred_thousand_markings_are_searched_and_more_are_repeated(tokens, status):
    net = sketch("a > b", a=tokens)
    claim = {"verdict": "holds", "evidence": {"kind": "search", "markings": tokens + 1}}
    [finding] = verify(net, saved_for(net, f"never b > {tokens}", claim)).findings
    assert (finding.status, "run again" in finding.note) == (status, status == "repeated")


@pytest.mark.parametrize(("text", "claim"), [("never c > 5", UNREACHABLE), ("live t0", LIVE)])
def test_a_search_that_cannot_finish_still_refutes(text, claim):
    assert len(gaps_of(sketch("a > a c", a=1), "live", LIVE)) == 1
    assert "a search" in complaint(sketch("a > a c; a >", a=1), text, claim)


def test_a_monitor_does_not_count_against_the_limit():
    net = sketch("a > b; b > a; c > c", a=9, c=1)
    assert gaps_of(net, "t0 leads to t2", LIVE, most_markings=10) == []
    assert len(gaps_of(net, "t0 leads to t2", LIVE, most_markings=9)) == 1


def test_a_gap_is_never_a_pass_unless_the_prover_closes_it():
    net = sketch("a > b", a=200_000)
    saved = saved_for(
        net, "never b > 150000", {"verdict": "holds", "evidence": {"kind": "search", "markings": 200_001}}
    )

    def interrupted(gaps, budget):
        raise LimitReached("time")

    for repeat in (None, interrupted, lambda gaps, budget: ()):
        outcome = verifying.verify(net, saved, repeat=repeat)
        assert (outcome.findings[0].status, bool(outcome), bool(outcome.findings[0])) == (
            "unfinished",
            False,
            False,
        )
    assert verify(net, saved).findings[0].status == "rejected"


def test_verifying_loads_no_prover_no_solver_and_no_kernel():
    script = """
import pickle, sys
from petri_tss import native
from petri_tss.verifier.verifying import verify
native.kernel = None
nets, saved = pickle.load(sys.stdin.buffer)
assert all(finding.status == "verified" for net in nets for finding in verify(net, saved).findings)
print(*sys.modules)
"""
    fresh = [replace(net) for net in NETS.values()]  # with nothing cached
    done = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps((fresh, SAVED)), capture_output=True
    )
    assert done.returncode == 0, done.stderr
    banned = ("petri_tss.checker", "petri_tss.native._", "z3", "highspy", "flint", "numpy")
    assert [name for name in done.stdout.decode().split() if name.startswith(banned)] == []
