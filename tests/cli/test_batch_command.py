import json


def test_exit_statuses_and_summaries(cli, tmp_path):
    def batch(*options):
        return cli("batch", ".", "-o", "out", *options)

    (tmp_path / "a.net").write_text("pl on (1)\ntr down on -> off\n")
    assert batch("--timeout", "1e-9").returncode == 3
    assert batch().returncode == 0
    failed = batch("-p", "deadlock-free")
    assert failed.returncode == 1
    assert "fails: deadlock-free" in failed.stdout
    assert "trace: down" in failed.stdout
    (tmp_path / "b.pnml").write_text("")
    broken = batch("-p", "deadlock-free", "--format", "json")
    assert broken.returncode == 2
    assert broken.stdout == (tmp_path / "out/summary.json").read_text()
    outcomes = [(net["file"], net["status"], net["reused"]) for net in json.loads(broken.stdout)["nets"]]
    assert outcomes == [("a.net", "fails", True), ("b.pnml", "error", False)]
