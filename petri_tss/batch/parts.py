"""Cutting an enumeration into disjoint parts: an unknown is zero, or it is not."""

import math
import random
from collections import Counter
from dataclasses import dataclass
from time import monotonic

from petri_tss.budget import Budget
from petri_tss.tss import highs
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.rays.cover import maximal_solution

_SAMPLES = 64
_SECONDS_FOR_SAMPLES = 2
# The half in which an unknown is positive drops that unknown's sign constraint, which enlarges the cone the
# more, the oftener the unknown is zero. So the best cut is not the even one.
_BEST_FREQUENCY = 0.7


@dataclass(frozen=True)
class Part:
    """The minimal solutions that are zero on `zero` and not on `positive`."""

    zero: frozenset[int] = frozenset()
    positive: frozenset[int] = frozenset()
    depth: int = 0


def halves(matrix: SparseMatrix, part: Part, budget: Budget) -> list[Part] | None:
    """Up to two parts that hold each of the part's solutions once; None if no unknown is left to cut on."""
    # An unknown that is zero anyway must not be cut on: without its sign, the cone can gain dimensions.
    system = SparseMatrix(matrix.rows + tuple(((u, 1),) for u in sorted(part.zero)), matrix.width)
    possible = {unknown for unknown, _ in maximal_solution(system, budget).solution}
    if not possible or not part.positive <= possible or len(part.positive) > len(matrix.rows) + 1:
        return []
    if not (undecided := sorted(possible - part.positive)):
        return None
    zero = frozenset(range(matrix.width)) - possible
    uses, samples = _sample(system, sorted(part.positive), undecided, budget)
    cut = min(undecided, key=lambda unknown: abs(uses[unknown] - _BEST_FREQUENCY * samples))
    return [
        Part(zero, part.positive | {cut}, part.depth + 1),
        Part(zero | {cut}, part.positive, part.depth + 1),
    ]


def _sample(
    system: SparseMatrix, positive: list[int], undecided: list[int], budget: Budget
) -> tuple[Counter[int], int]:
    """How often each unknown is used by random vertices near the part, out of how many. Only a hint."""
    width, zeros = system.width, [0] * len(system.rows)
    program = highs.program(system, (zeros, zeros), ([0] * width, [math.inf] * width))
    chance = random.Random(0)
    uses: Counter[int] = Counter()
    samples = 0
    deadline = monotonic() + _SECONDS_FOR_SAMPLES
    for _ in range(_SAMPLES):
        anchor = chance.choice(positive or undecided)
        costs = [0 if unknown in positive else chance.lognormvariate(0, 2) for unknown in range(width)]
        program.changeColsCost(width, range(width), costs)
        program.changeColBounds(anchor, 1, math.inf)
        if highs.run(program, budget) == "optimal":
            uses.update(u for u, value in enumerate(program.getSolution().col_value) if value > 1e-9)
            samples += 1
        program.changeColBounds(anchor, 0, math.inf)
        if monotonic() > deadline:
            break
    return uses, samples
