"""The output of a check depends neither on the clock nor on a second thread."""

import random
import threading
import time
from itertools import accumulate, count

import pytest

from petri_tss import Budget, LimitReached, check, native
from petri_tss.checker import scheduler
from petri_tss.checker.engine import ahead, choice
from petri_tss.checker.engine.ahead import Call, working_ahead
from petri_tss.checker.methods import pace
from petri_tss.report.data.verdicts import verdicts_json
from tests.checker.oracle import random_net, state_graph, truths
from tests.net.sketches import sketch

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def helped(monkeypatch):
    """Slices are thin and go ahead early, and the clock is erratic. Lists the calls that ran elsewhere."""
    if not native.kernel("firing"):
        pytest.skip("only a kernel's slices go to the second thread")
    monkeypatch.setattr(choice, "SLICE", 2000)
    monkeypatch.setattr(pace, "_TURNS_DONE_FOR_EACH_AHEAD", 1)
    dice, elsewhere, claimed = random.Random(0), [], Call._claimed
    monkeypatch.setattr(scheduler, "monotonic", accumulate(dice.random() ** 9 for _ in count()).__next__)

    def erratic(call):
        step = claimed(call)
        if step and threading.current_thread() is not threading.main_thread():
            elsewhere.append(call)
        time.sleep(dice.choice([0, 0, 0.0005]))
        return step

    monkeypatch.setattr(Call, "_claimed", erratic)
    return elsewhere


def on_one_thread_and_two(net, texts):
    one, two = (check(net, texts, budget=Budget(600, threads=threads)) for threads in (1, 2))
    assert verdicts_json([one]) == verdicts_json([two])
    assert "unknown" not in [each.verdict for each in two]
    return [each.verdict == "holds" if each.value is None else each.value for each in two]


def test_small_nets_get_the_same_true_verdicts(helped):
    for seed in range(25):
        if state_graph(net := random_net(seed), net.marking):
            expected = {text: truth for text, truth in truths(net, seed).items() if truth is not None}
            assert on_one_thread_and_two(net, expected) == list(expected.values())
    assert helped


@pytest.mark.parametrize("seats", [7, 10])
def test_methods_that_race_give_the_same_runs_and_proofs(helped, seats):
    seat = "think{0} fork{0} > wait{0}; wait{0} fork{1} > eat{0}; eat{0} > think{0} fork{0} fork{1}"
    tokens = {f"{place}{n}": 1 for n in range(seats) for place in ("think", "fork")}
    net = sketch(";".join(seat.format(n, (n + 1) % seats) for n in range(seats)), **tokens)
    eating = " + ".join(f"eat{n}" for n in range(seats))
    expected = {
        "live": False,
        "deadlock-free": False,
        "safe": True,
        "quasi-live": True,
        f"bound of {eating}": seats // 2,
        "ltl G (eat0 >= 1 implies F think0 >= 1)": False,
        "ltl G (eat0 >= 1 implies X eat1 = 0)": True,
    }
    assert on_one_thread_and_two(net, expected) == list(expected.values())
    assert helped


def endless(started):
    def step(budget):
        started.set()
        while True:
            budget.check()

    return step


def test_a_call_runs_once_and_only_when_needed_on_one_thread():
    ran = []
    with working_ahead(Budget(threads=1)):
        call, needless = (Call(lambda _, n=n: ran.append(n) or n, Budget()) for n in (1, 2))
        assert not ran
        needless.abandon()
        assert call.result() == call.result() == 1
    assert ran == [1]


def test_a_limit_on_the_second_thread_is_raised_with_the_result():
    budget, started = Budget(threads=2), threading.Event()
    with working_ahead(budget):
        call = Call(endless(started), budget)
        started.wait()
        budget.cancel()
        with pytest.raises(LimitReached, match="cancelled"):
            call.result()


def test_an_abandoned_call_frees_the_thread_and_the_last_one_ends_with_it():
    budget, before = Budget(threads=2), set(threading.enumerate())
    first, second = threading.Event(), threading.Event()
    with working_ahead(budget):
        call = Call(endless(first), budget)
        Call(endless(second), budget)
        first.wait()
        call.abandon()
        assert second.wait(60)
    assert set(threading.enumerate()) <= before and ahead._helper.get() is None
