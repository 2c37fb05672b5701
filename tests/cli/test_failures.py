"""Exit status 1 means that a property fails and nothing else, and no command replaces its input."""

import os
import shutil
import subprocess
import sys

import pytest

from petri_tss.cli.app import run
from petri_tss.invariants import compute


@pytest.fixture
def here(tmp_path, nets, monkeypatch):
    for name in ("mutex.pnml", "mutex.props"):
        shutil.copy(nets / name, tmp_path)
    (tmp_path / "soft").symlink_to("mutex.pnml")
    os.link(tmp_path / "mutex.pnml", tmp_path / "hard")
    (tmp_path / "m.mat").write_text("1 2\n1 -1\n")
    (tmp_path / "m.rhs").write_text("1 1\n0\n")
    (tmp_path / "sub").mkdir()
    monkeypatch.chdir(tmp_path)
    assert run(["check", "mutex.pnml", "-p", "safe", "-o", "saved.json"]) == 0
    return tmp_path


@pytest.mark.parametrize(
    "line",
    [
        "invariants mutex.pnml -o mutex.pnml",
        "invariants soft -o sub/../mutex.pnml",
        "info mutex.pnml -o soft",
        "convert mutex.pnml --format pnml -o hard",
        "check mutex.pnml -o mutex.props",
        "report mutex.pnml --properties mutex.props -o mutex.props",
        "verify mutex.pnml saved.json -o saved.json",
        "solve m.mat -o m.mat",
        "solve m.mat -o m.rhs",
    ],
)
def test_no_input_is_replaced(here, capsys, line):
    before = {path: path.read_bytes() for path in here.iterdir() if path.is_file()}
    assert run(line.split()) == 2
    assert "-o names this same file" in capsys.readouterr().err
    assert before == {path: path.read_bytes() for path in here.iterdir() if path.is_file()}


def test_standard_input_is_an_input_too(here, cli):
    with open("mutex.pnml") as file:
        assert cli("convert", "-", "-o", "mutex.pnml", stdin=file).returncode == 2


@pytest.mark.parametrize(
    ("line", "warned"),
    [
        ("invariants mutex.pnml --format json -o x.csv", True),
        ("invariants mutex.pnml -o x.pnml", True),
        ("invariants mutex.pnml -o x.json.gz", True),
        ("info mutex.pnml -o x.html", True),
        ("convert mutex.pnml --format net -o x.pnml", True),
        ("invariants mutex.pnml --format json -o x.out", False),
        ("check mutex.pnml -p safe -o x.xml", False),
        ("convert mutex.pnml -o x.xml.gz", False),
    ],
)
def test_an_ending_that_contradicts_the_format(here, capsys, line, warned):
    assert run(line.split()) == 0
    assert ("but its format will be" in capsys.readouterr().err) == warned


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize(
    ("ending", "status"),
    [
        ("invariants mutex.pnml > /dev/full", 2),
        ("invariants mutex.pnml -o /dev/full", 2),
        ("invariants mutex.pnml >&-", 2),
        ("--help > /dev/full", 2),
        ("invariants missing.pnml 2> /dev/full", 2),
        ("convert mutex.pnml --format csv 2> /dev/full", 0),
    ],
)
def test_output_that_cannot_be_written(here, ending, status):
    done = subprocess.run(f"'{sys.executable}' -m petri_tss {ending}", shell=True, capture_output=True)
    assert (done.returncode, b"Traceback" in done.stderr) == (status, False)


def test_a_library_that_fails_to_load(here, cli):
    (here / "typer.py").write_text("raise ImportError('it is damaged')")
    done = cli("invariants", "mutex.pnml")
    assert done.returncode == 3
    assert done.stderr.startswith("error: the installation is broken (it is damaged)")


@pytest.mark.parametrize("fault", [KeyError("oops"), EOFError(), RecursionError()])
def test_a_fault_of_ours(here, capsys, monkeypatch, fault):
    def broken(*_, **__):
        raise fault

    monkeypatch.setattr(compute, "find_invariants", broken)
    assert run(["invariants", "mutex.pnml"]) == 3
    assert "Traceback" not in capsys.readouterr().err
    monkeypatch.setenv("PETRI_TSS_TRACEBACK", "1")
    run(["invariants", "mutex.pnml"])
    assert "in broken" in capsys.readouterr().err


def test_nothing_but_our_own_messages(cli, shared, tmp_path):
    """The page's templates leave cycles that hold a kernel's objects, which nanobind reported at exit."""
    done = cli("report", shared / "contest/nets/IBM5964-PT-none.pnml.gz", "-o", "page.html")
    assert (done.returncode, done.stderr) == (0, "")
