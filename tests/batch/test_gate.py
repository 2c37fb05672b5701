"""A batch passes only on what it has checked, and loses no file."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from petri_tss import InputError, run_batch
from petri_tss.batch import code, jobs, running
from tests.batch import faults

FOLDERS = Path(__file__).parent / "folders"
SWITCH = "pl on (1)\ntr down on -> off\ntr up off -> on\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "analyse", faults.quick_analysis)
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.net").write_text(SWITCH)
    return tmp_path / "in"


def test_a_property_file_with_no_net_is_an_error(cli, tmp_path):
    done = cli("batch", FOLDERS / "orphan", "-o", "out")
    assert done.returncode == 2
    assert "protocol3_deadlock.props: no net lies beside" in done.stdout
    assert "the nearest net is protocol3-deadlock.pnml" in done.stdout
    assert ElementTree.parse(tmp_path / "out/junit.xml").getroot().get("errors") == "1"


def test_property_files_that_no_net_would_take(folder, tmp_path):
    orphans = ["a.net.props", "a.props.txt", "b.PROPS"]
    for name in (*orphans, "a.props", "common.props"):
        (folder / name).write_text("safe\n")
    result = run_batch(folder, tmp_path / "out", files=folder / "common.props")
    assert [outcome.file for outcome in result if not outcome] == orphans
    assert result["a.net"] and not result


def test_every_ending_is_searched(cli):
    done = cli("batch", FOLDERS / "endings", "-p", "deadlock-free", "-o", "out")
    assert done.returncode == 1
    assert "2 nets: 1 ok, 1 fails" in done.stdout


def test_the_summary_names_what_was_passed_over(cli, folder):
    (folder / "notes.txt").write_text("no net")
    for _ in range(2):  # the first run's own files do not count
        assert "1 other file passed over: notes.txt\n" in cli("batch", folder, "-o", folder).stdout


def test_properties_only(folder, tmp_path):
    with pytest.raises(InputError, match="nothing to check"):
        run_batch(folder, tmp_path / "out", properties_only=True)
    (folder / "a.props").write_text("safe\n")
    (folder / "b.net").write_text(SWITCH)
    result = run_batch(folder, tmp_path / "out", properties_only=True, workers=1)
    assert result and result["a.net"].counts == {"p": None, "t": None}
    assert result["b.net"].warnings == ("it has no properties, so it was only read",)
    assert run_batch(folder, tmp_path / "out", workers=1)["a.net"].counts == {"p": 1, "t": 1}


def test_other_code_under_the_same_version_computes_again(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(code, "_PACKAGE", tmp_path / "package")
    monkeypatch.setattr(jobs, "code_version", code.code_version.__wrapped__)
    (tmp_path / "package").mkdir()
    reused = []
    for source in ("one", "one", "two"):
        (tmp_path / "package/kernel.cpp").write_text(source)
        reused.append(run_batch(folder, tmp_path / "out")["a.net"].reused)
    assert reused == [False, True, False]


@pytest.mark.parametrize("link", ["junit.xml", "results/a.net.html"])
def test_no_input_is_replaced(folder, tmp_path, link):
    (tmp_path / "out/results").mkdir(parents=True)
    (tmp_path / "out" / link).symlink_to(folder / "a.net")
    with pytest.raises(InputError, match="would replace it"):
        run_batch(folder, tmp_path / "out")
    assert (folder / "a.net").read_text() == SWITCH


def test_people_read_drawn_names_and_programs_ids(cli, tmp_path):
    shutil.copy(FOLDERS / "renamed-transitions.pnml", tmp_path / "net.pnml")
    shown = [cli("batch", ".", "-p", "deadlock-free", "-o", "out").stdout]
    shown += [(tmp_path / "out" / name).read_text() for name in ("junit.xml", "index.html")]
    shown.append(cli("check", "net.pnml", "-p", "deadlock-free", "--format", "junit").stdout)
    assert all("trace: t2" in text for text in shown)
    assert json.loads((tmp_path / "out/summary.json").read_text())["nets"][0]["results"][0]["trace"] == ["t1"]


def test_junit_has_only_what_the_xunit_schema_allows(folder, tmp_path):
    counts = {"name", "tests", "failures", "errors"}
    run_batch(folder, tmp_path / "out", timeout=1e-9)
    root = ElementTree.parse(tmp_path / "out/junit.xml").getroot()
    assert [(element.tag, set(element.attrib)) for element in root.iter()] == [
        ("testsuites", counts),
        ("testsuite", counts | {"skipped"}),
        ("testcase", {"name", "classname"}),
        ("skipped", {"message"}),
    ]
