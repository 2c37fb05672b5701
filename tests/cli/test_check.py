import json
import shutil
from xml.etree import ElementTree

import pytest

from petri_tss.cli.app import run


@pytest.fixture
def call(nets, tmp_path, monkeypatch, capfd):
    """Runs a command line beside the bundled nets; gives its status, output and messages."""
    shutil.copytree(nets, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (run(list(arguments)), *capfd.readouterr())


def test_a_failure_reads_well(call):
    assert call("check", "protocol3-deadlock.pnml", "-p", "deadlock-free", "-p", "bound of A + B") == (
        1,
        "protocol3-deadlock.pnml: 7 places, 9 transitions\n\n"
        "fails    deadlock-free\n"
        "         Nothing can fire after this trace, which ends with tokens on A and G.\n"
        "         trace: t5\n\n"
        "holds    bound of A + B = 1\n"
        "         The initial marking has 1, and no run gets higher. "
        "At every reachable marking, A + B = 1.\n"
        "         That rules out A + B >= 2.\n\n"
        "2 properties: 1 holds, 1 fails.\n",
        "",
    )


def test_exit_statuses(call):
    hard = ("-p", "reachable C == 1000000000", "--timeout", "1")
    assert call("check", "protocol3.pnml", "-p", "always F + G == 1")[0] == 0
    assert call("check", "protocol3.pnml", *hard)[0] == 3
    assert call("check", "protocol3.pnml", "-p", "safe", *hard)[0] == 1
    status, output, message = call("check", "protocol3.pnml", "-p", "t10 leads to t111")
    assert (status, output) == (2, "")
    assert message.endswith("did you mean 't11'?\n  t10 leads to t111\n               ^^^^\n")


def test_each_net_takes_the_file_beside_it(call, tmp_path):
    status, output, _ = call("check", "mutex.pnml", "protocol3-deadlock.pnml", "--format", "json")
    nets = [result["net"] for result in json.loads(output)["results"]]
    assert (status, nets) == (1, ["mutex.pnml"] * 6 + ["protocol3-deadlock.pnml"] * 3)
    (tmp_path / "mutex.props").unlink()
    status, _, message = call("check", "mutex.pnml")
    assert status == 2
    assert "nothing to check" in message


def test_junit(call, tmp_path):
    call("check", "protocol3-deadlock.pnml", "-o", "out.xml")
    (suite,) = ElementTree.parse(tmp_path / "out.xml").getroot()
    assert suite.attrib == {
        "name": "protocol3-deadlock.pnml",
        "tests": "3",
        "failures": "2",
        "skipped": "0",
        "errors": "0",
    }
    assert suite.findtext("testcase[@name='deadlock-free']/failure").endswith("\ntrace: t5")


def test_github_annotations_point_at_the_line(call):
    _, output, _ = call("check", "protocol3-deadlock.pnml", "--format", "github")
    commands = [line for line in output.splitlines() if "::" in line]
    assert len(commands) == 2
    assert commands[0] == (
        "::error file=protocol3-deadlock.props,line=7,title=protocol3-deadlock.pnml%3A deadlock-free%3A fails"
        "::Nothing can fire after this trace, which ends with tokens on A and G.%0Atrace: t5"
    )


def test_names_stay_text(call, tmp_path):
    name = "&#10;::stop-commands::x&#155;&lt;b&gt;"
    place = f'<place id="p{name}q"><initialMarking><text>2</text></initialMarking></place>'
    (tmp_path / "odd.pnml").write_text(f'<pnml><net id="n">{place}</net></pnml>')
    for chosen in ("text", "github"):
        _, output, _ = call("check", "odd.pnml", "-p", "safe", "--format", chosen)
        assert "\x9b" not in output
        assert not [line for line in output.splitlines() if line.lstrip().startswith("::stop")]
    assert "<b>" in "".join(
        ElementTree.fromstring(call("check", "odd.pnml", "-p", "safe", "--format", "junit")[1]).itertext()
    )


@pytest.mark.parametrize("chosen", ["html", "markdown"])
def test_documents(call, chosen):
    status, output, _ = call("check", "protocol3.pnml", "-p", "bounded", "--format", chosen)
    assert status == 1
    assert "each round adds to C" in output
