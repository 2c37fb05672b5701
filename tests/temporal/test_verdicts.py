import random
from pathlib import Path

import pytest

from petri_tss import Budget, check, load, load_example, verify
from petri_tss.examples import folder
from petri_tss.net.builder import NetBuilder
from petri_tss.verifier import verifying
from petri_tss.verifier.verdicts import Verifier
from tests.net.sketches import sketch

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["native", "python"])
def engine(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setenv("PETRI_TSS_ENGINE", "python")


def verified(net, texts):
    results = check(net, texts, budget=Budget(60))
    assert {finding.status for finding in verify(net, results).findings} == {"verified"}
    return results


def disguised(net, seed):
    """The net with its nodes in another order and under other names, and those names."""
    dice = random.Random(seed)
    nodes = [*net.places, *net.transitions]
    names = dict(zip(nodes, (f"n{number}" for number in dice.sample(range(100), len(nodes))), strict=True))
    builder = NetBuilder("disguised")
    for place, tokens in dice.sample(list(zip(net.places, net.marking, strict=True)), len(net.places)):
        builder.place(names[place], tokens)
    for t, transition in dice.sample(list(enumerate(net.transitions)), len(net.transitions)):
        builder.transition(names[transition])
        for p, weight in net.inputs[t]:
            builder.arc(names[net.places[p]], names[transition], weight)
        for p, weight in net.outputs[t]:
            builder.arc(names[transition], names[net.places[p]], weight)
    return builder.build(), names


@pytest.mark.parametrize("seed", [None, 1, 2, 3])
def test_protocol_3_delivers_only_under_strong_fairness(seed, engine):
    net = load_example("protocol3")
    net, names = disguised(net, seed) if seed else (net, {name: name for name in net.transitions})
    text = "{t10} inevitably followed by {t11}".format(**names)
    plain, weak, strong = verified(
        net, [text, f"{text} assuming weakly fair all", f"{text} assuming fair all"]
    )
    assert (plain.verdict, weak.verdict, strong.verdict) == ("fails", "fails", "holds")
    assert weak.trace == (names["t10"],)
    assert len(weak.loop) <= 4
    assert strong.method == "counting"
    assert f"stops enabling {names['t11']}" in strong.reason


def test_the_alternating_bit_protocol_needs_strong_fairness():
    net = load_example("alternating-bit")
    results = check(net, files=folder() / "alternating-bit.props")
    assert results
    assert verify(net, results)
    weaker = [
        result.property.replace("fair", "weakly fair") for result in results if "fair" in result.property
    ]
    assert [result.verdict for result in verified(net, weaker)] == ["fails", "fails"]


@pytest.mark.parametrize(
    ("net", "text", "trace", "loop", "reason"),
    [
        (sketch("a > b", a=1), "ltl G F fires(t0)", "t0", "", "from step 2 on, t0 never fires"),
        (sketch("a > b", a=1), "ltl X fires(t0)", "t0", "", "there is no step 2"),
        (sketch("a > b", b=1), "ltl F a > 0", "", "", "Nothing can fire at the start"),
        (
            sketch("> a"),
            "ltl G a <= 30",
            "",
            "t0",
            "adds to a. That breaks the formula: after step 31, a <= 30 is false",
        ),
        (sketch("a > b; b > a", a=1), "ltl F G a > 0", "", "t0 t1", "again and again, a > 0 is false"),
        (
            sketch("a > b; b > a; b > c", a=1),
            "ltl F c > 0 assuming weakly fair all",
            "",
            "t0 t1",
            "c > 0 stays false. The loop is fair, since t2 is disabled at some point in each round",
        ),
    ],
)
def test_a_counterexample_is_short_and_explained(net, text, trace, loop, reason, engine):
    (result,) = verified(net, text)
    assert (result.verdict, result.trace, result.loop) == (
        "fails",
        tuple(trace.split()),
        tuple(loop.split()) or None,
    )
    assert reason in result.reason


@pytest.mark.parametrize(
    ("net", "text", "reason"),
    [
        (sketch("a > b", a=1), "ltl F G (b == 1 and not fires(t0))", "within 2 markings"),
        (sketch("> a"), "ltl G a > 3 -> F a > 3", "true in any net"),
        (sketch("a > b c; b > a", a=1), "ltl G F a + b == 1", "a + b = 1"),
        (sketch("> a; a >"), "ltl G F fires(t0)", "stops lowering a, and no loop is left"),
        (sketch("> a; a > b b; b b b > a"), "ltl G F fires(t0)", "stops lowering 2*a + b"),
        (sketch("> a; a >"), "ltl G F fires(t1) assuming weakly fair t1", "stops keeping t1 enabled"),
        (sketch("> a"), "ltl F G a > 6", "on a as 0 to"),
    ],
)
def test_a_proof_gives_its_step(net, text, reason):
    (result,) = verified(net, text)
    assert result.verdict == "holds"
    assert reason in result.reason


def test_reasons_use_the_drawn_names():
    builder = NetBuilder("drawn")
    builder.place("p1", 1, label="idle")
    builder.transition("t1", label="tick")
    builder.arc("p1", "t1", 2)
    (result,) = check(builder.build(), "ltl G (p1 > 0 -> F fires(t1))")
    assert "idle > 0 is true" in result.reason
    assert "tick never fires" in result.reason


def test_numbers_beyond_a_machine_word():
    net = sketch("a > b; b > a", a=2**70)
    holding, failing = verified(net, [f"ltl X a == {2**70 - 1}", f"ltl F a < {2**70 - 1}"])
    assert (holding.verdict, failing.loop) == ("holds", ("t0", "t1"))


def test_a_proof_too_large_for_the_verifier_is_said_to_be_repeated(monkeypatch):
    net = load_example("protocol3")
    results = check(net, "t10 inevitably followed by t11 assuming fair all")
    monkeypatch.setattr(verifying, "Verifier", lambda: Verifier(most_markings=5))
    assert [finding.status for finding in verify(net, results).findings] == ["repeated"]


def test_a_formula_with_a_huge_automaton_ends_unknown_at_the_limit():
    net = sketch(";".join(f"> p{n}" for n in range(30)))
    text = "ltl " + " or ".join(f"F G p{n} < 1" for n in range(30))
    (result,) = check(net, text, budget=Budget(0.3))
    assert result.verdict == "unknown"
    assert "--timeout" in result.reason


def test_always_reachable():
    home = load(Path(__file__).parent / "home.lola")
    texts = [
        f"always reachable {condition}" for condition in ("o == 1", "i == 1", "o > m + i", "i > o", "false")
    ]
    results = verified(home, texts)
    assert [(result.verdict, result.trace) for result in results] == [
        ("holds", None),
        ("fails", ("a",)),
        ("holds", None),
        ("fails", ("a",)),
        ("fails", ()),
    ]
    assert verified(load_example("protocol3"), "always reachable C < E")


def test_bounded_places():
    held, growing = verified(load_example("protocol3"), ["bounded A, F", "bounded A, E"])
    assert (held.verdict, growing.verdict) == ("holds", "fails")
    assert "adds to E" in growing.reason
