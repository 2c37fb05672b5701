from dataclasses import replace
from pathlib import Path

import pytest

from petri_tss import NetBuilder, find_invariants, from_matrix, load, load_example, loads
from petri_tss.report.text.invariants import choice, invariants_text


def lines(net, **options):
    return [" ".join(line.split()) for line in invariants_text(find_invariants(net, **options)).splitlines()]


def test_equations_are_true_of_the_drawing():
    shown = lines(load(Path(__file__).parent.parent / "checker/cases/renamed-woped.pnml"), kind="p")
    assert shown[3:5] == ["#1 start + p4 + end = 1", "#2 start + p2 + p3 + end = 1"]


def test_every_part_uses_the_drawn_names():
    builder = NetBuilder()
    for stage in range(4):
        builder.transition(f"id{stage}", label=f"step{stage}")
    for stage in range(4):
        for lane in "ab":
            builder.place(place := f"id{lane}{stage}", label=f"{lane}{stage}")
            builder.arc(f"id{stage}", place)
            builder.arc(place, f"id{(stage + 1) % 4}")
    text = "\n".join(lines(builder.build(), without=["ida0"], containing=["ida1"], participation=True))
    assert "with a1 and without a0: 4" in text and "Every P-invariant needs b0, a1." in text
    text += "\n".join(lines(builder.build()))
    assert "(a0 | b0) + (a1 | b1)" in text and "id" not in text.replace("divide", "")


def test_a_network_is_described_in_the_words_of_its_field():
    shown = lines(load_example("glycolysis"), participation=True)
    assert shown[0] == "glycolysis: 8 species, 9 reactions (2 reversible), 6 tokens"
    assert {
        "Minimal conservation relations: 2",
        "#1 ATP + ADP = 4",
        "Elementary flux modes: 5",
        "#1 -LDH + ADH",
        "LDH 3 60.0%",
        "Blocked (1 of 9 reactions): GPD",
    } <= set(shown)
    assert not any(word in line for line in shown for word in ("place", "transition", "invariant", "marking"))


@pytest.mark.parametrize("over", ["N", "Z", "Z/2"])
@pytest.mark.parametrize("reversible", [None, [False, True]])
def test_nothing_is_said_of_a_marking_that_is_not_there(over, reversible):
    text = "\n".join(lines(from_matrix([[-1, 1], [1, -1]], reversible), kind="p", over=over))
    assert "#1 p1 + p2" in text and "There are no totals" in text
    assert "=" not in text and "token" not in text


def test_it_says_how_a_matrix_was_read():
    expected = "Read as an incidence matrix with 1 row for transitions and 2 columns for places."
    assert lines(loads("-1,1", rows="transitions"))[1] == expected


@pytest.mark.parametrize(
    ("question", "changes", "claim"),
    [
        ("shortest", {}, "none that is left out has fewer"),
        ("shortest", {"proved": False, "all_up_to": 3}, "All with up to 3 reactions are listed"),
        ("shortest", {"proved": False, "all_up_to": 0}, "there may be shorter ones"),
        ("covering", {}, "cover every reaction that any covers"),
        ("covering", {"proved": False}, "not complete"),
    ],
)
def test_a_question_claims_only_what_is_proved(question, changes, claim):
    net = load_example("glycolysis")
    found = find_invariants(net, kind="t", **{question: True}).t
    assert claim in choice(net, replace(found, **changes))[0]


def test_a_share_is_never_rounded_to_all_or_none():
    result = find_invariants(loads("tr a -> p  tr b p ->  tr c p ->"), kind="t")
    many = replace(result.t, count=10**30, participation={"a": 10**30, "b": 10**30 - 1, "c": 1})
    rows = [line.split() for line in invariants_text(replace(result, t=many)).splitlines() if "%" in line]
    assert [(row[0], row[2]) for row in rows] == [("a", "100%"), ("b", ">99.9%"), ("c", "<0.1%")]
