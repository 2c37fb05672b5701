import json
import random
from dataclasses import replace
from pathlib import Path

import pytest

from petri_tss.budget import Budget
from petri_tss.checker.checking import check, check_files
from petri_tss.checker.verifying import verify
from petri_tss.formats.loading import load
from petri_tss.net.builder import NetBuilder
from petri_tss.net.views import arcs
from petri_tss.report.data.verdicts import verdicts_data
from tests.net.sketches import sketch

CASES = Path(__file__).with_name("cases")


@pytest.fixture(params=["native", "python"])
def engine(request, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", request.param)


def checked(net, properties=(), **options):
    verdicts = check(net, properties, budget=Budget(60), **options)
    assert verify(net, json.loads(json.dumps(verdicts_data([verdicts])))).verified
    return verdicts


def disguised(net, seed):
    """The same net with other names, in another order."""
    dice = random.Random(seed)
    nodes = [*net.places, *net.transitions]
    names = dict(zip(nodes, (f"n{number}" for number in dice.sample(range(100), len(nodes))), strict=True))
    builder = NetBuilder("disguised")
    for place in sorted(net.places, key=names.get):
        builder.place(names[place], net.marking[net.place_index[place]])
    for transition in sorted(net.transitions, key=names.get):
        builder.transition(names[transition])
    for kind, p, t, weight in arcs(net):
        ends = names[net.places[p]], names[net.transitions[t]]
        builder.arc(*(ends if kind == "input" else ends[::-1]), weight)
    return builder.build(), names


@pytest.mark.parametrize(
    ("engine", "seed"), [("native", 0), ("native", 1), ("native", 2), ("python", 3)], indirect=["engine"]
)
def test_the_protocol_3_table_under_any_names(nets, engine, seed):
    net, names = disguised(load(nets / "protocol3.pnml"), seed)
    table = {
        "{t10} never twice without {t11}": "holds",
        "live": "holds",
        "{t10} leads to {t11}": "holds",
        "{t10} always followed by {t11}": "holds",
        "{t10} inevitably followed by {t11}": "fails",
        "bounded": "fails",
    }
    verdicts = checked(net, [text.format(**names) for text in table])
    assert [result.verdict for result in verdicts] == list(table.values())
    assert len(verdicts["live"].evidence["starts"]) == 4
    assert [part.verdict for part in verdicts[3].parts] == ["holds", "holds"]
    assert (verdicts[4].trace, verdicts[4].loop) == ((names["t10"],), (names["t2"],))
    assert (verdicts["bounded"].trace, verdicts["bounded"].loop) == ((), (names["t2"],))


def test_the_bundled_nets_meet_their_files_except_where_they_are_faulty(nets):
    failures = {
        (path.stem, result.property): result.trace
        for path in nets.glob("*.pnml")
        for result in checked(load(path), files=path.with_suffix(".props"))
        if result.verdict != "holds"
    }
    assert failures == {
        ("protocol3-duplicates", "t10 always followed by t11"): ("t2", "t10", "t10"),
        ("protocol3-deadlock", "deadlock-free"): ("t5",),
        ("protocol3-deadlock", "t10 leads to t11"): ("t10", "t6"),
    }


def test_a_result_is_true_only_if_it_holds():
    net = sketch("a > b", a=1)
    assert [bool(result) for result in check(net, ["safe", "live"])] == [True, False]
    assert [bool(check(net, texts)) for texts in (["safe"], ["safe", "live"], [])] == [True, False, False]
    assert not check(net, "safe", budget=Budget(1e-9))


def test_a_transition_of_both_events_answers_earlier_firings():
    assert checked(load(CASES / "twice-both.net"), "{a, b} never twice without b").verdict == "holds"
    assert checked(sketch("a > b; b > c", a=1), "{t0, t1} never twice without t0")[0].trace == ("t0", "t1")


def test_contest_sums_and_negated_formulas():
    verdicts = checked(load(CASES / "ring.net"), files=[CASES / "sum.xml", CASES / "negated.xml"])
    assert [(result.formula, result.verdict) for result in verdicts] == [
        ("always a + b <= 1", "holds"),
        ("never deadlock", "holds"),
    ]


def test_cover_by_t_invariants_is_not_taken_for_liveness():
    verdicts = checked(sketch("a > b; b > a; c > d; d > c", a=1), ["consistent", "conservative", "live"])
    assert [result.verdict for result in verdicts] == ["holds", "holds", "fails"]


@pytest.mark.parametrize(
    ("net", "text", "method", "phrase"),
    [
        (sketch("> a a; a a >", a=1), "never a == 0", "modular invariants", "a is odd"),
        (sketch("> a b; a b >", a=1), "always a == b + 1", "invariants", "a = b + 1"),
        (
            sketch("a b > a; a > b; b > a; a > a b", a=1),
            "never a + b == 0",
            "traps",
            "{a, b} keeps a token",
        ),
        (sketch("> a; a b > b b c", a=1), "never c > 0", "empty siphon", "b and c are empty"),
        (sketch("> a; > b", {"a": 3}), "bound of a", "invariants", "a <= 3"),
    ],
)
def test_proofs_on_unbounded_nets_name_their_fact(net, text, method, phrase):
    (result,) = checked(net, text)
    assert (result.verdict, result.method) == ("holds", method)
    assert phrase in result.reason


def test_a_capacity_or_an_inhibitor_arc_stops_a_pump(engine):
    assert checked(sketch("> a", {"a": 5}), "bound of a")[0].value == 5
    assert checked(sketch("!a > a b; b > c"), "bounded").verdict == "holds"
    assert checked(sketch("~a > a b", a=2), "bound of b")[0].value == "unbounded"


@pytest.mark.parametrize("big", [2**39, 2**62, 10**30, 10**400])
def test_numbers_beyond_a_machine_word_stay_exact(big):
    net = sketch("a > b; c > d", a=1, c=3)
    net = replace(net, outputs=(((1, big + 1),), ((1, big), (3, 1))))
    verdicts = checked(net, ["bound of b", f"reachable b == {4 * big}", f"reachable {big}*d > {big}*c + a"])
    assert [(result.verdict, result.value) for result in verdicts] == [
        ("holds", 4 * big + 1),
        ("fails", None),
        ("holds", None),
    ]


def test_a_net_with_nothing_in_it(engine):
    texts = [
        "live",
        "quasi-live",
        "deadlock-free",
        "safe",
        "bounded",
        "reversible",
        "conservative",
        "consistent",
    ]
    verdicts = checked(NetBuilder("empty").build(), texts)
    assert [result.property for result in verdicts if result.verdict != "holds"] == ["deadlock-free"]


def test_soundness_starts_from_the_source_whatever_the_marking():
    good, bad = "i > a b; a > c; b c > o", "i > a b; a > o; b > o"
    assert [checked(sketch(good, **tokens), "sound").verdict for tokens in ({}, {"i": 1})] == ["holds"] * 2
    assert checked(sketch(bad, i=1), "sound")[0].trace == ("t0", "t1")
    (unmarked,) = checked(sketch(bad), "sound")
    assert (unmarked.verdict, unmarked.trace) == ("fails", None)
    assert unmarked.reason.endswith("not from the net's marking: t0 t1.")


def test_a_long_trace_loses_the_steps_that_do_not_matter():
    chain = [f"s{n} > s{n + 1}" for n in range(60)]
    noise = [f"x{n} > y{n}; y{n} > x{n}" for n in range(30)]
    net = sketch(";".join(chain + noise), s0=1, **{f"x{n}": 1 for n in range(30)})
    assert checked(net, "never s60 > 0")[0].trace == tuple(f"t{n}" for n in range(60))


def test_liveness_with_too_many_markings_to_search():
    net = sketch("a > b; b k > c; c > b k; c > d; d > a k", a=10**6, k=10**3)
    assert checked(net, ["live", "reversible"]).verdict == "holds"


def test_unknown_says_what_was_tried_and_which_limit_to_raise(nets):
    (result,) = check(load(nets / "protocol3.pnml"), "reachable C == 1000000000", budget=Budget(0.5))
    assert (result.verdict, result.trace, result.evidence) == ("unknown", None, {})
    assert "raise --timeout. Tried full search" in result.reason


def test_limits_that_are_spent_at_once(nets):
    net, cancelled = load(nets / "protocol3.pnml"), Budget()
    cancelled.cancel()
    assert "cancelled" in check(net, "live", budget=cancelled)[0].reason
    assert "raise --max-memory" in check(net, "live", budget=Budget(max_memory=1))[0].reason
    (verdicts,) = check_files([nets / "protocol3.pnml"], "live", new_budget=lambda: Budget(1e-9))
    assert (verdicts.loaded, verdicts.verdict) == (False, "unknown")


def test_the_result_says_what_the_net_leaves_out():
    (result,) = check(replace(sketch("a > a", a=1), omitted=("time", "priorities")), "live")
    assert result.reason.endswith("This is the net without its time and priorities.")


@pytest.mark.parametrize("name", ["Angiogenesis-PT-01", "Kanban-PT-00005"])
def test_contest_answers(shared, name):
    (entry,) = [e for e in json.loads((shared / "contest/expected.json").read_text()) if e["name"] == name]
    expected = entry["properties"] | {
        key: value for group in entry["formulas"].values() for key, value in group.items()
    }
    files = sorted((shared / "contest/formulas").glob(f"{name}.*"))
    verdicts = checked(load(shared / f"contest/nets/{name}.pnml.gz"), entry["properties"], files=files)
    assert {r.property: r.verdict if r.value is None else r.value for r in verdicts} == expected
