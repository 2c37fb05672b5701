"""Damaged files end in a net or in our own error. fuzz.py is the longer, coverage-guided run."""

import gzip
import random
import re

import pytest

from tests.formats.support import SAMPLE_FOLDERS, SAMPLES, check_any_input

FILES = {
    path.relative_to(SAMPLES.parent).as_posix(): path.read_bytes()
    for folder in SAMPLE_FOLDERS
    for path in sorted(folder.rglob("*"))
    if path.is_file()
}
FILES["plain.pnml.gz"] = gzip.compress(FILES["samples/plain.pnml"], mtime=0)
WORD = rb"<[^<>]*>|\w+|\s+|."
VOCABULARY = sorted({word for data in FILES.values() for word in re.findall(WORD, data)})
VOCABULARY += [b"-1", b"0", b"9" * 30, b"\0", b"\xff", b"&", b"&#1;", b"]]>", b"--", b"\r", b'"', b"nan"]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        pieces = re.findall(
            rng.choice([rb".*\n?", WORD, rb"\w+|\W"]), data, re.DOTALL * (b"\n" not in data)
        ) or [b""]
        at = rng.randrange(len(pieces))
        pieces[at : at + rng.choice([0, 1, 1])] = rng.choice(
            [[], [rng.choice(pieces)], [rng.choice(VOCABULARY)]]
        )
        data = b"".join(pieces)
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.05 else data


@pytest.mark.parametrize("name", FILES)
def test_seeded_mutations(name):
    rng = random.Random(name)
    for _ in range(1500 if name == "samples/plain.pnml" else 80):
        check_any_input(mutated(FILES[name], rng))
