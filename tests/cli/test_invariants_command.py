import csv
import gzip
import io
import json
import os
import random
import signal
import subprocess
import sys

import pytest

from petri_tss.examples import load_example
from petri_tss.invariants.compute import find_invariants
from petri_tss.report.data.invariants import invariants_data


def write_net(path, places, arcs):
    transitions = sorted({end for arc in arcs for end in arc} - set(places))
    nodes = [f'<place id="{p}"/>' for p in places] + [f'<transition id="{t}"/>' for t in transitions]
    links = [f'<arc id="arc{n}" source="{a}" target="{b}"/>' for n, (a, b) in enumerate(arcs)]
    net = '<net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="page">'
    path.write_text(f"<pnml>{net}{''.join(nodes + links)}</page></net></pnml>", encoding="utf-8")
    return path


@pytest.fixture
def hopeless(tmp_path):
    """A dense state machine: its T-invariants are the cycles of a large graph."""
    dice, places = random.Random(0), [f"p{n}" for n in range(60)]
    moves = [(a, f"t{a}{b}", b) for a in places for b in dice.sample(places, 12) if a != b]
    return write_net(
        tmp_path / "hopeless.pnml", places, [arc for a, t, b in moves for arc in ((a, t), (t, b))]
    )


def test_text(cli, nets):
    done = cli("invariants", nets / "protocol3.pnml")
    assert (done.returncode, done.stderr) == (0, "")
    for expected in (
        "A + B = 1",
        "t2 + t4 + 2*t6 + t10 + t11",
        "(3 of 7 places): C, D, E",
        "need not be firable",
    ):
        assert expected in done.stdout


def test_a_sample_is_a_screenful_unless_a_limit_is_given(cli, tmp_path):
    net = write_net(tmp_path / "many.pnml", [f"p{n}_{'x' * 200}" for n in range(60)], [])
    brief, asked = (cli("invariants", net, *limit).stdout for limit in ((), ("--limit", "50")))
    assert (brief.count(" = 0"), asked.count(" = 0")) == (10, 50)
    assert "... and 50 more" in brief


def test_json_is_the_data_of_the_api(cli, nets):
    packed = gzip.compress((nets / "protocol3.pnml").read_bytes())
    data = json.loads(cli("invariants", "-", "--format", "json", input=packed, encoding=None).stdout)
    assert data == invariants_data(find_invariants(load_example("protocol3")))
    assert data["p"]["invariants"][0] == {"weights": {"A": 1, "B": 1}, "tokens": 1}
    assert data["t"]["invariants"][0] == {"weights": {"t2": 1, "t5": 1}}


def test_the_ending_of_the_output_file_picks_the_format(cli, nets, tmp_path):
    done = cli("invariants", nets / "protocol3.pnml", "--kind", "t", "--limit", "1", "-o", "out.csv")
    assert (done.returncode, done.stdout) == (0, "")
    assert "listed 1 of the 9 T-invariants" in done.stderr
    assert (tmp_path / "out.csv").read_text() == "invariant,node,weight,tokens\nT1,t2,1,\nT1,t5,1,\n"


def test_names_stay_text(cli, tmp_path):
    names = ["=1+1", "a&#x9b;2J", "\u0436"]
    net = write_net(tmp_path / "odd.pnml", names, [])
    rows = list(csv.reader(io.StringIO(cli("invariants", net, "--format", "csv").stdout)))
    assert rows[1][1] == "'=1+1"
    text = cli("invariants", net, env=os.environ | {"PYTHONIOENCODING": "ascii"}).stdout
    assert '"=1+1" = 0' in text
    assert '"a\\x9b2J" = 0' in text
    assert "\\u0436 = 0" in text


@pytest.mark.parametrize(
    "options",
    [
        ["--limit", "many"],
        ["--format", "jsno"],
        ["--timeout", "-1"],
        ["--timeout", "nan"],
        ["--threads", "0"],
        ["--max-memory", "lots"],
        ["--over", "H"],
        ["--containing", "Z"],
        ["-o", "no/such/folder.json"],
    ],
)
def test_bad_options_get_one_message(cli, nets, options):
    done = cli("invariants", nets / "protocol3.pnml", *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: ")
    assert done.stderr.count("\n") == 1


def test_a_partial_answer_exits_3(cli, hopeless):
    done = cli("invariants", hopeless, "--kind", "t", "--timeout", "2", "--format", "json")
    side = json.loads(done.stdout)["t"]
    assert (done.returncode, side["status"], side["count"], side["stopped_by"]) == (
        3,
        "partial",
        None,
        "time",
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_stops_the_work(hopeless):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "petri_tss", "invariants", hopeless, "--kind", "t", "--timeout", "100"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        screen = b""
        while b"combining" not in screen and b"counting" not in screen:
            screen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stdout.read()) == (130, b"")
    os.close(ours)


def test_version_names_the_engine(cli):
    assert "Python engine" in cli("--version", env=os.environ | {"PETRI_TSS_ENGINE": "python"}).stdout


def test_questions_in_json(cli, nets):
    words = ["--kind", "t", "--without", "t2", "--shortest", "--limit", "2", "--participation"]
    done = cli("invariants", nets / "protocol3.pnml", *words, "--format", "json")
    side = json.loads(done.stdout)["t"]
    assert (done.returncode, done.stderr, side["count"], side["without"]) == (0, "", 5, ["t2"])
    assert [list(one["weights"]) for one in side["invariants"]] == [["t4", "t7"], ["t4", "t6", "t9"]]
    assert (side["question"], side["proved"], side["participation"]["t9"]) == ("shortest", True, 3)


def test_a_covering_that_the_limit_cuts_is_not_proved(cli, nets):
    done = cli(
        "invariants", nets / "protocol3.pnml", "--kind", "t", "--covering", "--limit", "1", "-o", "c.csv"
    )
    assert (done.returncode, done.stderr) == (0, "warning: --limit cut the covering T-invariants short\n")
