"""Invariants that differ only in colours."""

from collections import Counter
from dataclasses import replace

import pytest

from petri_tss.budget import Budget
from petri_tss.examples import load_example
from petri_tss.formats.loading import loads
from petri_tss.invariants import forms
from petri_tss.invariants.compute import find_invariants
from petri_tss.report.text.forms import forms_lines
from tests.formats.pnml.symmetric import document, numbers, variables


def philosophers(count):
    """Each takes both forks at once."""
    forks = "add", "x", ("successor", "x")
    arcs = [("think", "x"), ("fork", forks)], [("eat", "x")]

    def moving(taken, given):
        return None, [("input", *arc) for arc in taken] + [("output", *arc) for arc in given]

    places = {"think": ("N", ("all", "N")), "fork": ("N", ("all", "N")), "eat": ("N", None)}
    transitions = {"take": moving(*arcs), "put": moving(*arcs[::-1])}
    return loads(document(numbers("N", 1, count) + variables("N", "x"), places, transitions))


def test_the_whole_set_is_grouped_however_few_are_listed():
    net = philosophers(1000)
    result = find_invariants(net, limit=3)
    heading, *lines = forms_lines(net, result.p)
    assert heading == "Apart from colours, they have 2 forms:"
    assert [line[:11] for line in lines] == ["1,000 like "] * 2
    assert sorted(line.count("eat(") for line in lines) == [1, 2]
    assert [form.count for form in forms.group_by_form(net, result.t).forms] == [1000]


def test_forms_are_the_invariants_with_their_colours_struck_out():
    net = load_example("two-phase-commit")

    def plain(invariant):
        return invariant.tokens, *sorted((id.partition("(")[0], n) for id, n in invariant.weights.items())

    for found in find_invariants(net, limit=None).sides:
        grouped = forms.group_by_form(net, found)
        assert grouped.whole
        assert {plain(form.example): form.count for form in grouped.forms} == Counter(map(plain, found))


@pytest.mark.parametrize("room", [10, 90])
def test_a_set_that_is_too_large_says_so(room, monkeypatch):
    monkeypatch.setattr(forms, "_MOST_TERMS", room)
    net = philosophers(20)
    found = find_invariants(net, kind="p", limit=5).p
    assert forms_lines(net, found)[0].startswith(
        "The whole set is too large to group within the limits. Apart from colours, 5 of"
    )
    assert forms_lines(net, replace(found, count=None))[0].startswith("The whole set is not known.")


def test_grouping_ends_with_the_budget():
    net = load_example("two-phase-commit")
    found = find_invariants(net, kind="t", limit=5).t
    assert forms.group_by_form(net, found).whole
    assert forms.group_by_form(net, found, Budget(1e-9)).grouped == 5


def test_long_sums_are_shortened():
    step = None, [("input", "p", ("tuple", "x", "y")), ("output", "p", ("tuple", "x", ("successor", "y")))]
    pairs = (
        '<namedsort id="P"><productsort>' + '<usersort declaration="N"/>' * 2 + "</productsort></namedsort>"
    )
    net = loads(document(numbers("N", 1, 5) + pairs + variables("N", "xy"), {"p": ("P", None)}, {"t": step}))
    assert forms_lines(net, find_invariants(net, kind="p").p)[1:] == ["5 like  p(5 of 25) = 0"]


def test_a_plain_net_has_no_forms():
    net = load_example("mutex")
    assert forms_lines(net, find_invariants(net).p) == []
