"""Work that comes before or after a search also keeps to the budget. No test here reads a clock."""

import pytest

from petri_tss import Budget, LimitReached, describe, find_invariants, load_example
from petri_tss.invariants.bounds import place_bounds
from petri_tss.net.builder import NetBuilder
from petri_tss.net.siphons import minimal_siphons, minimal_traps
from petri_tss.report.data.info import info_data
from petri_tss.report.rendering import Report, before_rendering
from petri_tss.tss.domain import Domain
from petri_tss.tss.nullspace import new_tableau


def spent():
    return Budget(1e-9)


def ring(size):
    builder = NetBuilder("ring")
    for n in range(size):
        builder.place(f"p{n}", int(n == 0))
        builder.transition(f"t{n}")
    for n in range(size):
        builder.arc(f"p{n}", f"t{n}")
        builder.arc(f"t{n}", f"p{(n + 1) % size}")
    return builder.build()


@pytest.fixture(scope="module")
def large():
    return ring(1500)


def test_time_that_is_charged_comes_off_the_shares_already_made():
    whole = Budget(1000)
    side = whole.share()
    search = side.share(0.5)
    side._charge(400)
    budgets = whole, side, search, side.share(0.5)
    assert [round(each.remaining(), -2) for each in budgets] == [1000, 600, 100, 300]
    side._charge(100)
    with pytest.raises(LimitReached):
        search.check()


def test_a_side_leaves_the_time_to_write_the_other_sides_list(monkeypatch):
    charged = []
    monkeypatch.setattr(Budget, "_charge", lambda _, seconds: charged.append(seconds))
    for size in (10, 1000):
        find_invariants(ring(size))
    assert charged[1] == pytest.approx(100 * charged[0]) and charged[0] > 0


def test_passes_over_a_large_net_end_with_the_budget(large):
    assert set(place_bounds(large, spent())) == {None} and set(place_bounds(large)) == {1}
    for minimal in (minimal_siphons, minimal_traps):
        with pytest.raises(LimitReached):
            minimal(large, spent())


def test_classes_that_there_is_no_time_for_are_unknown(large, monkeypatch):
    assert describe(large, budget=spent()).classes.state_machine is True
    monkeypatch.setattr("petri_tss.net.classes._SECONDS_FOR_AN_ARC", 1)
    info = describe(large, budget=spent())
    assert set(info_data(info)["classes"].values()) == {None} and info.stopped_by["classes"] == "time"
    assert ["state", "machine", "unknown"] in [line.split() for line in str(info).splitlines()]


@pytest.mark.parametrize("over", ["Z", "GF(5)", "Z/6"])
def test_equations_that_a_limit_kept_out_are_not_taken_for_solved(large, over):
    domain = Domain.parse(over)
    tableau = new_tableau(1500, domain, domain.basis(None))
    with pytest.raises(LimitReached):
        tableau.add(large.effects.rows, spent())
    assert tableau.solutions() == [] and tableau.particular() is None
    tableau.add([], Budget())
    (flow,) = tableau.solutions()
    assert len(flow) == 1500 and len(set(flow.values())) == 1


def test_a_page_with_no_time_left_says_what_it_lacks(large):
    for net, is_large in ((load_example("protocol3"), False), (large, True)):
        report = Report(net, find_invariants(net), bounds=place_bounds(net))
        whole, hurried = report.render(budget=Budget(1000)), report.render(budget=spent())
        assert whole == report.render()
        assert 'class="chart"' in whole and "heat maps are left out" not in whole
        assert 'class="chart"' not in hurried and "heat maps are left out" in hurried
        assert ("Bounds are listed for 37 of" in hurried) == is_large


def test_rendering_keeps_back_a_few_seconds_and_half_at_most(large):
    assert 990 < before_rendering(large, Budget(1000)).remaining() < 996
    assert before_rendering(large, Budget(2)).remaining() <= 1
