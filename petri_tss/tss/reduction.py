"""Lattice reduction within a budget. FLINT's cannot be interrupted, so a long one runs in a child process."""

import sys
from typing import Any

from petri_tss.budget import Budget

_SECONDS_FOR_A_STEP = 4e-9  # measured; a reduction takes about rows^2 * columns * bits steps
_MARGIN = 5
_MOST_SECONDS_DEAF = 2  # to Ctrl-C and cancelling
_CHILD = """
import pickle, sys
sys.path, rows = pickle.load(sys.stdin.buffer)
from flint import fmpz_mat
_, transform = fmpz_mat(rows).lll(transform=True)
pickle.dump([list(map(int, row)) for row in transform.tolist()], sys.stdout.buffer)
"""


def reducing_transform(matrix: Any, bits: int, budget: Budget) -> Any:
    """The unimodular matrix that LLL applies to a flint matrix, whose entries have up to so many `bits`."""
    seconds = _SECONDS_FOR_A_STEP * matrix.nrows() ** 2 * matrix.ncols() * bits
    is_long = seconds > _MOST_SECONDS_DEAF or _MARGIN * seconds > budget.remaining() + 0.5
    if is_long and (rows := _in_a_child(matrix, budget)):
        return type(matrix)(rows)
    return matrix.lll(transform=True)[1]


def _in_a_child(matrix: Any, budget: Budget) -> list[list[int]] | None:
    """None where no child can run."""
    import pickle
    import subprocess
    import tempfile

    with tempfile.TemporaryFile() as task:
        pickle.dump((sys.path, [list(map(int, row)) for row in matrix.tolist()]), task)
        task.seek(0)
        try:
            child = subprocess.Popen(
                [sys.executable, "-I", "-c", _CHILD],
                stdin=task,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        except OSError:
            return None
    with child:
        try:
            while True:
                budget.check()
                try:
                    output, _ = child.communicate(timeout=0.05)
                except subprocess.TimeoutExpired:
                    continue
                return None if child.returncode else list(pickle.loads(output))
        finally:
            child.kill()
