import gzip
import json
import os
import shutil
import signal
import subprocess
import sys
from functools import partial
from html.parser import HTMLParser
from urllib.parse import unquote
from xml.etree import ElementTree

import psutil
import pytest

from petri_tss.batch import running
from petri_tss.batch.pools import local_pool
from petri_tss.batch.running import run_batch
from petri_tss.batch.worker import Call
from petri_tss.checker.verifying import verify
from petri_tss.errors import InputError
from petri_tss.formats.loading import load
from petri_tss.invariants.compute import find_invariants
from petri_tss.report.data.invariants import invariants_data
from tests.batch import faults
from tests.batch.faults import has_ended, wait_until

SWITCH = "pl on (1)\ntr down on -> off\ntr up off -> on\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(running, "analyse", faults.quick_analysis)


def statuses(result):
    return {outcome.file: outcome.status for outcome in result}


def computed(result):
    return [outcome.file for outcome in result if not outcome.reused]


class Links(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.targets, self.tags = [], set()
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.targets += [unquote(value) for name, value in attributes if name == "href"]


def test_a_mixed_folder(folder, nets):
    for name in ("deep", ".hidden", "venv"):
        (folder / name).mkdir()
    (folder / "venv/pyvenv.cfg").touch()
    (folder / "deep/p3.pnml.gz").write_bytes(gzip.compress((nets / "protocol3.pnml").read_bytes()))
    (folder / "deep/p3.props").write_text("# the gate\nlive\nsafe\n")
    odd = "<img src=x> #1 é.net"
    for name in (odd, "typo.net", ".hidden/skipped.net", "venv/skipped.net"):
        (folder / name).write_text(SWITCH)
    (folder / "typo.props").write_text("safe\nlvie\n")
    (folder / "torn.pnml").write_text("<pnml><net>")
    (folder / "gone.pnml").symlink_to("nowhere")
    (folder / "notes.txt").write_text("not a net")
    out = folder / "out"

    result = run_batch(folder, out, properties="deadlock-free", workers=2)

    errors = dict.fromkeys(("gone.pnml", "torn.pnml", "typo.net"), "error")
    assert statuses(result) == {odd: "ok", "deep/p3.pnml.gz": "fails", **errors}
    assert result["typo.net"].message.startswith("typo.props, line 2")
    saved = out / result["deep/p3.pnml.gz"].json
    record, net = json.loads(saved.read_text()), load(nets / "protocol3.pnml")
    assert invariants_data(find_invariants(net)).items() <= record.items()
    assert [(r["property"], r["verdict"], r.get("location")) for r in record["results"]] == [
        ("deadlock-free", "holds", None),
        ("live", "holds", {"file": "deep/p3.props", "line": 2}),
        ("safe", "fails", {"file": "deep/p3.props", "line": 3}),
    ]
    assert verify(net, saved).verified
    junit = ElementTree.parse(out / "junit.xml").getroot()
    assert [junit.get(key) for key in ("tests", "failures", "errors")] == ["9", "1", "3"]
    assert "trace: t2" in junit.find(".//failure").text
    index = Links((out / "index.html").read_text(encoding="utf-8"))
    assert "img" not in index.tags
    assert {out / target for target in index.targets} == set((out / "results").rglob("*.*"))


def test_only_what_changed_is_computed_again(folder, tmp_path, quick):
    for name in "abcde":
        (folder / f"{name}.net").write_text(SWITCH)
    out = tmp_path / "out"
    assert len(computed(run_batch(folder, out, workers=1))) == 5
    (folder / "a.net").touch()
    assert computed(run_batch(folder, out, timeout=600)) == []
    (folder / "b.net").write_text(SWITCH + "tr leak on ->\n")
    (folder / "c.props").write_text("safe\n")
    (out / "results/d.net.html").unlink()
    (out / "results/e.net.json").write_text('{"batch": []}')
    assert computed(run_batch(folder, out, workers=1)) == ["b.net", "c.net", "d.net", "e.net"]
    assert len(computed(run_batch(folder, out, workers=1, force=True))) == 5
    assert len(computed(run_batch(folder, out, workers=1, properties=["safe"]))) == 5


def test_a_net_that_ran_out_of_time_is_tried_again_only_with_more(folder, tmp_path, quick):
    (folder / "a.net").write_text(SWITCH)
    assert run_batch(folder, tmp_path / "out", timeout=1e-9).status == "unknown"
    assert computed(run_batch(folder, tmp_path / "out", timeout=1e-9)) == []
    assert run_batch(folder, tmp_path / "out").status == "ok"


def test_nets_that_kill_their_worker_are_recorded_and_tried_again(folder, tmp_path, quick):
    for name in ("a", "bug", "crash", "z"):
        (folder / f"{name}.net").write_text(SWITCH)
    result = run_batch(folder, tmp_path / "out", workers=1)
    assert statuses(result) == {"a.net": "ok", "bug.net": "crashed", "crash.net": "crashed", "z.net": "ok"}
    assert "signal 9" in result["crash.net"].message
    assert computed(run_batch(folder, tmp_path / "out", workers=1)) == ["bug.net", "crash.net"]


def test_a_worker_that_ignores_the_timeout_is_stopped(folder, tmp_path, monkeypatch, quick):
    (folder / "hang.net").write_text(SWITCH)
    monkeypatch.setattr(running, "_SECONDS_OF_GRACE", 0)
    (outcome,) = run_batch(folder, tmp_path / "out", timeout=0.5)
    assert outcome.status == "unknown"
    assert "time limit" in outcome.message


def test_a_call_survives_one_death_of_its_worker(tmp_path):
    with local_pool(1) as pool:
        assert pool.submit(Call(faults.die_once, tmp_path / "died")).result() == "second try"


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_leaves_no_process_and_resumes(folder, tmp_path, nets, stop, quick):
    for number in range(10):
        shutil.copy(nets / "philosophers.pnml", folder / f"{number}.pnml")
    out = tmp_path / "out"
    command = [sys.executable, "-m", "petri_tss", "batch", folder, "-o", out, "--workers", "1"]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background job ignores it
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=listen) as run:
        wait_until(lambda: list(out.glob("results/*.json")))
        family = [psutil.Process(run.pid), *psutil.Process(run.pid).children()]
        assert not [socket for process in family for socket in process.net_connections()]
        run.send_signal(stop)
        assert b"Traceback" not in run.stderr.read()
    wait_until(lambda: all(has_ended(process.pid) for process in family))
    done = sorted(path.stem for path in out.glob("results/*.json"))
    assert len(done) < 10
    (out / "results/.petri-tss-0123.tmp").write_text("half")

    result = run_batch(folder, out, workers=1)

    assert [outcome.file for outcome in result if outcome.reused] == done
    assert result.status == "ok"
    assert len(os.listdir(out / "results")) == 20


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"folder": "missing"}, "no such folder"),
        ({"folder": "in/a.net"}, "not a folder"),
        ({"folder": "results", "output": "."}, "among the nets"),
        ({"folder": "results"}, "no net file"),
        ({"output": "in/a.net"}, "cannot write"),
        ({"workers": 0}, "1 or more"),
        ({"timeout": -1}, "0 or more"),
        ({"files": "missing.props"}, "no such file"),
        ({"scheduler": ""}, "takes an address"),
        ({"scheduler": "", "workers": 2}, "does not go with"),
    ],
)
def test_bad_arguments(folder, tmp_path, monkeypatch, arguments, complaint):
    (folder / "a.net").write_text(SWITCH)
    (tmp_path / "results").mkdir()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=complaint):
        run_batch(**{"folder": "in", "output": "out"} | arguments)
