"""FLINT's work within a budget. It cannot be interrupted, so a long call runs in a child process."""

import sys
from typing import Any

from petri_tss.budget import Budget
from petri_tss.metering import real, spend

# Measured. A call takes about rows^2 * columns * bits steps, times rows for an echelon form.
_SECONDS_FOR_A_REDUCTION_STEP = 4e-9
_SECONDS_FOR_AN_ECHELON_STEP = 4e-11
_MARGIN = 5
_MOST_SECONDS_DEAF = 2  # to Ctrl-C and cancelling
_CHILD = """
import pickle, sys
sys.path, rows, method, options = pickle.load(sys.stdin.buffer)
from flint import fmpz_mat
def plain(value):
    return [list(map(int, row)) for row in value.tolist()] if isinstance(value, fmpz_mat) else int(value)
pickle.dump(list(map(plain, getattr(fmpz_mat(rows), method)(**options))), sys.stdout.buffer)
"""


def reducing_transform(matrix: Any, bits: int, budget: Budget) -> Any:
    """The unimodular matrix that LLL applies to a flint matrix, whose entries have up to so many `bits`."""
    seconds = _SECONDS_FOR_A_REDUCTION_STEP * matrix.nrows() ** 2 * matrix.ncols() * bits
    return _call(matrix, "lll", {"transform": True}, seconds, budget)[1]


def echelon_form(matrix: Any, bits: int, budget: Budget) -> Any:
    """The reduced row echelon form of a flint matrix times a denominator, that denominator, and the rank."""
    rank = min(matrix.nrows(), matrix.ncols())
    seconds = _SECONDS_FOR_AN_ECHELON_STEP * rank**2 * matrix.nrows() * matrix.ncols() * bits
    return _call(matrix, "rref", {}, seconds, budget)


def _call(matrix: Any, method: str, options: dict[str, Any], seconds: float, budget: Budget) -> Any:
    spend(budget, seconds)
    budget.check()
    budget = real(budget)  # the polls of a child are no measure of its work
    is_long = seconds > _MOST_SECONDS_DEAF or _MARGIN * seconds > budget.remaining() + 0.5
    if is_long and (results := _in_a_child(matrix, method, options, budget)):
        return [type(matrix)(result) if isinstance(result, list) else result for result in results]
    return getattr(matrix, method)(**options)


def _in_a_child(matrix: Any, method: str, options: dict[str, Any], budget: Budget) -> list[Any] | None:
    """None where no child can run."""
    import pickle
    import subprocess
    import tempfile

    command = [sys.executable, "-I", "-c", _CHILD]
    try:
        with tempfile.TemporaryFile() as task:
            pickle.dump((sys.path, [list(map(int, row)) for row in matrix.tolist()], method, options), task)
            task.seek(0)
            child = subprocess.Popen(command, stdin=task, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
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
