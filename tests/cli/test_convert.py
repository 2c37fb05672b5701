import os

from tests.formats.support import SAMPLES


def test_a_pipe_on_a_console_that_is_not_utf8(cli):
    result = cli(
        "convert",
        "-",
        "--format",
        "net",
        input="tr t [1,2] {表} ->",
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (result.returncode, result.stdout) == (0, "net {net}\npl {表}\ntr t {表} ->\n")
    assert result.stderr.startswith("warning: standard input: left out: time;")


def test_the_ending_chooses_the_format_and_net_chooses_the_net(cli, tmp_path):
    result = cli("convert", SAMPLES / "several_nets.pnml", "--net", "one", "-o", "one.mat")
    assert (result.returncode, result.stdout) == (0, "")
    assert (tmp_path / "one.mat").read_text() == "1 1\n-1\n"


def test_bad_input_writes_nothing(cli, tmp_path):
    result = cli("convert", SAMPLES / "cyclic_references.pnml", "-o", "out.pnml")
    assert result.returncode == 2 and len(result.stderr.splitlines()) == 1
    assert not list(tmp_path.iterdir())
