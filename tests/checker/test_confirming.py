"""`check` puts each certificate through the verifier before it reports."""

from itertools import count

import pytest

from petri_tss.budget import Budget
from petri_tss.checker import deciding, system
from petri_tss.checker.checking import check
from petri_tss.errors import LimitReached, PetriTssWarning
from petri_tss.verifier import verdicts
from tests.net.sketches import sketch


def test_a_rejected_verdict_becomes_unknown_with_a_warning(monkeypatch):
    right = system._rule

    def reads_one_too_many(net, t):
        return right(net, t)._replace(needs=tuple((p, least + 1) for p, least in right(net, t).needs))

    monkeypatch.setattr(system, "_rule", reads_one_too_many)
    with pytest.warns(PetriTssWarning, match="never b > 0: .* the verifier rejects its evidence"):
        false, true = check(sketch("a ?r > b", a=1, r=1), ["never b > 0", "reachable a == 1"])
    assert (false.verdict, false.evidence, true.verdict) == ("unknown", {}, "holds")


@pytest.mark.parametrize(("interruptions", "noted"), [(1, False), (99, True)])
def test_confirming_that_is_cut_short_is_tried_again_and_else_admitted(monkeypatch, interruptions, noted):
    left = [interruptions]

    class Slow(verdicts.Verifier):
        def confirm(self, *arguments):
            left[0] -= 1
            if left[0] >= 0:
                raise LimitReached("time")
            return super().confirm(*arguments)

    monkeypatch.setattr(deciding, "Verifier", Slow)
    results = check(sketch("a > b", a=1), ["safe", "live"], budget=Budget(60))
    assert [result.verdict for result in results] == ["holds", "fails"]
    assert ["before the evidence was re-checked" in result.reason for result in results] == [noted] * 2


@pytest.mark.parametrize("lasting", [False, True], ids=["a share of the time", "all of the time"])
def test_a_limit_at_any_moment_leaves_true_verdicts_or_unknown(monkeypatch, lasting):
    net = sketch("a > b; b > a; b > c", a=1)
    truths = {"ltl G (a > 0 -> X F c > 0)": "fails", "ltl G a + b + c == 1": "holds", "live": "fails"}
    truths |= {"always reachable c > a": "holds", "t0 inevitably followed by t2": "fails"}

    def checked(moment):
        ticks = count()

        def limit(budget):
            if (tick := next(ticks)) == moment or (lasting and tick > moment >= 0):
                raise LimitReached("time")

        monkeypatch.setattr(Budget, "check", limit)
        verdicts = check(net, truths, budget=Budget(60, threads=1))
        assert all(each.verdict in ("unknown", truths[each.property]) for each in verdicts)
        return next(ticks)

    for moment in range(0, checked(-1), 1):
        checked(moment)
