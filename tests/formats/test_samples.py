"""One small file for each quirk of an editor or a text format."""

import json

import pytest

from petri_tss.errors import InputError
from petri_tss.formats.loading import load
from tests.formats.support import SAMPLES, outline, with_warnings

NETS = {
    "standard.pnml": "a=3 b | t: 2*a > a 2*b | u: b >",
    "plain.pnml": "a=3 b | t: 2*a > 2*b",
    "references.pnml": "a=1 b | t: a > b",
    "several_nets.pnml": "a=1 | t: a >",
    "weight_zero.pnml": "a | t: > a",
    "prefixed.pnml": "a=2 | t: a >",
    "unknown_label.pnml": "| t: >",
    "pipe_old.xml": "a=4 | t: 3*a >",
    "pipe_5.xml": "a=2<=2 b c | t: 2*a !b !c > b",
    "pipe_latin1.xml": "très tôt=1  | t: très tôt >  | u: >",
    "pipe_unused_colour.xml": "a=2 | t: a >",
    "pipe_colours.xml": "a(Default) a(Red)=2 | t: a(Default) >",
    "woped_operator.pnml": "a=1 b | t_op_1: a > | t_op_2: a > 2*b",
    "woped_subprocess.pnml": "a=1 b m | e: b > | t: a > m | u: m > b",
    "prom.pnml": "a=1 b | t: a > b",
    "pm4py_arctype.pnml": "a b | t: !b ~a >",
    "pm4py_data.pnml": "a | t: > a",
    "pm4py_stochastic.pnml": "| t: > | u: >",
    "tina.pnml": "p-1=2 p-2 | t-3: ?2*p-1 !p-2 >",
    "tina_timed.pnml": "| t: >",
    "tina_stopwatch.pnml": "a | t: >",
    "greatspn.pnml": "a | t: !3*a > a",
    "tapaal_export.pnml": "a=1 | t: !3*a > a",
    "tapaal_engine.xml": "a=2 b | t: 2*a 2*b !3*b > 2*a b",
    "tapaal_timed.tapn": "a=3 b | t: 3*a !b > 2*a 3*b",
    "tapaal_components.tapn": "A.own=1 s=2 B.own | sync: A.own > s B.own | B.t: s >",
    "yasper_arcs.pnml": "a b c | t: c ~b > 3*a c",
    "yasper_xor.pnml": "a=1 b c | x.1: a > b | x.2: a > c",
    "renew.pnml": "a=3 b c | t: 2*a b ?3*a ~c > b",
    "dots.pnml": "a=3 | t: 2*a > a",
    "snakes_numbers.pnml": "a=4 | t: 2*a >",
    "snakes_arcs.pnml": "a=3 b c=1 | t: ?a !b ~c > 2*b",
    "snakes_variables.pnml": "a(1)=2 a(2)=1 b(1) | t(x=1): a(1) > b(1)",
    "tina_syntax.net": "a=2 #0 b c=1000 | t: 3*a ?2*#0 !4000*b > b 2*c | u: c > | v: ?c >",
    "tina_untimed.net": "a t | t: 2*a > t | idle: >",
    "syntax.lola": "a=3 3=1 */* | a: 3*3 > */* | idle: >",
    "braces-in-comment.lola": "a=1 b | t: a > b",
    "symbols.lola": "☀=2 ☂ | ⚡: ☀ > ☂",
    "plain.andl": "a=1 b | t: a > 2*b",
    "extended.andl": "a=6 b=4 c | t: a ?2*a !3*b ~c > c | u: ?a ?2*b !5*a !3*b >",
    "options.apt": "a=2 b=1 | t: 2*a 2*b > | 7: >",
    "unmarked.apt": "a | t: > a",
}
OMITTED = {
    "unknown_label.pnml": ("unknown <cost>",),
    "pipe_latin1.xml": ("priorities", "time"),
    "pm4py_data.pnml": ("guards",),
    "pm4py_stochastic.pnml": ("priorities", "time"),
    "tina_timed.pnml": ("time",),
    "tina_stopwatch.pnml": ("time",),
    "tapaal_timed.tapn": ("time",),
    "yasper_xor.pnml": ("data stores",),
    "renew.pnml": ("channels",),
    "snakes_arcs.pnml": ("guards",),
    "tina_syntax.net": ("priorities", "time"),
    "syntax.lola": ("fairness",),
    "extended.andl": ("priorities", "time"),
}
REMARKS = {
    "several_nets.pnml": "took the first of 2 nets, 'one'",
    "weight_zero.pnml": "left out 1 arc of weight 0",
    "syntax.lola": "SAFE is a promise",
    "extended.andl": "several value sets",
}
UNFOLDED = {"pipe_colours.xml", "pipe_unused_colour.xml", "dots.pnml", "snakes_variables.pnml"}
REFUSED = {
    "cyclic_references.pnml": "'r1', 'r2' form a cycle",
    "pipe_functional_weight.xml": "arc 'a-t' from 'a' to 't' depends on the marking",
    "renew_values.pnml": "coloured net .* place 'a'",
    "symmetric.pnml": "line 7: the sort 'users' is not declared",
    "snakes_expression.pnml": "coloured net .* arc 't-a' .* never run",
    "coloured.lola": "coloured net",
    "coloured.andl": "coloured net",
    "marking_dependent.andl": "arc between 'b' and 't': it depends on the marking",
    "system.apt": "transition system",
    "workcraft.work": "Workcraft.* export",
}


def sample(name, **options):
    return with_warnings(load, SAMPLES / name, **options)[0]


def test_every_sample_has_an_expectation():
    assert {path.name for path in SAMPLES.iterdir()} == NETS.keys() | REFUSED.keys()


@pytest.mark.parametrize("engine", ["native", "python"])
@pytest.mark.parametrize("name", NETS)
def test_net_and_warnings(name, engine, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    net, warnings = with_warnings(load, SAMPLES / name)
    assert (outline(net), net.omitted, net.unfolded) == (NETS[name], OMITTED.get(name, ()), name in UNFOLDED)
    expected = [REMARKS[name]] if name in REMARKS else []
    expected += [f"left out: {', '.join(net.omitted)};"] if net.omitted else []
    assert len(warnings) == len(expected)
    assert all(part in warning for part, warning in zip(expected, warnings, strict=True))


@pytest.mark.parametrize("name", REFUSED)
def test_refusal(name):
    with pytest.raises(InputError, match=f"{name}.*{REFUSED[name]}"):
        load(SAMPLES / name)


def test_names_labels_and_positions():
    net = sample("standard.pnml")
    assert (net.name, net.place_labels, net.place_positions) == ("Oven & tray", {0: "raw"}, {0: (10, 20.5)})
    assert (net.transition_labels, net.transition_names) == ({0: "bake", 1: "bake"}, ("bake (t)", "bake (u)"))
    assert sample("tina.pnml").place_names == ("idle", "stop")
    net = sample("tina_syntax.net")
    assert (net.name, net.place_labels, net.transition_labels) == ("demo", {3: "spare"}, {0: "{go}"})
    assert sample("options.apt").transition_labels == {0: "go"}
    assert sample("tapaal_timed.tapn").transition_positions == {0: (1, 2)}
    names = [sample(name).name for name in ("prom.pnml", "plain.andl", "options.apt", "pipe_5.xml")]
    assert names == ["сеть", "two words", "sample", "pipe_5"]


def test_final_markings():
    names = ("prom.pnml", "pm4py_arctype.pnml", "pm4py_data.pnml", "options.apt")
    assert [sample(name).final_markings for name in names] == [(((1, 1),),), (), (((0, 1),),), (((1, 3),),)]


@pytest.mark.parametrize("choice", ["two", "Second", "2"])
def test_choice_of_net(choice):
    net, warnings = with_warnings(load, SAMPLES / "several_nets.pnml", net=choice)
    assert (net.name, outline(net), warnings) == ("Second", "a=2", [])


def test_choice_of_component():
    assert outline(sample("tapaal_components.tapn", net="Off")) == "own=9"


@pytest.mark.parametrize(
    ("name", "offer"), [("several_nets.pnml", "'one', 'two'"), ("plain.andl", "'two words'")]
)
def test_unknown_choice_lists_the_nets(name, offer):
    with pytest.raises(InputError, match=f"no net 'three'; the file has {offer}"):
        load(SAMPLES / name, net="three")


def test_files_from_real_editors(shared):
    for entry in json.loads((shared / "dialects" / "expected.json").read_text(encoding="utf-8")):
        try:
            net, _ = with_warnings(load, shared / "dialects" / entry["file"])
        except InputError:
            assert entry["expect"] != "load", entry["file"]
            continue
        assert entry["expect"] != "refuse" and net.unfolded == (entry["expect"] == "unfold-or-refuse")
        if net.folding:  # the reference counts the drawn nodes
            drawn = net.folding.net
            assert [len(drawn.places), len(drawn.transitions)] == [entry["places"], entry["transitions"]]
            continue
        weights = sum(weight for pairs in (*net.inputs, *net.outputs) for _, weight in pairs)
        found = [len(net.places), len(net.transitions), sum(net.marking), weights]
        assert found == [entry[key] for key in ("places", "transitions", "total_tokens", "total_arc_weight")]
