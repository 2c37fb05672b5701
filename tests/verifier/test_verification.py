"""Forgeries get fresh hashes here, so that only their merits can reject them."""

import copy
import random
from dataclasses import replace

import pytest

from petri_tss.budget import Budget
from petri_tss.checker.checking import check
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.report.data.verdicts import verdicts_data
from petri_tss.verifier.verifying import verify
from tests.checker.oracle import random_net, truths
from tests.net.sketches import sketch
from tests.verifier.support import NETS, SAVED, STORED, saved_for

KINDS = {
    *(
        "trace",
        "loop",
        "deadlock",
        "dead event",
        "firings",
        "ceiling",
        "parts",
        "implied",
        "cover",
        "imbalance",
    ),
    *("invariants", "coverability", "solver", "search", "stubborn search", "ranking", "reset place"),
    *(
        "least markings",
        "undoing",
        "draining",
        "components",
        "siphons",
        "unprotected siphon",
        "no workflow net",
    ),
    *("invariant", "monotone", "trap", "siphon", "residue"),
}


def status(net, result):
    return verify(net, saved_for(net, result["property"], result), budget=Budget(20)).findings[0].status


def spots(data, path=()):
    """The path to each value inside nested JSON, with the value."""
    yield path, data
    for key, value in (
        data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    ):
        yield from spots(value, (*path, key))


def altered(result, path, value):
    forged = holder = copy.deepcopy(result)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return forged


@pytest.mark.parametrize("engine", ["native", "python"])
def test_stored_results_still_verify(engine, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    assert {value for path, value in spots(SAVED) if path[-1:] == ("kind",)} == KINDS
    findings = [verify(net, STORED / "results-1.json") for net in NETS.values()]
    assert all(findings)
    assert sum(len(outcome.findings) for outcome in findings) == len(SAVED["results"])


def test_the_stored_property_file_still_means_the_same():
    verdicts = check(NETS["mutex.pnml"], files=STORED / "properties-1.props")
    saved = {result["property"]: result for result in SAVED["results"] if result["net"] == "mutex.pnml"}
    assert len(verdicts.results) == 23
    for result in verdicts:
        assert (result.verdict, result.value) == (
            saved[result.property]["verdict"],
            saved[result.property].get("value"),
        )


def test_each_flipped_verdict_and_each_altered_value_is_rejected():
    for result in SAVED["results"]:
        net = NETS[result["net"]]
        assert status(net, result) in ("verified", "repeated")
        for verdict in {"holds", "fails", "unknown", "true"} - {result["verdict"]}:
            assert status(net, result | {"verdict": verdict}) == "rejected", result
        for value in {0, 1, 2, 7, "unbounded"} - {result.get("value")}:
            assert status(net, result | {"value": value}) == "rejected", result
            if "at_most" in result["evidence"] and "value" in result:
                assert (
                    status(net, altered(result | {"value": value}, ("evidence", "at_most"), value))
                    == "rejected"
                )


def test_each_run_that_is_cut_short_or_added_is_rejected():
    for result in SAVED["results"]:
        net = NETS[result["net"]]
        for key in ("trace", "loop"):
            forgery = (
                result[key][:-1]
                if result.get(key)
                else ["nothing"]
                if key in result
                else [net.transitions[0]]
            )
            assert status(net, result | {key: forgery}) == "rejected", result


def test_each_hollowed_or_misshapen_piece_of_evidence_is_rejected():
    for result in SAVED["results"]:
        net = NETS[result["net"]]
        for path, value in spots(result):
            if "evidence" not in path or (path[-1] == "kind" and "facts" in path):
                continue
            assert status(net, altered(result, path, 1.5)) == "rejected", (path, result)
            if result["method"] == "solver":
                continue  # the verifier's own search needs none of its facts
            if path[-1] in ("facts", "starts", "markings", "undo", "returns", "proof") and value:
                assert status(net, altered(result, path, type(value)())) == "rejected", (path, result)


def test_a_fact_made_stronger_is_rejected():
    tried = 0
    for result in SAVED["results"]:
        for path, fact in spots(result):
            if path[-2:-1] == ("facts",):
                key, step = next(
                    (k, s) for k, s in (("at_most", -1), ("at_least", 1), ("remainder", 1)) if k in fact
                )
                assert (
                    status(NETS[result["net"]], altered(result, (*path, key), fact[key] + step)) == "rejected"
                )
                tried += 1
    assert tried > 30


def mutant(net, dice):
    """The net with one token, arc or capacity more."""
    p, t = dice.randrange(len(net.places)), dice.randrange(len(net.transitions))
    field = dice.choice(["marking", "inputs", "outputs", "outputs", "inhibitors", "resets", "capacities"])
    if field == "marking":
        value = tuple(tokens + (q == p) for q, tokens in enumerate(net.marking))
    elif field in ("inputs", "outputs"):
        old = getattr(net, field)
        value = (
            *old[:t],
            tuple(sorted((dict(old[t]) | {p: dict(old[t]).get(p, 0) + 1}).items())),
            *old[t + 1 :],
        )
    else:
        value = {
            "inhibitors": {t: ((p, 1),)},
            "resets": {t: (p,)},
            "capacities": {p: max(1, net.marking[p])},
        }[field]
    return replace(net, **{field: value})


def test_evidence_moved_to_another_net_or_property_passes_only_if_it_is_true_there():
    dice, outcomes = random.Random(0), set()
    for seed in range(16):
        net = random_net(seed)
        truth = truths(net, seed)
        if truth["live"] is None:
            continue
        results = verdicts_data([check(net, truth, budget=Budget(20))])["results"]
        forgeries = [(net, truth, result | {"property": dice.choice(list(truth))}) for result in results]
        for other in (mutant(net, dice) for _ in range(4)):
            forgeries += [
                (other, truth_there, result) for truth_there in [truths(other, seed)] for result in results
            ]
        for other, truth_there, result in forgeries:
            if (true := truth_there[result["property"]]) is not None:
                is_right = true == result.get("value", result["verdict"] == "holds")
                outcomes.add((is_right, status(other, result) == "rejected"))
    assert outcomes == {(True, False), (True, True), (False, True)}


def test_hashes_catch_the_edits_that_leave_the_evidence_sound():
    net = NETS["mutex.pnml"]
    assert verify(replace(net, name="other", place_labels={0: "label"}), SAVED).verified
    for forged in (
        altered(SAVED, ("results", 0, "reason"), "Trust me."),
        altered(SAVED, ("results",), SAVED["results"][1:]),
        {"schema": 1, "results": SAVED["results"]},
    ):
        assert verify(net, forged).rejected
    assert "not saved for this net" in verify(replace(net, capacities={0: 99}), SAVED).problems[0]


def test_a_result_can_be_held_to_a_property_file(tmp_path):
    assert verify(NETS["mutex.pnml"], SAVED, files=[STORED / "properties-1.props"]).verified
    (tmp_path / "more.props").write_text("bounded by 9\n")
    assert (
        "does not answer 'bounded by 9'"
        in verify(NETS["mutex.pnml"], SAVED, files=[tmp_path / "more.props"]).problems[0]
    )


def test_a_limit_leaves_a_result_unfinished():
    outcome = verify(NETS["mutex.pnml"], SAVED, budget=Budget(1e-9))
    assert (outcome.verified, outcome.rejected) == (False, False)


@pytest.mark.parametrize(
    ("content", "error"),
    [
        ("holds", InputError),
        ("[" * 100_000, InputError),
        ('{"schema": 1, "p": {}}', InputError),
        ('{"schema": 1, "results": [' + "1" * 5000 + "]}", InputError),
        ('{"schema": 2, "results": []}', UnsupportedError),
    ],
    ids=["text", "deep", "invariants", "digits", "newer"],
)
def test_what_is_no_result_is_bad_input(tmp_path, content, error):
    (tmp_path / "r.json").write_text(content)
    with pytest.raises(error, match=r"r\.json"):
        verify(sketch("a > b"), tmp_path / "r.json")
