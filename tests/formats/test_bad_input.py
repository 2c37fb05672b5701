import pickle
import re

import pytest

from petri_tss.errors import InputError
from petri_tss.formats.loading import load, loads
from tests.formats.support import outline, pnml, with_warnings

NODES = '<place id="p"/><place id="q"/><transition id="t"/><transition id="u"/>'


def arc(content="", attributes=""):
    return pnml(f'{NODES}<arc id="a" source="p" target="t" {attributes}>{content}</arc>')


def weight(text):
    return arc(f"<inscription><text>{text}</text></inscription>")


def place(content, attributes=""):
    return pnml(f'<place id="p" {attributes}>{content}</place>')


def marking(text):
    return f"<initialMarking><text>{text}</text></initialMarking>"


BAD = [
    ("", "the file is empty"),
    ("hello", "not recognised; the supported formats are"),
    ("<testsuite/>", "root <testsuite>, not PNML"),
    ("<pnml/>", "no <net>"),
    ("# a comment\n<pnml/>", "not recognised"),
    ("<pnml>\n<net>\n</pnml>", "line 3, column 3: malformed XML: mismatched tag"),
    (pnml(NODES)[:-9], "ends before its elements are closed"),
    (pnml(NODES) + "<pnml/>", "malformed XML: junk"),
    (pnml("", 'type="http://example.org/fluid"'), "net type 'http://example.org/fluid' is not understood"),
    (pnml('\n<place id="p"/>\n<place id="p"/>'), "two nodes with the id 'p' (see lines 2, 3)"),
    (pnml('<place id="p"/><transition id="p"/>'), "two nodes with the id 'p'"),
    (pnml("<place/>"), "place has no 'id'"),
    (pnml(NODES + '<arc id="a" source="p"/>'), "arc 'a' has no 'target'"),
    (pnml(NODES + '\n<arc id="a" source="p" target="T"/>'), "line 2: arc 'a' from 'p' to 'T' is dangling"),
    (pnml(NODES + '<arc id="a" source="p" target="q"/>'), "arc 'a' from 'p' to 'q' joins two places"),
    (pnml('<arc id="a" source="t" target="u"/>' + NODES), "joins two transitions"),
    (pnml('<referencePlace id="r" ref="x"/>'), "refers to 'x', which does not exist"),
    (pnml(NODES + '<referencePlace id="r" ref="t"/>'), "node of the other sort"),
    (pnml(NODES + f'<referencePlace id="r" ref="p">{marking(1)}</referencePlace>'), "has tokens"),
    (pnml(f"<nodes>{NODES}</nodes>"), "<nodes> in net 'n' is not understood"),
    (pnml(NODES + '<edge source="p" target="t"/>'), "<edge> in net 'n' is not understood"),
    *(
        (weight(text), f"whole number of 0 or more, not '{text}'")
        for text in ("-1", "1.5", "1,000", "1.000", "1_0", "٣")
    ),
    (weight("q"), "depends on the marking"),
    (weight("1<b/>2"), "<text> in the <inscription>"),
    (arc("<inscription><text>1</text><value>2</value></inscription>"), "several values"),
    (arc("<inscription><text>1</text></inscription>", 'weight="2"'), "several weights"),
    (arc('<type value="transfer"/>'), "kind 'transfer', which is not understood"),
    (arc('<type value="reset"/>', 'type="inhibitor"'), "several kinds: inhibitor, reset"),
    (arc("<inhibitor/>"), "<inhibitor> of arc 'a'"),
    (arc("", 'multiplicity="2"'), "attribute 'multiplicity'"),
    (arc('<toolspecific tool="x"><inhibitor/></toolspecific>'), "hints at a kind"),
    (arc("<inscription><text>0</text></inscription>", 'type="inhibitor"'), "always inhibit"),
    (place(marking(-2)), "marking of place 'p' must be a whole number"),
    (place(marking(1) + marking(1)), "two initial markings"),
    (place(marking(3) + "<capacity><text>2</text></capacity>"), "above its capacity"),
    (place("<token/>"), "<token> of place 'p' is not understood"),
    (place("", 'tokens="2"'), "attribute 'tokens'"),
    (place("<type><text>continuous</text></type>"), "type 'continuous'"),
    (arc("<inscription><flush>x</flush></inscription>", 'inscription="1"'), "<flush> is not understood"),
    ("tr t p q\ntr u ->", "line 2, column 1: expected '->', but found 'tr'"),
    ("tr t p*-1 ->", "expected a weight"),
    ("tr t p*1.5 ->", "line 1, column 8: a weight must be a whole number"),
    ("tr t -> p?1", "found '?'"),
    ("tr t p?-0 ->", "whole weight of 1 or more"),
    ("pl p (1)\npl p (2)", "given tokens twice"),
    ("pl {p (1)", "'{' is never closed"),
    ("PLACE p, p; MARKING;", "two places with the id 'p'"),
    ("PLACE p; MARKING q;", "column 18: there is no place 'q'"),
    ("PLACE p; MARKING; TRANSITION t CONSUME p: -1; PRODUCE;", "not '-1'"),
    ("PLACE p; MARKING; TRANSITION t CONSUME p;", "found the end of the file"),
    ("pn [n] { places: p = 1/2; }", "whole number of 0 or more, not '1 / 2'"),
    ("pn [n] { places: p = 1/0; }", "divides by zero"),
    ("pn [n] { places: p = N; }", "constant 'N' is unusable"),
    ("pn [n] { places: continuous: p = 1; }", "continuous"),
    ("pn [n] { places: p = 1; transitions: t : : [q + 1]; }", "no place 'q'"),
    ("pn [n] { places: p = 1;", "found the end of the file"),
    (".type PN .places p .flows t: {p} -> {}", "'t', which is not a transition"),
    (".type PN .places p .initial_marking {q}", "'q', which is not a place"),
    (".type PN .places p p", "two places with the id 'p'"),
]


@pytest.mark.parametrize("engine", ["native", "python"])
@pytest.mark.parametrize(("content", "message"), BAD, ids=range(len(BAD)))
def test_one_clear_message(content, message, engine, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    with pytest.raises(InputError, match=re.escape(message)):
        loads(content)


@pytest.mark.parametrize(
    ("document", "arcs"),
    [
        (arc("<type>Inhibitor</type>"), "!p"),
        (arc('<arcType value="inhibitor-arc"/>'), "!p"),
        (arc("<type><value>read</value></type>"), "?p"),
        (arc('<toolspecific tool="x"><type>reset</type></toolspecific>'), "~p"),
        (arc("<inscription><graphics/> 2 </inscription>"), "2*p"),
        (arc("", 'weight="2"'), "2*p"),
        (weight("\n +2.0\t"), "2*p"),
        (weight("1<!-- ten -->0"), "10*p"),
        (weight("<![CDATA[2]]>"), "2*p"),
    ],
    ids=range(9),
)
def test_rare_spellings_keep_their_meaning(document, arcs):
    assert outline(loads(document)) == f"p q | t: {arcs} > | u: >"


def test_a_broken_final_marking_is_left_out_with_a_warning():
    final = '<finalmarkings><marking><place idref="x"><text>1</text></place></marking></finalmarkings>'
    net, warnings = with_warnings(loads, pnml(NODES + final))
    assert net.final_markings == () and "unknown place 'x'" in warnings[0]


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (self.path, "w")


def test_no_code_in_a_snakes_file_runs(tmp_path):
    proof = str(tmp_path / "proof")
    code = f"open({proof!r}, 'w')"
    pickled = f'<object type="pickle">{pickle.dumps(Trap(proof), 0).decode()}</object>'
    for label in (f"<expression>{code}</expression>", f"<flush>{code}</flush>", f"<value>{pickled}</value>"):
        with pytest.raises(InputError, match="never run or loaded"):
            loads(pnml(f'{NODES}<arc source="t" target="p"><inscription>{label}</inscription></arc>'))
    guarded = f'<transition id="t"><guard><expression>{code}</expression></guard></transition>'
    net, _ = with_warnings(
        loads, pnml(f'<declare>{code}</declare><global name="g">{pickled}</global>{guarded}')
    )
    assert net.omitted == ("guards",)
    assert not list(tmp_path.iterdir())


def test_paths_and_contents_are_not_confused(tmp_path):
    with pytest.raises(InputError, match="loads takes a file's content"):
        load(b"tr t")
    with pytest.raises(InputError, match="load takes a path"):
        loads(tmp_path)
