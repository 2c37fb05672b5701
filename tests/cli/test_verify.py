import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from petri_tss import save as save_net
from petri_tss.cli.app import run
from tests.net.sketches import sketch
from tests.verifier.support import saved_for

EDITED = Path(__file__).parent.parent / "verifier" / "edited"


@pytest.fixture
def verify(nets, tmp_path, monkeypatch, capfd):
    """Verifies beside the bundled nets, and gives the status and the output."""
    shutil.copytree(nets, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (run(["verify", *map(str, arguments)]), capfd.readouterr().out)


def save(*arguments, edit=None):
    run(["check", *arguments, "-o", "saved.json"])
    if edit:
        data = json.loads(Path("saved.json").read_text())
        edit(data)
        Path("saved.json").write_text(json.dumps(data))
    return "saved.json"


@pytest.mark.parametrize(
    ("name", "status", "shown"),
    [
        (
            "false-result-added",
            1,
            "the result 'safe' for ./protocol3.pnml is for no net that the file describes",
        ),
        ("failure-overwritten", 0, "a copy of an earlier one, and may have replaced another"),
        ("empty", 3, "0 results. Nothing was confirmed."),
        ("formula-alias", 0, "verified  never C > 1.: holds, checked as: live\n"),
    ],
)
def test_edited_results_of_the_first_release(verify, name, status, shown):
    ended, output = verify("protocol3.pnml", EDITED / f"{name}.json")
    assert ended == status
    assert shown in output
    assert ("3 verified" in output) == (name == "formula-alias")


def test_each_result_of_a_file_with_several_nets_is_accounted_for(verify):
    saved = save("mutex.pnml", "protocol3.pnml", "-p", "live", "-p", "safe")
    assert verify("protocol3.pnml", saved) == (
        0,
        "verified  live: holds\nverified  safe: fails\n\n"
        "Not checked: 2 results for other nets (mutex.pnml).\n2 results: 2 verified.\n",
    )
    assert json.loads(verify("mutex.pnml", saved, "--format", "json")[1])["other_nets"] == {
        "protocol3.pnml": 2
    }
    assert verify("parity.pnml", saved)[0] == 1


def drop_with_its_count(data):
    data["results"].pop()
    data["nets"][1]["results"] -= 1


def drop_a_net(data):
    del data["results"][2:], data["nets"][1]


def overwrite(data):
    data["results"][1] = data["results"][0] | {"location": {"file": "x.props", "line": 2}}


def swap_owners(data):
    data["results"][0]["net"], data["results"][2]["net"] = "protocol3.pnml", "mutex.pnml"


def flip_a_verdict_of_the_other_net(data):
    data["results"][3]["verdict"] = "holds"


def describe_another_net_under_the_same_path(data):
    del data["seal"]
    data["nets"][1]["source"] = data["results"][2]["net"] = data["results"][3]["net"] = "./mutex.pnml"


@pytest.mark.parametrize(
    "edit",
    [
        drop_with_its_count,
        drop_a_net,
        overwrite,
        swap_owners,
        flip_a_verdict_of_the_other_net,
        describe_another_net_under_the_same_path,
    ],
)
def test_an_edit_to_the_list_is_noticed(verify, edit):
    status, output = verify(
        "mutex.pnml", save("mutex.pnml", "protocol3.pnml", "-p", "live", "-p", "safe", edit=edit)
    )
    assert (status, output.startswith("rejected  the file as a whole")) == (1, True)


def test_a_property_may_be_asked_twice(verify):
    assert verify("mutex.pnml", save("mutex.pnml", "./mutex.pnml", "-p", "safe", "-p", "safe"))[0] == 0


def test_a_key_that_is_there_twice_is_bad_input(verify):
    saved = Path(save("protocol3.pnml", "-p", "safe"))
    saved.write_text(saved.read_text().replace('"verdict"', '"verdict": "holds", "verdict"'))
    assert verify("protocol3.pnml", saved)[0] == 2


def test_unknown_verdicts_alone_confirm_nothing(verify):
    status, output = verify("mutex.pnml", save("mutex.pnml", "-p", "live", "--timeout", "1e-9"))
    assert (status, output.endswith("1 skipped. Nothing was confirmed.\n")) == (3, True)


def test_a_wrong_trace_is_rejected(verify):
    saved = save(
        "protocol3-deadlock.pnml",
        "-p",
        "deadlock-free",
        edit=lambda data: data["results"][0].update(trace=["t10"]),
    )
    status, output = verify("protocol3-deadlock.pnml", saved, "--format", "json")
    [finding] = json.loads(output)["findings"]
    assert (status, finding["status"], finding["note"]) == (
        1,
        "rejected",
        "the trace does not end where it should",
    )


def test_a_word_that_reads_both_ways_is_read_as_the_result_says(verify):
    net = replace(sketch("a > b", a=1), place_labels={0: "b", 1: "a"})
    save_net(net, "swapped.pnml")
    status, output = verify("swapped.pnml", save("swapped.pnml", "-p", "always a == 1", "--names", "label"))
    assert (status, json.loads(Path("saved.json").read_text())["results"][0]["trace"]) == (0, [])
    assert "read by label: 'a' is the id of the place drawn as 'b'" in output

    # An earlier release saved no reading, and went by id.
    older = saved_for(
        net, "always a == 1", {"verdict": "fails", "trace": ["t0"], "evidence": {"kind": "trace"}}
    )
    Path("older.json").write_text(json.dumps(older))
    status, output = verify("swapped.pnml", "older.json")
    assert (status, "read by id: 'a' is the id" in output) == (0, True)
