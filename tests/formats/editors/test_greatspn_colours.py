"""GreatSPN's coloured expressions, each put into one small net over the colours boss, w1 and w2."""

import re
from html import escape
from pathlib import Path

import pytest

from petri_tss.errors import InputError
from petri_tss.formats.loading import loads
from tests.formats.support import with_warnings

NET = (Path(__file__).parent / "samples" / "greatspn_colours.PNPRO").read_text(encoding="utf-8")
GUARD, INPUT = "x in Staff", "&lt;x>"


def changed(old, new):
    return with_warnings(loads, NET.replace(f'"{old}"', f'"{escape(new)}"'))[0]


@pytest.mark.parametrize(
    ("inscription", "taken"),
    [
        ("<x-->", [1, 0, 0]),
        ("<x++ ++>", [1, 0, 0]),
        ("<C>", [1, 1, 1]),
        ("<Staff>", [0, 1, 1]),
        ("<All - x>", [1, 0, 1]),
        ("<x + Staff>", [0, 1, 1]),
        ("<x> + <Staff>", [0, 2, 1]),
        ("(N + 1)<x> + 2*N <boss>", [4, 3, 0]),
        ("<boss> - <x> + <Staff>", [1, 0, 1]),
        ("2<All> - (<Staff> - <x>)", [2, 2, 1]),
        ("2[x == w1]<boss> + [x != w1]<w2>", [2, 0, 0]),
        ("M - <x>", [3, 0, 1]),
    ],
)
def test_what_an_arc_takes_when_x_is_w1(inscription, taken):
    net = changed(INPUT, inscription)
    weights = dict(net.inputs[net.transitions.index("t(x=w1)")])
    assert [weights.get(place, 0) for place in range(3)] == taken


@pytest.mark.parametrize(
    ("guard", "colours"),
    [
        ("True", "boss w1 w2"),
        ("False", ""),
        ("x !in Staff", "boss"),
        ("w1 < x", "w2"),
        ("x++ == boss", "w2"),
        ("x in Head || x in Staff && x != w1", "boss w2"),
        ("!(x in Head || x >= w2) && x in All", "w1"),
    ],
)
def test_the_bindings_of_a_guard(guard, colours):
    assert changed(GUARD, guard).transitions == tuple(f"t(x={colour})" for colour in colours.split())


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        (INPUT, "#a", 13, "a marking-dependent term (#) is not supported"),
        (INPUT, "<All>[@ != x]", 13, "a filter (@) is not supported"),
        (INPUT, "<Subclass[x]>", 13, "the function Subclass[...] is not supported"),
        (INPUT, "<x, yes>", 13, "expected '>', but found ','"),
        (INPUT, "<yes>", 13, "expected a colour or a variable of the class 'C'"),
        (INPUT, "1", 13, "expected '<', but found the end"),
        (INPUT, "(" * 500 + "<x>" + ")" * 500, 13, "deeper than the limit"),
        (GUARD, "CN[x] > 0", 11, "the function CN[...] is not supported"),
        (GUARD, "!" * 500 + "True", 11, "deeper than the limit"),
        ("&lt;x++, yes>", "<x, no++>", 14, "++ in a class that is not circular"),
        ("&lt;All> + N&lt;boss>", "M + M", 8, "deeper than the limit"),
        ("enum {no, yes}", "b{1..99999999999999}", 4, "larger than --max-memory allows"),
        ("enum {no, yes}", "{no} + {no}", 4, "names of their own"),
        ("C * B", "C * D", 9, "no colour class 'D'"),
    ],
    ids=range(14),
)
def test_what_does_not_fit_is_named_with_its_line(old, new, line, message):
    with pytest.raises(InputError, match=f"line {line}: .*{re.escape(message)}"):
        changed(old, new)


def test_the_drawing_stays_folded():
    net = with_warnings(loads, NET)[0]
    assert net.unfolded and net.folding.net.place_positions == {0: (20, 20), 1: (180, 20), 2: (100, 100)}
