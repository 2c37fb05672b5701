import csv
import io
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

from petri_tss.errors import InputError
from petri_tss.formats.loading import load, loads
from petri_tss.formats.saving import dumps, save
from tests.formats.support import SAMPLES, nets, outline, with_warnings


@settings(max_examples=120)
@given(nets())
def test_round_trip_through_pnml(net):
    text, warnings = with_warnings(dumps, net)
    assert loads(text.encode()) == net
    assert len(warnings) == any([net.reads, net.inhibitors, net.resets, net.capacities, net.final_markings])
    ids = [element.get("id") for element in ElementTree.fromstring(text).iter() if "id" in element.attrib]
    assert len(set(ids)) == len(ids)
    assert all(re.fullmatch(r"[^\W\d][\w.-]*", id) for id in ids)


@settings(max_examples=120)
@given(nets(without=("reset", "capacities", "positions", "final markings")))
def test_round_trip_through_tina(net):
    text, warnings = with_warnings(dumps, net, "net")
    again = loads(text.encode())
    names = "".join(
        [*net.places, *net.transitions, *net.place_labels.values(), *net.transition_labels.values()]
    )
    if re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f]", names):
        assert "in names" in warnings[0] and again.incidence == net.incidence
    else:
        assert (again, warnings) == (net, [])


@settings(max_examples=40)
@given(nets())
def test_round_trip_through_the_matrices(net):
    matrix = [
        [
            dict(given).get(p, 0) - dict(taken).get(p, 0)
            for taken, given in zip(net.inputs, net.outputs, strict=True)
        ]
        for p in range(len(net.places))
    ]
    header, *rows = with_warnings(dumps, net, "4ti2")[0].splitlines()
    assert header == f"{len(net.places)} {len(net.transitions)}"
    assert [list(map(int, row.split())) for row in rows] == matrix
    _, *rows = csv.reader(io.StringIO(with_warnings(dumps, net, "csv")[0], newline=""))
    assert [list(map(int, row[1:])) for row in rows] == matrix


def test_a_transposed_matrix_with_names_that_stay_text():
    text, warnings = with_warnings(dumps, loads("tr {=t} a*2 -> {b,c}"), "csv", transpose=True)
    assert (text.splitlines(), warnings) == (['transition,a,"b,c"', "'=t,-2,1"], [])


@pytest.mark.parametrize(
    ("sample", "format", "lost"),
    [
        ("pipe_5.xml", "net", "cannot hold capacities; they are left out, so the net may behave differently"),
        ("yasper_arcs.pnml", "net", "cannot hold reset arcs"),
        ("standard.pnml", "csv", "cannot hold the marking, self-loops"),
        ("greatspn.pnml", "4ti2", "cannot hold names, inhibitor arcs"),
    ],
)
def test_losses_are_warned_of(sample, format, lost):
    _, [warning] = with_warnings(dumps, load(SAMPLES / sample), format)
    assert lost in warning


def test_save_goes_by_the_ending(tmp_path):
    net = loads("pl a (1) tr t a ->")
    save(net, tmp_path / "x.net.gz")
    assert (tmp_path / "x.net.gz").read_bytes()[:2] == b"\x1f\x8b"
    assert outline(load(tmp_path / "x.net.gz")) == "a=1 | t: a >"
    with pytest.raises(InputError, match="not 'lola'"):
        save(net, tmp_path / "x.lola")
    with pytest.raises(InputError, match="only a matrix"):
        save(net, tmp_path / "x.pnml", transpose=True)
    assert [path.name for path in tmp_path.iterdir()] == ["x.net.gz"]
