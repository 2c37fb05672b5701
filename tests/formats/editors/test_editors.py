"""The editors' own files: a small sample for each quirk."""

import json
import re
from pathlib import Path

import pytest

from petri_tss.errors import InputError
from petri_tss.formats.loading import load, loads
from tests.formats.support import outline, with_warnings

SAMPLES = Path(__file__).parent / "samples"

# The net, what is left out, and a part of each other warning.
NETS = {
    "tina.ndr": ("a=2000 b } 2 | t: 3*a > b } 2 | u: ?2*a !b } 2 >", "priorities, time"),
    "greatspn.PNPRO": (
        "a=6 b | t: 2*a > b | u: !4*b >",
        "guards, priorities, time",
        "first of 3 nets, 'first'",
        "K = 2, L = 4",
    ),
    "greatspn_100.PNPRO": ("a=1 | t: 3*a >", ""),
    "greatspn_colours.PNPRO": (
        "a(boss)=3 a(w1)=1 a(w2)=1 b(boss, no) b(boss, yes) b(w1, no) b(w1, yes) b(w2, no) b(w2, yes) c=2 "
        "| t(x=w1): a(w1) !3*c > b(w2, yes) | t(x=w2): a(w2) !3*c > b(boss, yes)",
        "",
        "N = 2",
    ),
    "greatspn.net": ("a=5 b | t: 2*a > 5*b | u: !3*b >", "priorities, time"),
    "snoopy_edges.xpn": ("a=5 p7 | t: 4*a ?2*p7 !9*p7 > p7 | u: ?3*a !4*a ~p7 >", "", "with K = 4"),
    "snoopy_hierarchy.pn": ("a=1 a_2 | t: a > 2*a a_2", "edges that stop at a coarse node"),
    "snoopy_stochastic.spn": (
        "food=1 b=6 | t: ?food > b | u: >",
        "priorities, time",
        "only test them: 'food'",
    ),
    "pneditor.pflow": ("1=2 | 6: 2*1 >", ""),
    "petrinator.pflow": ("P1=1 | T1: !2*P1 > P1 | T2: ~P1 >", "guards, time"),
    "petriflow.xml": ("p=3 | t: ?2*p >", ""),
    "petrify_signals.g": (
        "<p.in+,b+/1> <b+/1,p.in-> p=1 <p.in-,p.in+>=2 | p.in+: <p.in-,p.in+> > <p.in+,b+/1> "
        "| b+/1: <p.in+,b+/1> > <b+/1,p.in-> p | p.in-: <b+/1,p.in-> > <p.in-,p.in+> | b: p >",
        "",
    ),
    "petrify_weights.g": ("p@1=2 q idle | t: 2*p@1 > 3*q | u: p@1 >", "", "taken as a promise"),
    "ina.pnt": (
        "grain=2 flour<=9 flour_2 | grind: 2*grain > 3*flour | sift: grain > 2*flour | idle: >",
        "priorities, time",
        "added up",
    ),
    "ina_bare.pnt": ("p0=1 | t0: p0 > | t1: > p0", ""),
    "cpn_tools.cpn": ("raw dough=4 b=2 c=4 | t: 2*raw dough b > b c | u: !c ~raw dough >", "guards, time"),
    "cpn_tools_hierarchy.cpn": (
        "Top.a=1 Top.b Left.own Left.tool=1 Right.own | Left.t: Top.a Left.tool > Left.own "
        "| Right.t: Top.b Left.tool > Right.own",
        "",
    ),
}
REFUSED = {
    "greatspn_automaton.PNPRO": "no page with a net",
    "greatspn_coloured.net": "line 4: this is a coloured net: place 'a'",
    "snoopy_hybrid.hpn": "line 4: 'a' is continuous",
    "snoopy_coloured.colspn": "coloured net from Snoopy; export",
    "snoopy_self_modifying.xpn": "line 11: the weight of an edge, '2*a', depends on the marking",
    "petriflow_variable.xml": "line 2: the weight of the arc from 'p' to 't' depends on the marking",
    "petrify_states.g": "transition system",
    "cpn_tools_coloured.cpn": "line 5: this is a coloured net from CPN Tools: place 'a' has the colour set",
    "cpn_tools_code.cpn": "is ML code, which is never run",
    "cpntools-a.cpn": "this file from CPN Tools has no page",
    "pointer.pnml": "a Git LFS pointer",
    "page.pnml": "a saved web page",
    "script.tpn": "a Tina script",
    "typed.pn": "not recognised",
    "unclosed.pnml": "<place> of line 5 is still open",
}
# A sample, a change to it, and the error that follows.
DAMAGED = [
    ("tina.ndr", "h {the oven} small", "", "cut short"),
    ("tina.ndr", "e a u ?2", "e u a ?2", "line 10: an edge of weight '?2' must start at a place"),
    ("tina.ndr", "e a u ?2", "e a v ?2", "line 10: the arc from 'a' to 'v' is dangling"),
    ("tina.ndr", "e a u ?2 n", "e a u 2", "line 10: 'e a u 2' is not a place, a transition or an edge"),
    ("tina.ndr", "{the oven}", "{oven\\}", "line 14: '{' is never closed"),
    ("tina.ndr", "0.0 t 0", "0.0 a 0", "line 4: there are two nodes with the id 'a'"),
    ("greatspn.PNPRO", 'varname="L"', 'varname="M"', "line 16: the weight from 'b' to 'u': 'L' has no value"),
    ("greatspn.PNPRO", "K + 1", "N + 1", "line 4: the marking of 'a': the constant 'N' is defined by itself"),
    ("greatspn.PNPRO", "2*N", "N/2*2", "a division leaves a remainder"),
    ("greatspn.PNPRO", 'kind="OUTPUT"', 'kind="INPUT"', "an input arc cannot run from 't' to 'b'"),
    ("greatspn.PNPRO", 'kind="OUTPUT"', 'kind="FLUSH"', "line 15: <arc> of kind 'flush' is not understood"),
    ("greatspn.net", "N 5", "N -7134", "line 6: the template 'N' has no value"),
    ("greatspn.net", "   3 2 0 0\n", "", "cut short: expected an inhibitor arc"),
    ("greatspn.net", "   3 2 0 0", "   3 0 0 0", "there is no place number '0'"),
    ("greatspn.net", "   3 2 0 0", "   1 2 0 0 0.1 0.1 #a", "the weight '#a' depends on the marking"),
    ("greatspn.net", "f 1 2 1 2", "f 1 2 1 1", "more transitions than the 1"),
    ("snoopy_edges.xpn", "Reset Edge", "Odd Edge", "edges of the class 'Odd Edge' are not understood"),
    ("snoopy_edges.xpn", 'source="3" target="2"', 'source="1" target="2"', "does not join a place and a"),
    ("snoopy_edges.xpn", "Extended Petri", "Modulo Petri", "'Modulo Petri Net' is not read"),
    ("pneditor.pflow", "<connectedPlaceId>1", "<connectedPlaceId>5", "leads to no place"),
    ("petriflow.xml", "read", "transfer", "line 5: the arc from 'p' to 't' has the kind 'transfer'"),
    ("petrify_signals.g", "p b\n", "p c+\n", "line 10: 'c+' is neither a declared event"),
    ("petrify_signals.g", "p b\n", "p c\n", "joins two places"),
    ("petrify_signals.g", "<p.in- ,", "<b ,", "names '<b,p.in+>', which is not a place"),
    ("petrify_weights.g", ".marking {p@1=2}\n.end", "", "cut short"),
    ("ina.pnt", "1:3 4 4", "1:3 6", "lacks number 6"),
    ("ina_bare.pnt", "@", "", "cut short"),
    ("cpn_tools_hierarchy.cpn", 'subpage="sub"', 'subpage="top"', "contains itself"),
    ("cpn_tools_hierarchy.cpn", "(5,1)", "(5,1)(5,2)", "not a port and its one socket"),
    ("cpn_tools.cpn", 'cpn.dtd">', 'cpn.dtd" [<!ENTITY a "b">]>', "entities are never expanded"),
]


def sample(name, **options):
    return with_warnings(load, SAMPLES / name, **options)[0]


def test_every_sample_has_an_expectation():
    assert {path.name for path in SAMPLES.iterdir()} == NETS.keys() | REFUSED.keys()


@pytest.mark.parametrize("name", NETS)
def test_net_and_warnings(name):
    expected, omitted, *remarks = NETS[name]
    net, warnings = with_warnings(load, SAMPLES / name)
    assert (outline(net), ", ".join(net.omitted)) == (expected, omitted)
    remarks += [f"left out: {omitted};"] if omitted else []
    assert all(part in warning for part, warning in zip(remarks, warnings, strict=True))


@pytest.mark.parametrize("name", NETS)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r")])
def test_encodings_and_line_ends(name, encoding, line_end):
    text = (SAMPLES / name).read_text(encoding="utf-8")
    again = f"\n{text}\n".replace("\n", f" {line_end}").encode(encoding)
    assert with_warnings(loads, again) == with_warnings(loads, text)


@pytest.mark.parametrize("name", REFUSED)
def test_refusal(name):
    with pytest.raises(InputError, match=f"{name}.*{re.escape(REFUSED[name])}"):
        load(SAMPLES / name)


@pytest.mark.parametrize(("name", "old", "new", "message"), DAMAGED, ids=range(len(DAMAGED)))
def test_damage_is_named(name, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        with_warnings(loads, (SAMPLES / name).read_text(encoding="utf-8").replace(old, new))


@pytest.mark.parametrize(
    ("page", "message"),
    [("flush", "line 19: .*'#a', depends on the marking"), ("3", "line 22: .*continuous")],
)
def test_only_the_chosen_page_must_be_readable(page, message):
    with pytest.raises(InputError, match=message):
        sample("greatspn.PNPRO", net=page)


@pytest.mark.parametrize(
    ("name", "place", "transition", "bends"),
    [
        ("greatspn.PNPRO", (40, 60), (120, 60), {("input", 0, 0): ((60, 20), (80, 20))}),
        ("greatspn.net", (120, 120), (240, 120), {("input", 0, 0): ((150, 60), (210, 60))}),
        ("snoopy_edges.xpn", (0, 0), (100, 0), {("input", 0, 0): ((50, 30),)}),
        ("petrinator.pflow", (-10, 0), (50, 0), {("output", 0, 0): ((30, -20), (10, -20))}),
        ("petriflow.xml", (20, 20), (60, 20), {("read", 0, 0): ((40, 0),)}),
        ("cpn_tools.cpn", (0, -50), (100, -50), {("input", 0, 0): ((20, -90), (80, -90))}),
        ("snoopy_hierarchy.pn", None, None, {}),
        ("pneditor.pflow", None, None, {}),
    ],
)
def test_drawing(name, place, transition, bends):
    net = sample(name)
    assert (net.place_positions.get(0), net.transition_positions.get(0), net.bends) == (
        place,
        transition,
        bends,
    )


def test_a_curved_edge_is_followed_and_a_straight_one_has_no_bends():
    net = sample("tina.ndr")
    assert net.bends.keys() == {("input", 0, 0)}
    route = net.bends["input", 0, 0]
    assert route[len(route) // 2] == (50, -30)  # three quarters of the way to the handles, which point up


def test_names_and_labels():
    names = ["tina.ndr", "greatspn.PNPRO", "petriflow.xml", "petrify_signals.g", "ina.pnt"]
    assert [sample(name).name for name in names] == ["the oven", "first", "Orders", "shake", "mill"]
    assert sample("tina.ndr").place_labels == {0: "raw dough"}
    assert sample("pneditor.pflow").transition_names == ("go",)


def test_pages_that_double_at_each_level_are_refused_before_they_are_copied():
    pages = "".join(
        f'<page id="{n}"><trans id="a"><subst subpage="{n + 1}"/></trans>'
        f'<trans id="b"><subst subpage="{n + 1}"/></trans></page>'
        for n in range(60)
    )
    with pytest.raises(InputError, match="pass the limit"):
        loads(f'<workspaceElements><cpnet>{pages}<page id="60"/></cpnet></workspaceElements>')


def test_files_from_real_editors(shared):
    for entry in json.loads((shared / "editors" / "expected.json").read_text(encoding="utf-8")):
        path = shared / "editors" / entry["file"]
        if entry["expect"] == "refuse":
            with pytest.raises(InputError):
                load(path)
        elif entry["expect"] == "load" and path.suffix != ".pnml":
            net, _ = with_warnings(load, path)
            weights = sum(weight for pairs in (*net.inputs, *net.outputs) for _, weight in pairs)
            found = {
                "places": len(net.places),
                "transitions": len(net.transitions),
                "total_tokens": sum(net.marking),
                "total_arc_weight": weights,
            }
            assert all(entry[key] in (None, value) for key, value in found.items()), entry["file"]
