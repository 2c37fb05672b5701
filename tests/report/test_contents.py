"""What a report says of each kind of net."""

import json
import random
import re
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from petri_tss import Report, build_report, find_invariants, from_matrix, load_example, loads
from tests.report.samples import forks, protocol_report

DOCUMENTS = ("html", "markdown", "latex")


def lines(report):
    return set(report.render("markdown").splitlines())


@pytest.mark.parametrize(
    ("name", "title"),
    [
        *(
            (name, "orders")
            for name in ("noID", "net1", "Net-One", "my petri net", "", "n-6F1-A20B-0", "do1")
        ),
        *((name, name) for name in ("FMS", "Network of queues", "Model T", "protocol3", "net 2 of Anna")),
    ],
)
def test_a_default_name_gives_way_to_the_files(name, title):
    net = replace(forks(2), name=name, file="some/folder/orders.pnml.gz")
    assert Report(net).render("markdown").splitlines()[0] == f"# {title}"


def test_a_bound_is_a_value_and_no_pass():
    assert "| bound of A + B | = 1 | state equation |" in lines(protocol_report())


def test_a_path_is_taken_for_a_net(nets):
    assert build_report(nets / "mutex.pnml").invariants.p.count == 3


@pytest.mark.parametrize("seed", range(3))
def test_permuted_labels_give_the_report_of_the_net_as_drawn(seed):
    """The same drawing must read the same, whether its ids are the drawn names or those of other nodes."""
    drawn = protocol_report()
    net, chance = drawn.net, random.Random(seed)
    places, transitions = (tuple(chance.sample(ids, len(ids))) for ids in (net.places, net.transitions))
    renamed = replace(
        net,
        places=places,
        transitions=transitions,
        place_labels=dict(enumerate(net.places)),
        transition_labels=dict(enumerate(net.transitions)),
    )
    asked = ["never C >= 2", "t10 inevitably followed by t11"]
    plain, permuted = (build_report(each, asked, names="label") for each in (net, renamed))
    for format in (*DOCUMENTS, "svg", "dot"):
        shown = re.sub(r", with the id \w+", "", permuted.render(format))
        assert shown == plain.render(format), format
    assert permuted.render("svg", figure="cover") == plain.render("svg", figure="cover")


def test_the_factored_form_has_the_drawn_names():
    net = forks(8)
    net = replace(net, place_labels={index: id.upper() for index, id in enumerate(net.places)})
    assert "(A0 | B0) + (A1 | B1)" in Report(net, find_invariants(net, limit=2)).render("markdown")


def test_participation_is_shown():
    report = build_report(load_example("protocol3"))
    modes = [set(invariant.weights) for invariant in report.invariants.t]
    for node in report.net.transitions:
        uses = sum(node in mode for mode in modes)
        assert f"| {node} | {uses} | {uses / 9:.1%} |" in lines(report)
    ring = build_report(loads("tr t a -> b c\ntr u b c -> a\n"))
    assert all("In every P-invariant: a." in ring.render(format) for format in DOCUMENTS)


def test_a_knock_out_is_not_passed_off_as_the_whole_set():
    net = load_example("protocol3")
    text = Report(net, find_invariants(net, kind="t", without="t2")).render("markdown")
    assert re.search("Only a selection is shown.* without t2", text.partition("##")[0])


def test_a_network_is_told_in_its_own_words_and_units():
    half = Fraction(1, 2)
    net = from_matrix(
        [[1, -half, 0], [0, 1, -Fraction(1, 3)]], [False, True, False], places="AB", transitions="uvw"
    )
    report = build_report(net)
    assert {
        "2 species, 3 reactions (1 reversible), 4 arcs.",
        "- **Flux modes: 1.** No reaction is blocked.",
        "| \\#1 | u + 2\\*v + 6\\*w | 3 |",
    } <= lines(report)
    assert re.search(r"\| A \| 1 \| \\?-0\.5 \|  \|\n\| B \|  \| 1 \| \\?-1/3 \|", report.render("markdown"))
    picture = ElementTree.fromstring(report.render("svg"))
    assert ["".join(text.itertext()) for text in picture.findall(".//*[@class='weight']")] == ["0.5", "1/3"]
    assert len(picture.findall(".//*[@class='tail']")) == 2
    assert report.render("dot").count("dir=both") == 2
    assert not re.search("(?i)token|place|transition", report.render("markdown"))


def test_a_matrix_says_how_it_was_read_and_shows_no_marking():
    net = replace(loads("p,on,off\nlit,1,-1\ndark,-1,1\n"), marking=(7, 0))
    report = Report(net, find_invariants(net), bounds=(7, 7))
    for format in DOCUMENTS:
        text = report.render(format)
        assert "Read as an incidence matrix with 2 rows for places" in text
        assert not re.search(r"\bTokens|\d tokens|Upper bound|= 7|>7<", text)
    assert json.loads(re.search(r'id="report-data">(.*?)</script>', report.render())[1])["marking"] == {}
    assert '"7"' not in report.render("dot")


def test_a_coloured_nets_invariants_are_grouped_by_form():
    report = build_report(load_example("two-phase-commit"))
    counts = re.findall(r"^\| (\d+) like \|", report.render("markdown"), re.MULTILINE)
    assert len(counts) < sum(map(int, counts)) == sum(side.count for side in report.invariants.sides)
    assert report.render("latex").count(" like & ") == len(counts)
