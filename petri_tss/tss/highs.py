"""The one door to HiGHS. What it returns is floating point: a hint, until exact arithmetic confirms it."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from petri_tss.budget import Budget
from petri_tss.tss.matrix import SparseMatrix

Bounds = Sequence[float]
_LARGEST_COEFFICIENT = 10**14  # HiGHS refuses larger ones, and clipping only spoils a hint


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
    values = np.array([max(-top, min(top, value)) for row in matrix.rows for _, value in row], float)
    lower, upper = np.array(rows[0], float), np.array(rows[1], float)
    highs.addRows(len(matrix.rows), lower, upper, len(values), starts[:-1], columns, values)
    return highs


def run(highs: Any, budget: Budget) -> str:
    """Solves within the budget; returns "optimal", "infeasible", "unbounded" or "unknown"."""
    stops: list[BaseException] = []

    def poll(event: Any) -> None:
        try:
            budget.check()
        except BaseException as stop:  # Ctrl-C too: it must not unwind through the solver
            stops.append(stop)
        event.interrupt(bool(stops))

    budget.check()
    highs.setOptionValue("time_limit", highs.getRunTime() + budget.remaining())
    hooks = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt)
    for hook in hooks:
        hook.subscribe(poll)
    try:
        highs.run()
    finally:
        for hook in hooks:
            hook.unsubscribe(poll)
    if stops:
        raise stops[0]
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
