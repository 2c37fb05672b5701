import random

import pytest

from petri_tss.report.page.similar import SHARED, briefs, shared_terms


def parsed(text):
    pairs = (term.rpartition("*") for term in text.split(" + ") if term)
    return {(name, int(weight or 1)) for weight, _, name in pairs}


@pytest.mark.parametrize("seed", range(30))
def test_brief_rows_differ_and_stand_for_their_invariants(seed):
    chance = random.Random(seed)
    size, change = chance.randint(4, 40), chance.choice([0.05, 0.2, 0.8])
    rows = (
        tuple(
            (f"n{at}_{chance.randrange(3) if chance.random() < change else 0}", 1 + at % 2)
            for at in range(size)
        )
        for _ in range(25)
    )
    rows = list(dict.fromkeys(rows))
    shared = set(shared_terms(rows, 60))
    shown = briefs(rows, [""] * len(rows), 60)
    texts = [brief.text for brief in shown if brief]
    assert len(set(texts)) == len(texts)
    assert all(brief or size < 10 for brief in shown)
    for row, brief in zip(rows, shown, strict=True):
        if brief is None:
            continue
        words, formula, *rest = brief.pieces
        if words.startswith("as #"):
            earlier = set(rows[int(words.removeprefix("as #").partition(",")[0]) - 1])
            assert (earlier - parsed(rest[1])) | parsed(formula) == set(row)
        else:
            named = parsed(formula) | (shared if words == SHARED else set())
            assert named == set(row) if brief.exact else f"{len(set(row) - named)} more" in brief.text
            assert named <= set(row)
