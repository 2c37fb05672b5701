import json
from pathlib import Path

from petri_tss.budget import Budget
from petri_tss.formats.loading import load
from petri_tss.properties.parser import Vocabulary, parse_property
from petri_tss.properties.questions import question_of
from petri_tss.verifier.evidence import Rejected
from petri_tss.verifier.fingerprint import checksum, fingerprint
from petri_tss.verifier.verdicts import Verifier

STORED = Path(__file__).parent / "stored"


def stored():
    """Results of release 0.1.0, which every later release must verify. Add to them; never rewrite them."""
    data = json.loads((STORED / "results-1.json").read_text())
    return data, {described["source"]: load(STORED / described["source"]) for described in data["nets"]}


SAVED, NETS = stored()


def saved_for(net, text, result):
    """A file of one result, with fresh hashes."""
    result = {"property": text, **result}
    described = {"source": "x", "fingerprint": fingerprint(net), "results": 1}
    return {
        "schema": 1,
        "nets": [described],
        "results": [result | {"net": "x", "checksum": checksum(result)}],
    }


def gaps_of(net, text, saved, most_markings=1000):
    question = question_of(parse_property(text, Vocabulary(net)), net)
    return Verifier(most_markings).confirm(question, saved, Budget(60))


def complaint(net, text, saved):
    """Why the evidence is rejected on its merits, with no help from a hash; None if it is not."""
    try:
        gaps_of(net, text, saved)
    except Rejected as rejection:
        return str(rejection)
    return None
