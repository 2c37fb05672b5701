"""Properties of coloured nets, of reaction networks and of bare matrices."""

import random
from dataclasses import replace
from itertools import combinations

import pytest
from flint import fmpz_mat

from petri_tss.checker.checking import check
from petri_tss.checker.verifying import verify
from petri_tss.cli.app import run
from petri_tss.errors import InputError
from petri_tss.net.model import Folding
from petri_tss.net.reactions import Reactions
from petri_tss.report.text.verdicts import verdicts_text
from tests.net.sketches import random_sketch, sketch

pytestmark = pytest.mark.filterwarnings("error")


def answers(net, *texts):
    verdicts = check(net, texts)
    assert verify(net, verdicts)
    return [result.verdict if result.value is None else result.value for result in verdicts]


@pytest.fixture(scope="module")
def coloured():
    """Two forks, each taken and put back; `lose` has no binding."""
    drawn = replace(sketch("a > b; b > a; a >"), places=("Fork", "Held"), transitions=("take", "put", "lose"))
    return replace(
        sketch("a > c; b > d; c > a; d > b", a=1, b=1),
        places=("Fork(1)", "Fork(2)", "Held(1,left)", "Held(2,left)"),
        transitions=("take(x=1)", "take(x=2)", "put(x=(1,left))", "put(x=(2,left))"),
        folding=Folding(drawn, ((0, 1), (2, 3)), ((0, 1), (2, 3), ())),
    )


def test_a_coloured_node_stands_for_all_that_it_unfolds_to(coloured):
    expected = {
        "bound of Fork": 2,
        "always Fork + Held == 2": "holds",
        "mutex Fork, Held": "fails",
        "safe": "holds",
        "take precedes put": "holds",
        "take alternates with put": "fails",
        "always enabled(take) or Held == 2": "holds",
        "live take": "holds",
        "live lose": "fails",
        "reachable enabled(lose)": "fails",
        "lose leads to put": "holds",
        "take leads to lose": "fails",
        "lose always followed by put": "holds",
    }
    assert answers(coloured, *expected) == list(expected.values())


def test_an_unfolded_id_needs_no_quotes(coloured):
    texts = [
        "mutex Fork(2), Held(2, left)",
        "always (Fork(1)+Held(1,left)) == 1 and 2Fork(2)-Fork(1) <= 2",
        "take(x=2) alternates with put(x = (2, left))",
        "never enabled(take(x=1)) and Fork(1) == 0",
    ]
    assert answers(coloured, *texts) == ["holds"] * 4
    with pytest.raises(InputError, match=r"no place 'Fork\(3\)'; did you mean"):
        check(coloured, "never Fork(3) > 0")


def test_a_pruned_unfolding_answers_for_its_runs_alone(coloured):
    net = replace(coloured, folding=replace(coloured.folding, pruned=True))
    assert answers(net, "safe", "live take", "live", "consistent") == ["holds", "holds", "unknown", "unknown"]


def network(net, *directions):
    return replace(net, reactions=Reactions(directions, (1,) * len(net.places)))


def test_a_reversible_reaction_fires_both_ways_and_a_blocked_one_never():
    net = network(sketch("a > b; b > c; d > a", b=1), "both", "blocked", "backward")
    texts = [
        "reachable a == 1",
        "reachable c == 1",
        "reachable d == 1",
        "reachable enabled(t1)",
        "t0 precedes t2",
    ]
    assert answers(net, *texts) == ["holds", "fails", "holds", "fails", "holds"]
    assert "trace: t0(backward) t2\n" in verdicts_text([check(net, "deadlock-free")])
    assert answers(network(sketch("a > b; > a"), "both", "blocked"), "conservative") == ["holds"]


def in_some_mode(net):
    """The reactions of the sets whose columns have one relation, with all of them in it and allowed signs."""
    allowed = {"forward": {True}, "backward": {False}, "both": {True, False}, "blocked": set()}
    ways, matrix = net.reactions.directions, net.to_numpy()
    covered = set()
    for size in range(1, len(ways) + 1):
        for chosen in combinations(range(len(ways)), size):
            basis, nullity = fmpz_mat(matrix[:, chosen].tolist()).nullspace()
            flux = [basis[row, 0] for row in range(size)]
            for sign in (1, -1) if nullity == 1 and all(flux) else ():
                if all((sign * rate > 0) in allowed[ways[t]] for t, rate in zip(chosen, flux, strict=True)):
                    covered.update(chosen)
    return covered


def test_consistent_follows_the_flux_modes():
    seen = set()
    for seed in range(200):
        net, dice = random_sketch(seed, special=False), random.Random(seed)
        ways = dice.choices(["both", "forward", "backward", "blocked"], [30, 6, 3, 1], k=len(net.transitions))
        net = network(net, *ways)
        (result,) = check(net, "consistent")
        assert result.verdict == ("holds" if len(in_some_mode(net)) == len(ways) else "fails"), seed
        seen.add(result.evidence["kind"])
    assert seen == {"cover", "imbalance", "blocked reaction"}


def test_a_reason_says_how_amounts_became_tokens():
    net = replace(sketch("a > b b", a=1), reactions=Reactions(("forward",), (1, 4)))
    assert check(net, "conservative")[0].reason.endswith("Amounts are in tokens: 4 to one unit of b.")


def test_with_no_marking_only_the_structure_is_checked():
    net = replace(sketch("a > b; b > a"), why_no_marking="it is a bare matrix")
    assert answers(net, "conservative", "consistent") == ["holds", "holds"]
    for text in ("live", "bounded", "sound", "never a > 0", "t0 leads to t1"):
        with pytest.raises(
            InputError, match=r"only conservative and consistent .* since it is a bare matrix"
        ):
            check(net, text)


def test_the_rows_of_a_matrix_can_be_transitions(tmp_path):
    path = tmp_path / "matrix.csv"
    path.write_text(",x,y\nu,1,-1\n")
    statuses = [
        run(["check", str(path), "-p", "consistent", *rows]) for rows in ([], ["--rows", "transitions"])
    ]
    assert statuses == [0, 1]
