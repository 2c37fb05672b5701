"""The one door to HiGHS. What it returns is floating point: a hint, until exact arithmetic confirms it."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from petri_tss.budget import Budget
from petri_tss.metering import Metered, real, spend
from petri_tss.tss.matrix import SparseMatrix

Bounds = Sequence[float]
_LARGEST_COEFFICIENT = 10**14  # HiGHS refuses larger ones, and clipping only spoils a hint
_BITS_LEFT_UNSCALED = 7
_SCALING_ROUNDS = 30
_MOST_ITERATIONS = (1 << 31) - 1
# Measured: a fixed part, and a part for each row, column and entry.
_SECONDS_TO_START = 3e-4, 2e-7
_SECONDS_AN_ITERATION = 2e-5, 5e-9


def program(matrix: SparseMatrix, rows: tuple[Bounds, Bounds], unknowns: tuple[Bounds, Bounds]) -> Any:
    """A silent `highspy.Highs` with (lower, upper) bounds on rows and unknowns, and no cost."""
    import highspy
    import numpy as np

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.addVars(matrix.width, np.array(unknowns[0], float), np.array(unknowns[1], float))
    starts = np.cumsum([0, *map(len, matrix.rows)], dtype=np.int32)
    columns = np.array([column for row in matrix.rows for column, _ in row], np.int32)
    top = _LARGEST_COEFFICIENT
    entries = [value for row in matrix.rows for _, value in row]
    if entries and not -top <= min(entries) <= max(entries) <= top:
        entries = [max(-top, min(top, value)) for value in entries]
    values = np.array(entries, float)
    lower, upper = np.array(rows[0], float), np.array(rows[1], float)
    highs.addRows(len(matrix.rows), lower, upper, len(values), starts[:-1], columns, values)
    return highs


def scaled(matrix: SparseMatrix) -> tuple[SparseMatrix, list[int]]:
    """A matrix of floats near 1, and the power of 2 that each column was divided by. Rows are scaled too.

    A matrix of small entries is returned as it is.
    """
    import numpy as np

    entries = [value for row in matrix.rows for _, value in row]
    if max(map(abs, entries), default=0).bit_length() <= _BITS_LEFT_UNSCALED:
        return matrix, [0] * matrix.width
    bits = np.array([value.bit_length() for value in entries], int)
    rows = np.repeat(np.arange(len(matrix.rows)), list(map(len, matrix.rows)))
    columns = np.array([column for row in matrix.rows for column, _ in row])
    row_shifts, shifts = np.zeros(len(matrix.rows)), np.zeros(matrix.width)
    for _ in range(_SCALING_ROUNDS):  # brings the mean logarithm of each row and column to zero
        for lines, own in ((rows, row_shifts), (columns, shifts)):
            rest = bits - row_shifts[rows] - shifts[columns]
            own += np.bincount(lines, rest, len(own)) / np.maximum(np.bincount(lines, None, len(own)), 1)
    exponents = (bits - row_shifts.round()[rows] - shifts.round()[columns]).clip(-60, 60).astype(int)
    floats = iter(np.ldexp([value / (1 << value.bit_length()) for value in entries], exponents).tolist())
    result = tuple(tuple((column, next(floats)) for column, _ in row) for row in matrix.rows)
    return SparseMatrix(result, matrix.width), shifts.round().astype(int).tolist()


def run(highs: Any, budget: Budget) -> str:
    """Solves within the budget; returns "optimal", "infeasible", "unbounded" or "unknown"."""
    stops: list[BaseException] = []
    size = highs.getNumRow() + highs.getNumCol() + highs.getNumNz()
    start, iteration = (fixed + each * size for fixed, each in (_SECONDS_TO_START, _SECONDS_AN_ITERATION))

    def poll(event: Any) -> None:
        try:
            if not stops:
                real(budget).check()
        except BaseException as stop:  # Ctrl-C too: it must not unwind through the solver
            stops.append(stop)
        event.data_in.user_interrupt = bool(stops)  # highspy 1.10 has no `event.interrupt`

    budget.check()
    if isinstance(budget, Metered):  # it is not polled at each iteration, so the polls cannot count the work
        most = min(1 + budget.remaining() / iteration, _MOST_ITERATIONS)
        highs.setOptionValue("simplex_iteration_limit", int(most))
    highs.setOptionValue("time_limit", highs.getRunTime() + real(budget).remaining())
    hooks = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt)
    for hook in hooks:
        hook.subscribe(poll)
    try:
        highs.run()
    finally:
        for hook in hooks:
            hook.unsubscribe(poll)
    if stops:
        raise stops.pop()  # left in the list, it would form a cycle with this frame
    spend(budget, start + iteration * max(0, highs.getInfo().simplex_iteration_count))
    if highs.getModelStatus().name == "kIterationLimit":
        budget.check()
    names = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}
    return names.get(highs.getModelStatus().name, "unknown")


def nearest_integers(values: Iterable[float], largest_denominator: int = 10**6) -> tuple[dict[int, int], int]:
    """Reads floats as simple fractions: (the non-zero numerators by index, their common denominator)."""
    fractions: dict[int, Fraction | int] = {}
    for index, value in enumerate(values):
        if abs(value) > 1e-9:
            whole = round(value)
            near = abs(value - whole) < 1e-7
            fractions[index] = whole if near else Fraction(value).limit_denominator(largest_denominator)
    scale = lcm(*(fraction.denominator for fraction in fractions.values()))
    return {index: int(fraction * scale) for index, fraction in fractions.items() if fraction}, scale
