import hashlib
import json

import pytest

from petri_tss import native
from petri_tss.cli.app import run


@pytest.fixture
def solved(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        status = run(["solve", *map(str, arguments)])
        return status, *capsys.readouterr()

    return command


def test_json_from_standard_input(cli):
    done = cli("solve", "-", "--format", "json", input="3 5\n4 2 -3 -2 -1\n2 -1 -4 1 5\n0 2 4 0 -9\n")
    expected = {"schema": 1, "domain": "N", "status": "complete", "solvable": True, "particular": []}
    expected["generators"] = [[0, 63, 18, 25, 22], [63, 0, 72, 2, 32]]
    assert done.returncode == 0
    assert {key: json.loads(done.stdout)[key] for key in expected} == expected


@pytest.mark.parametrize("engine", ["native", "python"])
@pytest.mark.parametrize("big", [2**63 - 1, 2**63, 2**63 + 1, 10**40])
def test_json_keeps_large_integers(solved, monkeypatch, engine, big):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    _, out, _ = solved(f"x = {big}; y = -{big}; a + b + c = 0", "--over", "Z", "--format", "json")
    assert json.loads(out)["particular"] == [[big, -big, 0, 0, 0]]
    assert len(json.loads(out)["generators"]) == 2


def test_fractions_and_complex_numbers_are_strings(solved):
    _, out, _ = solved("2x = 1", "(1+i)y = 1", "z = 3", "--over", "C", "--format", "json")
    assert json.loads(out)["particular"] == [["1/2", "1/2-1/2i", 3]]


def test_no_solution_exits_1_with_the_proof(solved):
    status, out, _ = solved("x + y = 1; x - y = 0", "--over", "Z")
    assert status == 1
    assert "row1 + row2 gives 0 = 1 (mod 2), which cannot hold." in out


def test_csv_keeps_names_as_text_and_warns_of_a_cut_list(solved, tmp_path):
    (tmp_path / "s.csv").write_text("=cmd(),b2,c2\n1,1,-1\n")
    status, _, err = solved("s.csv", "--limit", 1, "-o", "out.csv")
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert (status, lines[0], len(lines)) == (0, "kind,'=cmd(),b2,c2", 2)
    assert "listed 1 of the 2" in err


def test_control_characters_in_names_are_spelled_out(solved, tmp_path):
    (tmp_path / "s.csv").write_text("a\x1b[2J,c\n1,-1\n")
    _, out, _ = solved("s.csv", "--steps")
    assert "\x1b" not in out and "a\\x1b[2J" in out


def test_steps_in_json(solved):
    _, out, _ = solved("x + y = z; x = y", "--steps", "--format", "json")
    assert [step["generators"] for step in json.loads(out)["steps"]] == [[[0, 1, 1], [1, 0, 1]], [[1, 1, 2]]]


def test_the_cheapest_of_4ti2_projects_and_typed_systems(solved, tmp_path):
    for name, text in {
        "a.mat": "1 1\n2",
        "a.rhs": "1 1\n8",
        "a.cost": "1 1\n1",
        "b.txt": "3x = 9\nmin: x",
    }.items():
        (tmp_path / name).write_text(text)
    status, out, _ = solved("a.mat", "b.txt", "--method", "binary", "--format", "json")
    assert (status, json.loads(out)["cheapest"], json.loads(out)["cost"]) == (0, "b.txt", 3)


def test_a_time_limit_exits_3_with_a_partial_answer(solved, tmp_path):
    (tmp_path / "s.csv").write_text(",".join(str((-1) ** k * (1000 + 37 * k * k)) for k in range(24)))
    status, out, _ = solved("s.csv", "--basis", "hilbert", "--timeout", 0.5, "--limit", 3, "--format", "json")
    assert (status, json.loads(out)["status"], json.loads(out)["count"]) == (3, "partial", None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["x = 1", "--over", "GF(6)"], "use Z/6"),
        (["x = 1/2"], "line 1, column 5"),
        (["absent.mat"], "no such file"),
        (["x = 1", "--cost", "y"], "not an unknown of the system"),
        (["x = 1", "--cost", "x", "--over", "Q"], "cheapest"),
        (["x = 1", "--rhs", "2"], "right-hand side already"),
    ],
)
def test_bad_usage_exits_2(solved, arguments, message):
    status, out, err = solved(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_reference_system(solved, shared):
    if not native.kernel("rays"):
        pytest.skip("too slow without the C++ kernel")
    entries = json.loads((shared / "systems/expected.json").read_text())
    entry = next(entry for entry in entries if entry["file"] == "dense-12x25.mat")
    _, out, _ = solved(shared / "systems" / entry["file"], "--format", "json")
    lines = sorted(" ".join(map(str, vector)) for vector in json.loads(out)["generators"])
    assert hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16] == entry["digest"]


def test_floating_point_does_not_miss_a_large_solution(solved):
    chain = "a = 1000b; b = 1000c; c = 1000d; d = 1000e; e = 1"
    status, out, _ = solved(chain, "--over", "R", "--tolerance", "1e-10", "--format", "json")
    assert (status, json.loads(out)["particular"]) == (0, [[1e12, 1e9, 1e6, 1e3, 1]])


def test_the_transpose_of_an_incidence_matrix_gives_the_p_invariants(solved, tmp_path):
    (tmp_path / "c.csv").write_text("place,start,stop\nidle,-1,1\nbusy,1,-1\n")
    answer = json.loads(solved("c.csv", "--transpose", "--format", "json")[1])
    assert (answer["unknowns"], answer["generators"]) == (["idle", "busy"], [[1, 1]])


@pytest.mark.parametrize("output", ["s.mat", "s.rhs", "s.cost", "link"])
def test_no_file_of_a_project_is_replaced(solved, tmp_path, output):
    files = {"s.mat": "1 1\n2", "s.rhs": "1 1\n8", "s.cost": "1 1\n1"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "link").symlink_to("s.rhs")
    status, _, err = solved("s", "-o", output, "--format", "json")
    assert status == 2 and "would replace it" in err
    assert {name: (tmp_path / name).read_text() for name in files} == files
