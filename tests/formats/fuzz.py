"""Coverage-guided fuzzing of every net reader. Needs `pip install atheris`.

python tests/formats/fuzz.py CORPUS_FOLDER -max_total_time=600 -timeout=10

It starts from the files of every `samples` folder.
"""

import random
import sys
from pathlib import Path

import atheris


def main():
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
    with atheris.instrument_imports(include=["petri_tss"]):
        from tests.formats.support import SAMPLE_FOLDERS, check_any_input
        from tests.formats.test_mutations import FILES, mutated

        for data in FILES.values():  # the readers are imported on first use
            check_any_input(data)

    def mutate(data, max_size, seed):
        # Random bytes seldom leave XML well-formed, so most changes move whole words, tags and lines.
        if seed % 3 == 0:
            return atheris.Mutate(data, max_size)
        return mutated(data, random.Random(seed))[:max_size]

    atheris.Setup([*sys.argv, *map(str, SAMPLE_FOLDERS)], check_any_input, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
