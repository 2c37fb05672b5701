"""On a large net the work follows the question, and keeps to the limits."""

import pytest

from petri_tss import Budget, check, verify
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.deciding import decide
from petri_tss.checker.engine.choice import Engine
from petri_tss.checker.fusion import fused
from petri_tss.checker.portfolio import METHODS
from petri_tss.checker.saving import saved_results
from petri_tss.checker.scheduler import Method, run_methods
from petri_tss.checker.system import System
from petri_tss.checker.tasks import ReachTask
from petri_tss.errors import LimitReached
from petri_tss.properties.conditions import FALSE
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.questions import question_of
from petri_tss.verifier import rules
from tests.checker.oracle import state_graph
from tests.net.sketches import random_sketch, sketch

pytestmark = pytest.mark.filterwarnings("error")
SEATS = 1000


@pytest.fixture(scope="module")
def ring():
    seat = "think{0} fork{0} > wait{0}; wait{0} fork{1} > eat{0}; eat{0} > think{0} fork{0} fork{1}"
    tokens = {f"{place}{n}": 1 for n in range(SEATS) for place in ("think", "fork")}
    return sketch(";".join(seat.format(n, (n + 1) % SEATS) for n in range(SEATS)), **tokens)


def cancelled():
    budget = Budget()
    budget.cancel()
    return budget


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("mutex eat999, eat0", "holds"),
        ("mutex eat0, eat500", "fails"),
        ("never enabled(t2) and enabled(t5)", "holds"),
        ("bound of eat0 + eat1 + eat2", 2),
    ],
)
def test_a_local_question_is_decided_and_verified_near_its_places(ring, text, answer, monkeypatch):
    observed = []
    observe = rules.Rules._rule
    monkeypatch.setattr(rules.Rules, "_rule", lambda self, t: observed.append(t) or observe(self, t))
    local = [method for method in METHODS if "neighbourhood" in method.name]
    [verdict] = decide([question_of(parse_property(text, Vocabulary(ring)), ring)], Budget(), local)
    assert (verdict.value or verdict.verdict) == answer
    assert len(observed) < 30


def test_each_run_of_a_fused_net_expands_to_one_of_the_net():
    def firable(system, chains):
        search = Engine(system).search([(system.guard(t), False) for t in range(len(chains))])
        findings = search.run(10**8, Budget())
        assert search.finished
        return [
            [t for rule in (*run, goal) for t in chains[rule]] for run, stops in findings for goal, _ in stops
        ]

    reduced = 0
    for seed in range(400):
        net = random_sketch(seed, special=False)
        system = System.of(net)
        small, chains = fused(system)
        if len(chains) < len(system.rules) and state_graph(net, net.marking):
            reduced += 1
            runs = firable(small, chains)
            assert all(system.attempt(run) is not None for run in runs), seed
    assert reduced > 5


def test_long_passes_stop_at_a_limit(ring):
    with pytest.raises(LimitReached):
        System.of(ring, cancelled())
    saved = saved_results([check(ring, "mutex eat0, eat1")])
    assert [finding.status for finding in verify(ring, saved, budget=cancelled()).findings] == ["unfinished"]


def test_a_method_that_could_not_start_in_time_is_not_started(ring):
    agenda = Agenda(System.of(ring))
    agenda.reach_task(FALSE)
    slow = Method("slow", ReachTask, 1, lambda *_: pytest.fail("it was started"), setup=10**6)
    with pytest.raises(LimitReached, match="time"):
        list(run_methods([agenda], [slow], Budget(600)))


def test_time_is_kept_back_to_write_long_evidence(ring, monkeypatch):
    charged = []
    monkeypatch.setattr(Budget, "_charge", lambda _, seconds: charged.append(seconds))
    short, long = check(ring, ["mutex eat0, eat1", "quasi-live"])
    assert short and sum(map(len, long.evidence["runs"])) >= 2 * SEATS
    assert max(charged) > 50 * min(charged) > 0
