"""What we write keeps its meaning in the tool that it is handed to, or the warning says what changes."""

import re
import warnings
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss import NetBuilder, dumps, load, loads
from petri_tss.net.firing import successor
from tests.formats.support import nets, with_warnings

CASES = Path(__file__).parent / "written"


def in_pm4py(net):
    """pm4py's reading of our PNML, and our warning."""
    pnml = pytest.importorskip("pm4py.objects.petri_net.importer.variants.pnml")
    text, told = with_warnings(dumps, net)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return *pnml.import_net_from_string(text.encode()), "".join(told)


def fires_alike(net, theirs):
    from pm4py.objects.petri_net.inhibitor_reset.semantics import execute
    from pm4py.objects.petri_net.obj import Marking

    places = sorted(theirs.places, key=lambda place: net.place_index[place.name])
    for tokens, transition in product(product(range(4), repeat=len(places)), theirs.transitions):
        after = execute(transition, theirs, Marking(dict(zip(places, tokens, strict=True))))
        ours = successor(net, tokens, net.transition_index[transition.name])
        if ours != (None if after is None else tuple(after[place] for place in places)):
            return False
    return True


@settings(max_examples=150)
@given(nets(st.sampled_from("abcdefg"), st.integers(1, 2), without=("shared ids", "capacities", "labels")))
def test_pm4py_reads_the_same_net_unless_the_warning_names_it(net):
    theirs, initial, final, warning = in_pm4py(net)
    assert {p.name: n for p, n in initial.items()} == {
        net.places[p]: n for p, n in enumerate(net.marking) if n
    }
    if "pm4py" not in warning:
        assert fires_alike(net, theirs)
        for marking in net.final_markings:
            assert {p.name: n for p, n in final.items()} == {net.places[p]: n for p, n in marking}


@pytest.mark.parametrize(
    ("net", "change"),
    [
        (load(CASES / "guarded.net"), "pm4py consumes the tokens that a read arc only tests"),
        (loads("tr t a?-2 -> b"), "pm4py gives each inhibitor arc the weight 1"),
        (load(CASES / "inhibited.net"), None),
    ],
)
def test_each_change_that_is_warned_of_is_real(net, change):
    theirs, _, _, warning = in_pm4py(net)
    assert re.findall("pm4py [^;]*", warning) == ([change] if change else [])
    assert fires_alike(net, theirs) == (change is None)


def test_pm4py_ignores_capacities():
    builder = NetBuilder()
    builder.connect("output", builder.place("a", capacity=1), builder.transition("t"))
    theirs, _, _, warning = in_pm4py(net := builder.build())
    assert "pm4py ignores capacities" in warning and not fires_alike(net, theirs)


def test_pm4py_merges_final_markings():
    _, _, final, warning = in_pm4py(load(CASES / "two-finals.apt"))
    assert "pm4py merges the final markings" in warning
    assert sorted(place.name for place in final) == ["b", "c"]


def test_a_silent_transition_stays_invisible():
    theirs, *_ = in_pm4py(load(CASES / "silent-step.pnml"))
    assert {each.name: each.label for each in theirs.transitions} == {"pay": "pay", "skip": None}


def test_an_inhibitor_arc_has_the_attribute_that_tapaal_reads():
    root = ElementTree.fromstring(with_warnings(dumps, load(CASES / "inhibited.net"))[0])
    kinds = {arc.get("source"): arc.get("type") for arc in root.iterfind(".//{*}arc")}
    assert kinds == {"a": None, "t": None, "stop": "inhibitor"}


def test_coordinates_have_no_exponent():
    assert '<position x="0.00001" y="20"/>' in dumps(load(CASES / "tiny-coordinate.pnml"))


def test_bends_survive():
    builder = NetBuilder()
    place, transition = builder.place("a", position=(0, 0)), builder.transition("t", position=(90, 0))
    builder.connect("output", place, transition)
    builder.bend("output", place, transition, [(60, 40), (30, 40.5)])
    assert loads(dumps(builder.build())) == builder.build()


@pytest.mark.parametrize("format", ["csv", "net", "pnml"])
def test_no_control_character_is_written_raw(format):
    for net in (load(CASES / "odd-names.pnml"), loads("tr {t\x9b2J\x07} a -> b")):
        text, told = with_warnings(dumps, net, format)
        assert not re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f]", text.replace("\r\n", ""))
        assert ("control characters" in "".join(told)) == (format != "pnml")
