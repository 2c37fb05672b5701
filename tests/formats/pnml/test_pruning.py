"""A net that is too large to unfold whole is checked without the bindings that can never be enabled."""

import json
import pickle
import subprocess
import sys

import pytest

from petri_tss import check_files, verdicts_data, verify
from petri_tss.checker import checking
from petri_tss.errors import UnsupportedError
from petri_tss.formats.loading import load
from petri_tss.formats.pruned import load_or_prune
from tests.formats.pnml.symmetric import document, numbers, variables
from tests.formats.support import outline, with_warnings


def swapping(path, marking, colours=1000):
    """Of its 10^9 bindings, few have their tokens."""
    arcs = [("input", "a", "x"), ("input", "b", "y"), ("input", "c", "z")]
    arcs += [("output", "a", "y"), ("output", "b", "x"), ("output", "c", "z")]
    places = {"a": ("N", marking or 1), "b": ("N", marking or 2), "c": ("N", marking or 3)}
    path.write_text(
        document(numbers("N", 1, colours) + variables("N", "xyz"), places, {"swap": (None, arcs)})
    )
    return path


def test_only_bindings_whose_tokens_can_occur_are_kept(tmp_path):
    path = swapping(tmp_path / "swap.pnml", None)
    with pytest.raises(UnsupportedError, match="1,000,000,000 bindings"):
        load(path)
    net, warnings = with_warnings(load_or_prune, path)
    assert net.folding.pruned and "leaves 4 transitions" in warnings[0]
    assert net.transitions == tuple(f"swap(x={x}, y={y}, z=3)" for x in (1, 2) for y in (1, 2))
    assert outline(net).endswith("a(2) b(2) c(3) > a(2) b(2) c(3)")


def test_a_net_that_stays_too_large_is_refused(tmp_path):
    with pytest.raises(UnsupportedError, match=r"swap\.pnml: .*1,000,000,000 bindings"):
        load_or_prune(swapping(tmp_path / "swap.pnml", ("all", "N")))


def test_what_is_about_the_whole_unfolding_is_unknown_and_the_rest_verifies(tmp_path):
    def run(*arguments):
        return subprocess.run([sys.executable, "-m", "petri_tss", *arguments], capture_output=True, text=True)

    path, saved = swapping(tmp_path / "swap.pnml", None), tmp_path / "result.json"
    expected = dict.fromkeys(["live", "quasi-live", "conservative", "consistent", "sound"], "unknown")
    expected |= {"deadlock-free": "holds", "never a(2) >= 1": "fails", "never a(7) >= 1": "holds"}
    checked = run("check", path, *(f"--property={text}" for text in expected), "-o", saved)
    assert "can never be enabled" in checked.stderr
    assert [each["verdict"] for each in json.loads(saved.read_text())["results"]] == list(expected.values())
    assert run("verify", path, saved).returncode == 0
    assert run("invariants", path).returncode == 2


@pytest.mark.parametrize(
    ("text", "verdict", "transitions"),
    [("deadlock-free", "holds", 4), ("quasi-live", "fails", 64), ("live swap(x=4, y=4, z=4)", "fails", 64)],
)
def test_a_large_unfolding_is_pruned_unless_a_property_needs_it(
    tmp_path, monkeypatch, text, verdict, transitions
):
    monkeypatch.setattr(checking, "_MOST_BINDINGS", 50)
    path = swapping(tmp_path / "swap.pnml", None, colours=4)
    [verdicts], warnings = with_warnings(check_files, [path], text)
    assert (verdicts.verdict, len(verdicts.net.transitions)) == (verdict, transitions)
    assert bool(warnings) == (transitions == 4)
    assert verify(pickle.loads(pickle.dumps(load(path))), verdicts_data(verdicts))
    assert not verify(swapping(tmp_path / "other.pnml", 1, colours=4), verdicts)
