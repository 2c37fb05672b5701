"""Nets in which one node's id is another's drawn name."""

import json
import random
import warnings
from dataclasses import replace
from pathlib import Path

import pytest

from petri_tss.checker.checking import check
from petri_tss.checker.verifying import verify
from petri_tss.cli.app import run
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.report.text.verdicts import verdicts_text
from tests.checker.oracle import random_net, state_graph, truths

CASES = Path(__file__).with_name("cases")
WOPED = CASES / "renamed-woped.pnml"


def test_readings_that_disagree_are_an_error_that_names_both_nodes(capfd):
    assert run(["check", str(WOPED), "-p", "mutex p2, p4"]) == 2
    message = capfd.readouterr().err
    assert "by id it holds, and by label it fails" in message
    assert "the id of the place drawn as 'p3', and the label of the place with the id 'p3'" in message
    assert run(["check", str(WOPED), "-p", "mutex p2, p4", "--names", "label"]) == 1
    assert "p2 = 1 and p4 = 1.\n         trace: t1\n" in capfd.readouterr().out
    assert run(["check", str(WOPED), "-p", "mutex p2, p4", "--names", "id"]) == 0
    assert "read by id" in capfd.readouterr().out
    assert run(["check", str(WOPED), "-p", "safe", "--names", "drawn"]) == 2


def test_readings_that_agree_warn_and_verify():
    with pytest.warns(PetriTssWarning, match="by either reading it holds"):
        verdicts = check(WOPED, ["mutex start, p4", "mutex start, end"])
    assert [(result.verdict, result.names) for result in verdicts] == [("holds", "label"), ("holds", None)]
    assert verify(WOPED, verdicts)


def test_a_reading_that_is_no_property_disagrees():
    net = replace(random_net(0), place_labels={0: "p1", 1: "x"})
    with pytest.raises(InputError, match="by id it is no property"):
        check(net, "mutex p1, x")


def test_contest_formulas_go_by_id(tmp_path):
    bound = "<place-bound><place>p2</place><place>p4</place></place-bound>"
    path = tmp_path / "bound.xml"
    path.write_text(f"<property-set><property><id>b</id><formula>{bound}</formula></property></property-set>")
    assert [check(WOPED, files=path, names=names)[0].value for names in (None, "label")] == [1, 1]


def test_the_text_has_drawn_names_and_json_has_ids(capfd):
    command = ["check", str(CASES / "renamed-transitions.pnml"), "-p", "deadlock-free"]
    assert run(command) == 1
    assert "trace: t2\n" in capfd.readouterr().out
    run([*command, "--format", "json"])
    assert json.loads(capfd.readouterr().out)["results"][0]["trace"] == ["t1"]


@pytest.mark.parametrize(
    "seed", [seed for seed in range(24) if state_graph(net := random_net(seed), net.marking)]
)
def test_permuted_labels_change_nothing_that_a_person_reads(seed):
    """The output is that of a twin whose ids are the drawn names, and so has no other names to mix up."""
    plain, dice = random_net(seed), random.Random(seed)
    places, transitions = (tuple(dice.sample(ids, len(ids))) for ids in (plain.places, plain.transitions))
    net = replace(plain, place_labels=dict(enumerate(places)), transition_labels=dict(enumerate(transitions)))
    twin = replace(plain, places=places, transitions=transitions)
    truth = truths(twin, seed)
    texts = [*truth, "conservative", "consistent"]
    expected, by_label = check(twin, texts), check(net, texts, names="label")
    assert verdicts_text([by_label]) == verdicts_text([expected])
    assert verify(net, by_label)

    by_id = check(net, [*truths(plain, seed), *texts[-2:]], names="id")
    assert [each.reason.partition(" The property was read")[0] for each in by_id] == [
        each.reason for each in expected
    ]

    for text in [each.property for each in by_label if each.names][seed % 3 :: 3]:
        other = outcome(net, text, names="id")
        assert outcome(net, text) == (truth[text] if other == truth[text] else "refused")


def outcome(net, text, **options):
    try:
        with warnings.catch_warnings(action="ignore"):
            (result,) = check(net, text, **options)
    except InputError:
        return "refused"
    return bool(result) if result.value is None else result.value
