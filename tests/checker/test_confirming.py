"""`check` puts each certificate through the verifier before it reports."""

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
