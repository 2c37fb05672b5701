import json


def test_json(cli, nets):
    done = cli("info", nets / "protocol3.pnml", "--format", "json")
    data = json.loads(done.stdout)
    assert (done.returncode, data["net"]["arcs"], data["rank"]) == (0, 33, 5)
    assert data["together"] == {"status": "complete", "sets": [["t1", "t3"], ["t10", "t11"]]}
    assert data["conservative"] == {"holds": False, "exceptions": ["C", "D", "E"]}


def test_text_says_what_depends_on_special_arcs(cli):
    done = cli("info", "-", input="tr t a c?-1 -> a b\ntr u b -> c\n")
    assert done.returncode == 0
    assert "It has inhibitor arcs." in done.stdout
    assert "unknown: for c, b it depends on inhibitor arcs" in done.stdout
    assert "{a}  (empty at the start)" in done.stdout


def test_a_limit_gives_status_3_and_says_what_is_open(cli):
    ring = "".join(f"tr t{i} a{i} b{i} -> a{(i + 1) % 40} b{(i + 1) % 40}\n" for i in range(40))
    done = cli("info", "-", "--limit", "all", "--timeout", "2", input=ring)
    assert done.returncode == 3
    assert "siphons, traps" in done.stdout.splitlines()[-1]


def test_text_names_what_keeps_a_net_from_being_a_workflow_net(cli):
    done = cli("info", "-", input="tr accept in -> accepted  tr reject in -> rejected")
    assert "workflow net          no: it has 2 sinks, with no arc out: accepted, rejected\n" in done.stdout
