import gzip
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss import InputError, check, load, load_example, verify
from petri_tss.net.builder import NetBuilder
from petri_tss.properties.cursor import MAX_NESTING
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.temporal import MAX_ATOMS, MAX_OPERATORS, Proposition
from tests.net.sketches import sketch

pytestmark = pytest.mark.filterwarnings("error")
NET = sketch("p > q; q > p; q > r", p=1)
HOME = Path(__file__).parent / "home.lola"
NEW_WORDS = [
    "G",
    "F",
    "X",
    "U",
    "R",
    "W",
    "GF",
    "next",
    "until",
    "eventually",
    "fires",
    "fair",
    "weakly",
    "assuming",
    "all",
    "implies",
    "ltl",
]


def parse(text, net=NET):
    return parse_property(text, Vocabulary(net))


def meaning(text, net=NET):
    """The formula with its atoms in place."""
    ltl = parse(text, net).ltl

    def filled(path):
        return (
            (ltl.atoms[path.atom], path.truth)
            if isinstance(path, Proposition)
            else (path.name, *map(filled, path.parts))
        )

    return filled(ltl.path), [each[:2] for each in ltl.fairness]


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("always eventually p > 0", "G (F (p > 0))"),
        ("GF p > 0", "G (F (p > 0))"),
        ("[] <> p>0", "G (F (p > 0))"),
        ("g(p>0->x!fires(t0))", "G (p > 0 implies next not fires(t0))"),
        ("G(p>0->X !fires(t0))", "G ((not p > 0) or X (not fires(t0)))"),
        ("G p > 0 -> F q > 0", "(G (p > 0)) implies (F (q > 0))"),
        ("not p > 0 until q > 0 and X r > 0", "((not p > 0) U (q > 0)) and (X (r > 0))"),
        ("p > 0 U q > 0 W r > 0", "(p > 0) U ((q > 0) W (r > 0))"),
        ("X p > 0 -> X q > 0 -> X r > 0", "not X p > 0 or not X q > 0 or X r > 0"),
        ("p >= 1 r q > 0", "(p >= 1) R (q > 0)"),
        ("G p >= 1 r", "G (p >= r)"),
        ("F (p + q) > 1", "F (p + q > 1)"),
        ("F -p < 0", "F (p > 0)"),
        ("F fires(t1, t0)", "F fires({t0, t1})"),
        ("F deadlock assuming fair all", "F deadlock assuming fair t0, t1, t2"),
        (
            "true assuming fair t0 and weakly fair t1",
            "true assuming strongly fair t0 assuming weakly fair t1",
        ),
    ],
)
def test_spellings_and_precedence(text, same):
    assert meaning(f"ltl {text}") == meaning(f"ltl {same}")


@pytest.mark.parametrize("word", NEW_WORDS)
def test_a_node_may_be_spelt_like_a_new_word(word):
    def named(place, transition):
        builder = NetBuilder("names")
        builder.place(place, 1)
        builder.place("z")
        builder.transition("t", label=transition)
        builder.transition("back")
        return builder.build()

    of_places = [
        "always {0} > 0",
        "never 2 {0} > 3",
        "always z <= 2 {0}",
        "always z <= 2 {0} and {0}-1 < 2{0}",
        "bound of 2 {0}",
        "mutex {0}, z",
        "always z < 2 {0} implies {0} = 1",
        "always reachable {0} == 1",
        "bounded {0}, z",
        "ltl G {0} > 0 U F {0} + z > 1",
        "ltl z < 2 U {0} > 0",
        "ltl z < 2 {0} U z > 0",
        "ltl X z < 2 assuming fair t",
    ]
    of_events = [
        "live {0}",
        "{0} leads to back",
        "{0} always followed by back",
        "back precedes {0}",
        "never enabled({0})",
        "{0} inevitably followed by {0}",
        'back inevitably followed by {0} assuming fair "{0}"',
        "ltl always fires({0})",
    ]
    for texts, net in ((of_places, named(word, "y")), (of_events, named("y", word))):
        plain = named("y", "y2") if texts is of_places else named("y2", "y")
        for text in texts:
            got, expected = parse(text.format(word), net), parse(text.format("y"), plain)
            for field in ("kind", "events", "condition", "terms"):
                assert getattr(got, field) == getattr(expected, field), text
            assert not got.ltl or meaning(got.name, net) == meaning(expected.name, plain), text


def test_places_called_reachable_and_by():
    net = sketch("reachable > by", reachable=1)
    texts = ["always reachable <= 1", "always reachable reachable == 0", "bounded by", "bounded by 1"]
    assert [parse(text, net).kind for text in texts] == [
        "always",
        "always reachable",
        "bounded",
        "bounded by",
    ]


@pytest.mark.parametrize(
    ("text", "word", "message"),
    [
        ("ltl G t0", "t0", "write fires(t0)"),
        ("ltl G x > 0", "x", "no place 'x'"),
        ("ltl F fires(p)", "p", "is a place"),
        ("ltl p > 0 untill q > 0", "untill", "did you mean 'until'?"),
        ("ltl F p > 0 assuming t0", "t0", "'fair' or 'weakly fair'"),
        ("ltl F p > 0 assuming fair t9", "t9", "no transition 't9'"),
        ("t0 leads to t1 assuming fair all", "assuming", "only 'ltl' and 'inevitably followed by'"),
        ("ltl " + "X " * MAX_OPERATORS + "F p > 0", "F", f"at most {MAX_OPERATORS} temporal operators"),
        (
            "ltl " + "fires(t0) or " * MAX_ATOMS + "fires(t1)",
            ")",
            f"at most {MAX_ATOMS} conditions and events",
        ),
    ],
)
def test_an_error_points_at_the_word(text, word, message):
    with pytest.raises(InputError) as caught:
        parse(text)
    cause, shown, marks = caught.value.cause.split("\n")
    assert message in cause
    assert shown[marks.index("^") : len(marks)] == word


def test_formulas_at_the_limits_are_decided():
    deep = (
        "ltl "
        + "(" * (MAX_NESTING - MAX_OPERATORS)
        + "X (" * MAX_OPERATORS
        + "p + q + r == 1"
        + ")" * MAX_NESTING
    )
    wide = "ltl " + " and ".join(f"G p + q < {2 + n}" for n in range(MAX_ATOMS - 1)) + " and G r == 0"
    results = check(NET, [deep, wide])
    assert [result.verdict for result in results] == ["holds", "fails"]
    assert verify(NET, results)


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        ("EF DEADLOCK", "reachable deadlock"),
        ("AGEF(o = 1)", "always reachable o = 1"),
        ("AG EF (o = 1) AND (i = 0)", "always reachable (o = 1) and (i = 0)"),
        ("FORMULA AG NOT FIREABLE(a);", "always not enabled(a)"),
        ("A[] o <= 1", "always o <= 1"),
        ("E<> o = 1", "reachable o = 1"),
        ("AF o = 1", "ltl eventually (o = 1)"),
        ("AG !deadlock", "deadlock-free"),
        ("no deadlock  # please", "deadlock-free"),
        ("1-safe", "safe"),
        ("3-bounded", "bounded by 3"),
        ("Liveness", "live"),
    ],
)
def test_another_spelling_gets_a_hint_that_is_a_property(text, ours):
    with pytest.raises(InputError) as caught:
        check(HOME, text)
    assert f"is written '{ours}'" in caught.value.cause
    assert parse(ours, load(HOME))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AG (o = 1 -> EF i = 1)", "CTL is not checked"),
        ("EG o = 0", "CTL is not checked"),
        ("ltl G EF o = 0", "CTL is not checked"),
        ("G F o = 1", "starts with 'ltl'"),
        ("always (o = 1 implies eventually i = 1)", "starts with 'ltl'"),
        ("always F > 1", "no place 'F'"),
    ],
)
def test_a_formula_that_is_out_of_place_is_explained(text, message):
    with pytest.raises(InputError, match=message):
        check(HOME, text)


WORDS = [
    *NEW_WORDS,
    *[
        "always",
        "reachable",
        "bounded",
        "not",
        "and",
        "p",
        "t0",
        "1",
        ">",
        "->",
        "<>",
        "(",
        ")",
        ",",
        "-",
        "AG",
        "p>0",
    ],
]


@settings(max_examples=300)
@given(st.sampled_from(["ltl ", "ltl p > 0 ", ""]), st.lists(st.sampled_from(WORDS), max_size=7))
def test_any_text_is_a_property_or_an_input_error(opening, words):
    try:
        assert parse(opening + " ".join(words)).kind
    except InputError as error:
        assert "^" in error.cause


def test_contest_formulas_of_ltl(tmp_path):
    def marked(place):
        count = f"<tokens-count><place>{place}</place></tokens-count>"
        return f"<integer-le><integer-constant>1</integer-constant>{count}</integer-le>"

    formulas = [
        f"<until><reach>{marked('U')}</reach><before>{marked('G')}</before></until>",
        f"<globally><negation><next>{marked('G')}</next></negation></globally>",
        "<disjunction><is-fireable><transition>t1</transition></is-fireable>"
        f"<finally><globally>{marked('G')}</globally></finally></disjunction>",
        marked("G"),
    ]
    body = "".join(
        f"<property><id>f{n}</id><formula><all-paths>{text}</all-paths></formula></property>"
        for n, text in enumerate(formulas)
    )
    path = tmp_path / "ltl.xml.gz"
    path.write_bytes(gzip.compress(f"<property-set>{body}</property-set>".encode()))
    net = sketch("G > U; U >", G=1)
    results = check(net, files=path)
    assert [(result.formula, result.verdict) for result in results] == [
        ("ltl (1 <= G) U (1 <= U)", "holds"),
        ("ltl G (not (X (1 <= G)))", "holds"),
        ("ltl (enabled(t1)) or (F (G (1 <= G)))", "fails"),
        ("ltl 1 <= G", "holds"),
    ]
    assert verify(net, results, files=[path])


def test_a_coloured_place_is_a_sum_and_a_coloured_transition_one_event():
    net = load_example("two-phase-commit")
    votes = net.place_words.nodes("votes", "id")
    event = next(word for word in net.transition_words.words() if net.transition_words.is_group(word))
    ltl = parse(
        f"ltl G(votes > 0 -> F(done(a, committed) > 0 or fires({event}))) assuming fair {event}", net
    ).ltl
    bindings = net.transition_words.nodes(event, "id")
    assert len(votes) > 1
    assert ltl.atoms[0].event == bindings == ltl.fairness[0].event
    assert {tuple(p for p, _ in atom.terms) for atom in ltl.atoms[1:]} == {
        votes,
        (net.place_index["done(a, committed)"],),
    }
