import gzip
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss.checker.checking import check
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.net.builder import NetBuilder
from petri_tss.net.firing import successor
from petri_tss.properties.cursor import MAX_NESTING
from petri_tss.properties.files import read_statements
from petri_tss.properties.formulas import is_met
from petri_tss.properties.parser import KEYWORDS, Vocabulary, parse_property
from petri_tss.properties.tokens import quoted

WORDS = [*sorted(KEYWORDS), "a", "b", "t1", "send", "2", "==", *'(){},+-*<"#\0']
ODD_PLACES = ["p-1", "not", "7", 'say "hi" # \\', "état"]


@pytest.fixture(scope="module")
def net():
    builder = NetBuilder("names")
    for place, label in [
        ("a", None),
        ("b", "buffer"),
        ("c", "twin"),
        ("d", "twin"),
        *((p, None) for p in ODD_PLACES),
    ]:
        builder.place(place, int(place == "a"), label=label)
    for transition, label in [("t1", "send"), ("t2", "send"), ("t3", "time out"), ("live", None)]:
        builder.transition(transition, label=label)
    builder.arc("a", "t1")
    builder.arc("t1", "b")
    builder.arc("b", "t3", 2)
    return builder.build()


def parse(net, text):
    return parse_property(text, Vocabulary(net))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a + 2*b >= 3", "a + 2*b >= 3"),
        ("2a - 3 b < c * 2 - 1", "2*a - 3*b < 2*c - 1"),
        ("a-b == 1", "a - b == 1"),
        ("-a + buffer != 0", "b != a"),
        ("2 * (a + b) = 4", "a + b == 2"),
        ("(a + b) > c and (a < 1 or not (c > 0))", "a + b > c and (a < 1 or c == 0)"),
        ("a > 0 or b > 0 and c > 0", "a > 0 or (b > 0 and c > 0)"),
        ("1 <= a < b", "1 <= a < b"),
        ("a ≥ 1 && !(b ≠ 0) || c ≤ 0", "(a >= 1 and b == 0) or c == 0"),
        ("NOT not a > 1 AND true", "a > 1"),
        ("enabled(t1, “time out”)", "a > 0 or b > 1"),
        ("not enabled({t3}) or false  # why", "b < 2"),
        ("2 * a == 3 or deadlock", "False"),
    ],
)
def test_conditions_mean_what_python_says(net, text, meaning):
    condition = parse(net, f"reachable {text}").condition
    for a, b, c in product(range(4), repeat=3):
        marking = [a, b, c, *[0] * 6]
        enabled = {t for t in range(len(net.transitions)) if successor(net, marking, t) is not None}
        assert is_met(condition, marking, enabled.__contains__) == eval(meaning)


@pytest.mark.parametrize("place", ODD_PLACES)
def test_any_name_can_be_quoted(net, place):
    assert parse(net, f"bound of {quoted(place)}").terms == ((net.place_index[place], 1),)


def test_odd_names_that_need_no_quotes(net):
    assert parse(net, "bound of p-1 - état").terms == ((4, 1), (8, -1))
    assert parse(net, "reachable not >= 1").condition == (((5, 1),), 1)
    assert parse(net, "live leads to t1").events == ((3,), (0,))
    assert parse(net, "live live").events == ((3,),)


def test_an_event_is_an_id_a_label_or_a_set(net):
    assert parse(net, "send precedes {t3, live}").events == ((0, 1), (2, 3))


@pytest.mark.parametrize(
    ("text", "word", "message"),
    [
        ("lvie", "lvie", "did you mean 'live'?"),
        ("deadlock-fre", "deadlock", "did you mean 'deadlock-free'?"),
        ("deadlock free", "deadlock free", "is written 'deadlock-free'"),
        ("t1 always folowed by t2", "folowed", "expected 'followed', not 'folowed'"),
        ("t1 preceeds t2", "preceeds", "did you mean 'precedes'?"),
        ("t1 leads to sned", "sned", "no transition 'sned'; did you mean 'send'?"),
        ("sned leads to t1", "sned", "did you mean 'send'?"),
        ("always bufer <= 1", "bufer", "no place 'bufer'; did you mean 'buffer'?"),
        ("always t1 <= 1", "t1", "write enabled(t1)"),
        ("live a", "a", "is a place"),
        ("live time out", "time", 'goes in quotes: "time out"'),
        ("bound of twin", "twin", "use an id or one of: twin (c), twin (d)"),
        ("a >= 1", "a", "starts with 'always', 'never' or 'reachable'"),
        ("never a > 1 adn b > 1", "adn", "did you mean 'and'?"),
        ("never a > 1.5", "1.5", "a whole number"),
        ("never (a > 1", "(", "never closed"),
        ('never "a > 1', '"', "never closed"),
        ("mutex a, a", "a", "two or more different places"),
        ("send alternates with t1", "t1", "cannot share a transition"),
        ("bounded by many", "many", "a whole number"),
        (f"never a > {'9' * 1001}", "9" * 40, "at most 1,000 digits"),
    ],
)
def test_an_error_points_at_the_word(net, text, word, message):
    with pytest.raises(InputError) as caught:
        parse(net, text)
    cause, shown, marks = caught.value.cause.split("\n")
    assert message in cause
    assert shown[marks.index("^") : len(marks)] == word


def test_nesting_has_a_limit(net):
    def nested(depth):
        return (
            "reachable "
            + "".join(f"not (b > {n} {['and', 'or'][n % 2]} " for n in range(depth))
            + "a > 0"
            + ")" * depth
        )

    assert check(net, nested(MAX_NESTING)).verdict == "holds"
    with pytest.raises(InputError, match=f"nested at most {MAX_NESTING} deep"):
        check(net, nested(MAX_NESTING + 1))
    assert check(net, "reachable " + "not " * 10_000 + "b > 0").verdict == "holds"


@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=7))
def test_any_text_is_a_property_or_an_input_error(net, words):
    try:
        assert parse(net, " ".join(words)).name == " ".join(words)
    except InputError as error:
        assert "^" in error.cause


def test_a_file_has_comments_and_blank_lines(net, tmp_path):
    path = tmp_path / "x.props"
    path.write_bytes('# a note\r\n\r\n  safe  # why\r\nbound of "say \\"hi\\" # \\\\"\r\n'.encode("utf-16"))
    results = check(net, "bounded", files=[path])
    assert [(result.property, result.location) for result in results] == [
        ("bounded", None),
        ("safe", (str(path), 3)),
        ('bound of "say \\"hi\\" # \\\\"', (str(path), 4)),
    ]


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        ("safe\nnever z > 1\n", InputError, "x.props, line 2, column 7: the net has no place 'z'"),
        ("# nothing\n", InputError, "holds no property"),
        ("# petri-tss properties 2\nsafe\n", UnsupportedError, "up to version 1"),
        ("<pnml/>", InputError, "start with <property-set>"),
    ],
)
def test_a_bad_file_is_refused(net, tmp_path, content, error, message):
    (tmp_path / "x.props").write_text(content)
    with pytest.raises(error, match=message):
        check(net, files=tmp_path / "x.props")


def contest_file(tmp_path, *formulas):
    body = "".join(
        f"<property><id>f{n}</id><formula>{text}</formula></property>" for n, text in enumerate(formulas)
    )
    path = tmp_path / "formulas.xml.gz"
    path.write_bytes(
        gzip.compress(f'<property-set xmlns="http://mcc.lip6.fr/">{body}</property-set>'.encode())
    )
    return path


def test_contest_formulas(net, tmp_path):
    count = "<tokens-count><place>b</place><place>not</place></tokens-count>"
    path = contest_file(
        tmp_path,
        f"<all-paths><globally><negation><conjunction><integer-le><integer-constant>1</integer-constant>{count}"
        "</integer-le><true/></conjunction></negation></globally></all-paths>",
        "<exists-path><finally><is-fireable><transition>t3</transition></is-fireable></finally></exists-path>",
        "<place-bound><place>a</place><place>b</place></place-bound>",
        "<place-bound/>",
        "<negation><all-paths><globally><disjunction><false/><integer-le><integer-difference>"
        f"<integer-constant>-1</integer-constant>{count}</integer-difference>"
        "<integer-constant>-2</integer-constant></integer-le></disjunction></globally></all-paths></negation>",
    )
    assert [(r.property, r.formula, r.verdict, r.value) for r in check(net, files=path)] == [
        ("f0", 'always not (1 <= b + "not" and true)', "fails", None),
        ("f1", "reachable enabled(t3)", "fails", None),
        ("f2", "bound of a + b", "holds", 1),
        ("f3", "bound of 0", "holds", 0),
        ("f4", 'reachable not (false or (-1) - (b + "not") <= -2)', "holds", None),
    ]


def test_contest_formulas_of_ctl_are_refused(tmp_path):
    with pytest.raises(UnsupportedError, match="property f0: <exists-path> cannot stand here"):
        read_statements([contest_file(tmp_path, "<exists-path><next><true/></next></exists-path>")])
    deep = "<negation>" * 150 + "<true/>" + "</negation>" * 150
    with pytest.raises(InputError, match=r"nested|deep"):
        read_statements([contest_file(tmp_path, f"<exists-path><finally>{deep}</finally></exists-path>")])
