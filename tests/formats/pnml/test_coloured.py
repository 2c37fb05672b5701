"""Each construct of the coloured formats, and what is refused."""

import json
import tracemalloc
from pathlib import Path

import pytest

from petri_tss import machine
from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.examples import load_example
from petri_tss.formats.loading import load, loads
from petri_tss.formats.saving import dumps
from tests.formats.pnml.symmetric import (
    document,
    enumeration,
    numbers,
    partition,
    product,
    sort,
    term,
    variables,
)
from tests.formats.support import outline, with_warnings

SAMPLES = Path(__file__).parent / "samples"
ABC = enumeration("E", "abc") + variables("E", "xy") + partition("Half", "E", low="ab", high="c")
NEXT = (
    f'<namedoperator id="next2"><parameter>{variables("E", "z")}</parameter>'
    f"<def>{term(('successor', ('successor', 'z')))}</def></namedoperator>"
)


def one_transition(guard, tokens="x", declarations=ABC + NEXT, of="E"):
    return document(declarations, {"p": (of, None)}, {"t": (guard, [("input", "p", tokens)])})


def capped(text):
    return loads(text, budget=Budget(max_memory=machine.resident_memory() + (200 << 20)))


@pytest.mark.parametrize(
    ("name", "expected", "remarks"),
    [
        (
            "two-classes.xml",
            "free(Default)=2 queue(Job)=3 work(Job) | take: free(Default) queue(Job) > work(Job) "
            "| give: work(Job) > free(Default) queue(Job)",
            [],
        ),
        ("pipe-inhibitor.xml", "a(Blue)=1 a(Red)=2 b(Red) | t: !a(Blue) !a(Red) > 2*b(Red)", []),
        (
            "marking-attribute.pnml",
            "idle=2 busy tool=1 | start: idle tool > busy | stop: busy > idle tool",
            [],
        ),
        ("listed-constant.tapn", "a=2 b | t: 2*a > b", ["the constant 'W' has several values"]),
        ("lognormal.tapn", "a=2 b | t: a > b", ["left out: time;"]),
        ("module.pnml", "a=1 b | t: a > b", []),
        ("cpn-tools.pnml", "a=3 b | t: 2*a > b", []),
        (
            "components.tapn",
            "s(red)=1 s(blue)=1 B.q(red) B.q(blue) | go(c=blue): s(blue) !B.q(red) !B.q(blue) > B.q(red)",
            ["left out: time;"],
        ),
        (
            "constructs.pnml",
            "p(1, a)=2 p(1, b)=2 p(2, a) p(2, b) flag(false) flag(true)=1 "
            "| t(n=1, x=b): p(1, b) flag(true) > p(2, a) flag(false)",
            [],
        ),
    ],
)
def test_samples(name, expected, remarks):
    net, warnings = with_warnings(load, SAMPLES / name)
    assert outline(net) == expected
    assert len(warnings) == len(remarks) and all(map(str.__contains__, warnings, remarks))


def test_the_coloured_input_of_tapaal_s_engines():
    text = one_transition(None).replace("<arc ", "<inputArc ").replace("</arc>", "</inputArc>")
    assert loads(text) == loads(one_transition(None))


def test_markings_in_attributes_do_not_make_several_nets_one():
    nets = "".join(f'<net id="n{n}"><place id="p" initialMarking="{n}"/></net>' for n in (1, 2))
    net, warnings = with_warnings(loads, f"<pnml>{nets}</pnml>")
    assert outline(net) == "p=1" and "took the first of 2 nets" in warnings[0]


def test_final_markings_beside_the_net():
    text = (SAMPLES / "module.pnml").read_text()
    bare = text.replace("<module>", "").replace("</module>", "")
    assert loads(text).final_markings == loads(bare).final_markings == (((1, 1),),)


@pytest.mark.parametrize(
    ("guard", "kept"),
    [
        (("equality", "x", ("is", "low")), "ab"),
        (("inequality", ("is", "low"), "x"), "c"),
        (("gtp", ("partitionelementof", "Half", "x"), ("is", "low")), "c"),
        (("and", ("ltp", ("is", "low"), ("is", "high")), ("leq", "x", ("is", "b"))), "ab"),
        (("equality", ("is", "next2", "x"), ("is", "a")), "b"),
        (("equality", ("add", "x", ("is", "a")), ("add", ("is", "a"), ("is", "c"))), "c"),
        (("eq", ("div", ("mult", ("addition", 1, 2), ("subtraction", 9, 2)), 4), 5), "abc"),
        ('<booleanconstant value="false"/>', ""),
    ],
)
def test_guards(guard, kept):
    assert loads(one_transition(guard)).transitions == tuple(f"t(x={colour})" for colour in kept)


@pytest.mark.parametrize(
    ("tokens", "arcs"),
    [
        (("numberof", 2, ("is", "low")), "2*p(a) 2*p(b)"),
        (("all", "high"), "p(c)"),
        (("numberof", ("is", "a"), ("is", "c")), "p(a) p(c)"),
        (("subtract", ("all", "E"), ("numberof", 5, ("is", "b"))), "p(a) p(c)"),
        (("scalarproduct", 10**20, ("numberof", 10**10, ("is", "a"))), f"{10**30}*p(a)"),
    ],
)
def test_multisets(tokens, arcs):
    assert outline(loads(one_transition(None, tokens))) == f"p(a) p(b) p(c) | t: {arcs} >"


def test_bindings_come_from_the_guard_in_little_memory():
    """There are 10^20 tuples to try."""
    guard = "and", ("lt", "a", 3), ("eq", "b", ("predecessor", "a")), ("or", ("eq", "c", "b"), ("eq", "c", 7))
    guard += (("eq", ("tuple", "d"), ("tuple", "c")),)
    declarations = numbers("N", 1, 100_000) + variables("N", "abcd")
    net = capped(one_transition(guard, "<dotconstant/>", declarations, "dot"))
    bindings = [(1, 100_000, 7), (1, 100_000, 100_000), (2, 1, 1), (2, 1, 7)]
    assert net.transitions == tuple(f"t(a={a}, b={b}, c={c}, d={c})" for a, b, c in bindings)


def test_a_guard_of_many_intervals():
    odd = "or", *(("eq", "n", number) for number in range(1, 60, 2))
    net = loads(one_transition(odd, "n", numbers("N", 1, 70) + variables("N", "n"), "N"))
    assert net.transitions == tuple(f"t(n={number})" for number in range(1, 60, 2))


def test_the_folding_is_the_drawing():
    net = load_example("two-phase-commit")
    drawing = net.folding.net
    assert drawing.marking[drawing.place_index["idle"]] == 3 and len(drawing.place_positions) == 9
    assert drawing.bends["output", 0, drawing.transition_index["finish"]] == ((800, 0), (60, 0))
    assert [net.places[p] for p in net.place_words.nodes("idle", "id")] == ["idle(a)", "idle(b)", "idle(c)"]
    assert len(net.transition_words.nodes("abort", "id")) == 7


def test_labels_get_the_colours_too():
    text = one_transition(None).replace('<place id="p">', '<place id="p"><name><text>Fork</text></name>')
    net = loads(text)
    assert (net.places[0], net.place_names[0]) == ("p(a)", "Fork(a)")
    assert loads(dumps(net)).place_names == net.place_names


def test_progress():
    stages = []
    loads(one_transition(None), budget=Budget(progress=lambda *step: stages.append(step)))
    assert stages == [("counting bindings", 0, 1), ("unfolding", 0, 3)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (one_transition(None, ("listappend", "x")), "line 5: .*<listappend> is not a term"),
        (one_transition(None, "q"), "line 5: the variable 'q' is not declared"),
        (one_transition("x", "x"), "line 4: a term of the sort 'E' stands where 'bool'"),
        (one_transition(None, ("tuple", "x", "x")), "line 5: .*'E x E' stands where 'E'"),
        (one_transition(None, ("successor", ("all", "E"))), "line 5: only one colour"),
        (one_transition(None, None), "line 5: arc from 'p' to 't' does not say which colours"),
        (one_transition(None, "x", '<namedsort id="E"><string/></namedsort>'), "line 2: .*<string> is not"),
        (one_transition(None, "x", f'<namedsort id="E">{sort("E")}</namedsort>'), "defined by itself"),
        (one_transition(None, "x", ABC + numbers("E", 1, 2)), "'E' is declared in several ways"),
        (one_transition(("eq", ("div", 1, 0), 1)), "in transition 't', div .* divides by zero"),
        (one_transition(None, ("numberof", -1, "x")), "in transition 't', a number of tokens is negative"),
        (document(ABC, {"p": ("E", "x")}, {}), "in place 'p', the initial marking has a variable"),
        (document(ABC, {"p": ("E", None), "p(a)": ("dot", None)}, {}), r"would have the id 'p\(a\)'"),
        (
            one_transition(None).replace("</place>", "<capacity><text>2</text></capacity></place>"),
            "place 'p' has a capacity over several colours",
        ),
        (
            (SAMPLES / "components.tapn").read_text().replace('Inhibitor" weight="1', 'Inhibitor" weight="2'),
            "all colours",
        ),
        ((SAMPLES / "cpn-tools.pnml").read_text().replace("UNIT", "INT"), "colour set 'INT'"),
        ((SAMPLES / "cpn-tools.pnml").read_text().replace("2`()", "n`()"), "the expression 'n`"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        with_warnings(loads, text)


def doubling(kind, template, levels=40):
    """Each declaration uses the one before it twice."""
    return "".join(f'<{kind} id="d{n + 1}">{template(f"d{n}")}</{kind}>' for n in range(levels))


BIG = numbers("N", 1, 100_000) + variables("N", "xyz")
CYCLE = "and", ("lt", "x", "y"), ("lt", "y", "z"), ("lt", "z", "x")
DEEP = "<successor><subterm>" * 5000 + term("x") + "</subterm></successor>" * 5000
OPERATORS = f'<namedoperator id="d0"><def>{term(("is", "a"))}</def></namedoperator>' + doubling(
    "namedoperator", lambda id: f"<def>{term(('add', ('is', id), ('is', id)))}</def>"
)
HUGE = {
    "transition 't' has 9,999,900,000 bindings": one_transition(("neq", "x", "y"), "x", BIG, "N"),
    "100,000 places and 100,000 transitions; transition 't' .* up to 10,000,000,000 arcs": one_transition(
        None, ("subtract", ("all", "N"), "x"), BIG, "N"
    ),
    "guard of transition 't' is not solved within": one_transition(CYCLE, "x", BIG, "N"),
    r"place 'p' has at least 10\^900 colours": document(numbers("N", 1, 10**900), {"p": ("N", None)}, {}),
    "place 'p' has 10,000,000,000 colours": document(BIG + product("P", "N", "N"), {"p": ("P", None)}, {}),
    "has more than 1,099,511,627,776 colours": one_transition(
        None, "x", numbers("E", 0, 10**30) + variables("E", "x")
    ),
    "multiset of 10,000,000,000 tokens": one_transition(
        ("gt", ("cardinality", ("all", "P")), 0), "x", BIG + product("P", "N", "N"), "N"
    ),
    "more sorts than the limit": document(
        numbers("d0", 1, 2) + doubling("namedsort", lambda id: f"<productsort>{sort(id) * 2}</productsort>"),
        {"p": ("d40", None)},
        {},
    ),
    "nesting is deeper": one_transition(None, DEEP),
    "named operators expand": one_transition(None, ("is", "d40"), ABC + OPERATORS),
    "a term is nested deeper": one_transition(
        None, ("is", "f"), ABC + f'<namedoperator id="f"><def>{term(("is", "f"))}</def></namedoperator>'
    ),
}


@pytest.mark.parametrize("message", HUGE)
def test_what_is_too_large_is_refused_before_it_is_built(message):
    tracemalloc.start()
    try:
        with pytest.raises(UnsupportedError, match=message):
            capped(HUGE[message])
        assert tracemalloc.get_traced_memory()[1] < 50 << 20
    finally:
        tracemalloc.stop()


def test_the_contest_s_nets_have_the_reference_sizes(shared):
    entries = json.loads((shared / "coloured" / "expected.json").read_text())
    for entry in (entry for entry in entries if entry.get("transitions", 10**9) < 2000):
        net = load(shared / "coloured" / "nets" / f"{entry['name']}.pnml.gz")
        found = len(net.places), len(net.transitions), sum(net.marking)
        assert found == (entry["places"], entry["transitions"], entry["tokens"]), entry["name"]
