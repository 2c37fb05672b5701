"""The public calls take what people have, and answer anything else with our own error."""

import inspect

import pytest

import petri_tss
from petri_tss import Budget, InputError, PetriTssError, check, describe, find_invariants, load, solve, verify
from petri_tss.cli.app import run

SLIPS = [None, 2.5, "no such thing", b"bytes", [object()], {"a": object()}, object()]
FUNCTIONS = [name for name in petri_tss.__all__ if inspect.isfunction(getattr(petri_tss, name))]


@pytest.fixture
def valid(nets, tmp_path, monkeypatch):
    """A good value for each required parameter."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "system.txt").write_text("x = y")
    net = petri_tss.loads("pl a (1) tr t a -> a")
    verdicts = check(net, "safe")
    return {
        "net": net,
        "paths": [nets / "mutex.pnml"],
        "source": nets / "mutex.pnml",
        "load_system.source": "system.txt",
        "content": "pl a",
        "text": "x = y",
        "name": "mutex",
        "path": "saved.pnml",
        "matrix": [[1, -1]],
        "systems": [([[1]], [1])],
        "checked": [verdicts],
        "result": verdicts,
        "invariants_data.result": find_invariants(net),
        "folder": "no such folder",
        "output": "out",
        "address": "no address",
        "model": None,
        "initial": {},
    }


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_slip_in_any_argument_works_or_gets_our_error(name, valid):
    function = getattr(petri_tss, name)
    parameters = inspect.signature(function).parameters
    required = [each for each, parameter in parameters.items() if parameter.default is parameter.empty]
    arguments = {each: valid.get(f"{name}.{each}", valid[each]) for each in required}
    crashes = []
    for parameter in parameters:
        for slip in SLIPS:
            try:
                function(**arguments | {parameter: slip})
            except PetriTssError:
                continue
            except Exception as error:
                crashes.append(f"{parameter}={slip!r}: {error!r}")
    assert crashes == []


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: check("pl a (1)\ntr t a -> b", "safe"), r"loads\(content\)"),
        (lambda: describe(petri_tss.NetBuilder()), r"build\(\)"),
        (lambda: find_invariants([[1, -1]]), "from_matrix"),
        (lambda: find_invariants(petri_tss.to_snakes(petri_tss.loads("pl a"))), "from_snakes"),
        (lambda: check(petri_tss.loads("pl a"), "safe", budget=10), r"not int; Budget\(timeout="),
        (lambda: petri_tss.check_files("mutex.pnml"), r"check\(net"),
        (lambda: solve(petri_tss.loads("pl a")), "find_invariants"),
        (lambda: Budget("10"), "timeout takes a number or None, not str"),
        (lambda: Budget(max_memory="lots"), "such as 512M"),
    ],
)
def test_the_error_names_the_call_to_use(call, advice):
    with pytest.raises(InputError, match=advice):
        call()


def test_paths_verdicts_and_sizes(nets):
    path = nets / "mutex.pnml"
    assert find_invariants(path) == find_invariants(load(path))
    assert describe(str(path)) == describe(load(path))
    assert verify(path, check(path, "safe"))
    assert Budget(max_memory="1G").max_memory == 1 << 30


def test_print_gives_the_text_of_the_command(nets, capsys, tmp_path):
    path, saved = str(nets / "protocol3.pnml"), str(tmp_path / "saved.json")
    run(["check", path, "-p", "safe", "-o", saved])
    for result, line in [
        (find_invariants(path), ["invariants", path]),
        (check(path, "safe"), ["check", path, "-p", "safe"]),
        (describe(path), ["info", path]),
        (verify(path, saved), ["verify", path, saved]),
        (solve(petri_tss.parse_system("2x = 3y")), ["solve", "2x = 3y"]),
    ]:
        run(line)
        assert f"{result}\n" == capsys.readouterr().out


def test_every_result_shows_itself_in_a_notebook(nets, tmp_path):
    net = petri_tss.loads("pl {<x>} (1) tr t {<x>} -> {<x>}")
    verdicts, invariants = check(net, "safe"), find_invariants(net)
    (tmp_path / "<x>.pnml").write_text("")
    batch = petri_tss.run_batch(tmp_path, tmp_path / "out")
    system = petri_tss.parse_system("x = 2")
    results = [net, verdicts, verdicts[0], invariants, invariants.p, describe(net), verify(net, verdicts)]
    results += [batch, batch.nets[0], system, solve(system), petri_tss.cheapest([system], [[1]])]
    for result in results:
        assert str(result) != repr(result) or result is net
        markup = result._repr_html_()
        assert markup and "<x>" not in markup
