import subprocess
import sys
import tomllib

import petri_tss


def test_every_public_name_resolves_and_is_documented(nets):
    manual = (nets.parent / "docs" / "api.md").read_text(encoding="utf-8")
    assert sorted(petri_tss.__all__) == sorted(
        name for names in petri_tss._EXPORTS.values() for name in names
    )
    for name in petri_tss.__all__:
        assert getattr(petri_tss, name).__name__ == name
        assert f"`{name}`" in manual or f"`{name}(" in manual


def test_the_version_is_that_of_the_build(nets):
    project = tomllib.loads((nets.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert petri_tss.__version__ == project["version"]


def test_the_main_job_imports_no_heavy_library(nets):
    command = [sys.executable, "-X", "importtime", "-m", "petri_tss", "invariants", nets / "protocol3.pnml"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    heavy = {"numpy", "networkx", "rich", "highspy", "z3", "flint", "matplotlib", "jinja2", "pydantic"}
    assert imported & (heavy | {"typer"}) == {"typer"}


def test_the_imports_that_a_release_showed_still_work():
    from petri_tss.formats.systems.loading import parse_system
    from petri_tss.tss import Solver, cheapest, solve

    public = petri_tss.parse_system, petri_tss.Solver, petri_tss.cheapest, petri_tss.solve
    assert (parse_system, Solver, cheapest, solve) == public
