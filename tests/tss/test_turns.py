import threading
from itertools import count

import pytest

from petri_tss import Budget, LimitReached
from petri_tss.tss.turns import finished, in_turns, pausing


@pytest.fixture(autouse=True)
def short_turns(monkeypatch):
    monkeypatch.setattr("petri_tss.tss.turns._SECONDS_IN_A_TURN", -1)


def logging(name, steps, log):
    def work(budget):
        for step in steps:
            budget.check()
            log.append((name, step))
        return name

    return work


def test_paused_work_waits_and_then_carries_on():
    log = []
    turns = pausing(logging("a", range(4), log), Budget())
    next(turns), next(turns), next(turns)
    assert log == [("a", 0), ("a", 1)]
    assert finished(turns) == "a"
    assert log == [("a", step) for step in range(4)]


def test_endless_work_lets_the_other_finish_and_ends_with_the_budget():
    budget, log = Budget(), []
    jobs = {"a": count(), "b": range(3)}
    results = in_turns({name: pausing(logging(name, steps, log), budget) for name, steps in jobs.items()})
    assert next(results) == ("b", "b")
    budget.cancel()
    with pytest.raises(LimitReached):
        next(results)


def test_a_fault_in_one_job_ends_the_thread_of_the_other():
    def faulty():
        yield
        raise KeyboardInterrupt

    before = set(threading.enumerate())
    jobs = {"a": pausing(logging("a", count(), []), Budget()), "b": faulty()}
    with pytest.raises(KeyboardInterrupt):
        list(in_turns(jobs))
    assert set(threading.enumerate()) <= before
