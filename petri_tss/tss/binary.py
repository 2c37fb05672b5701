"""Sarchimelia's method: a square integer system, solved one binary digit at a time by adding and halving."""

from collections.abc import Sequence
from dataclasses import replace
from math import lcm
from operator import add

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import quotient
from petri_tss.tss.matrix import dense
from petri_tss.tss.numerals import as_exact
from petri_tss.tss.solution import Cheapest, Lifting, Solution
from petri_tss.tss.system import System, located
from petri_tss.wording import counted

Rows = list[list[int]]
"""Each equation's coefficients, then its right-hand side."""


class _Lift:
    """Finds the digits of one system's solution, lowest first. `failure` says why there is none."""

    def __init__(self, rows: Rows, budget: Budget) -> None:
        self._most_digits = _hadamard_bits(rows)
        self.failure: str | None = None
        self.rows = self._identity_modulo_two(rows, budget)
        self.remainder = [row[-1] for row in self.rows]
        self.values = [0] * len(rows)  # the digits so far
        self.length = 0
        self.finished = not self.failure and not any(self.remainder)

    def advance(self) -> tuple[int, ...]:
        digits = tuple(value & 1 for value in self.remainder)
        ones = [unknown for unknown, digit in enumerate(digits) if digit]
        remainder = [
            value - sum(row[unknown] for unknown in ones) >> 1
            for value, row in zip(self.remainder, self.rows, strict=True)
        ]
        repeats = remainder == self.remainder  # ones for ever: a negative number in two's complement
        for unknown in ones:
            self.values[unknown] += (-1 if repeats else 1) << self.length
        self.remainder, self.length = remainder, self.length + 1
        self.finished = repeats or not any(remainder)
        if not self.finished and self.length > self._most_digits:
            self.failure = f"the digits go on past Hadamard's bound of {counted(self._most_digits, 'bit')}"
        return digits

    def _identity_modulo_two(self, rows: Rows, budget: Budget) -> Rows:
        by_unknown: dict[int, list[int]] = {}
        halvings = 0
        for number, row in enumerate(rows, 1):
            while True:
                budget.check()
                for unknown, other in by_unknown.items():
                    if row[unknown] & 1:
                        row = list(map(add, row, other))
                if (odd := next((i for i, value in enumerate(row[:-1]) if value & 1), None)) is not None:
                    break
                if row[-1] & 1:
                    self.failure = f"equation {number} comes to even coefficients and an odd right-hand side"
                    return []
                row, halvings = [value >> 1 for value in row], halvings + 1
                if halvings > self._most_digits:  # each halves the determinant
                    raise UnsupportedError(
                        "the binary method needs a non-singular system; use the tss method"
                    )
            for unknown, other in by_unknown.items():
                if other[odd] & 1:
                    by_unknown[unknown] = list(map(add, other, row))
            by_unknown[odd] = row
        return [by_unknown[unknown] for unknown in range(len(rows))]


def _hadamard_bits(rows: Rows) -> int:
    """Every minor, and so every entry of an integer solution, is below 2 to this power."""
    return sum((sum(value * value for value in row).bit_length() + 1) // 2 for row in rows)


def _square_rows(system: System) -> Rows:
    size = len(system.unknowns)
    if any(equation.relation != "=" for equation in system.equations):
        raise UnsupportedError("the binary method takes equations, not inequalities")
    if len(system.equations) != size:
        shape = f"{counted(len(system.equations), 'equation')} in {counted(size, 'unknown')}"
        raise UnsupportedError(f"the binary method needs a square system, not {shape}")
    system.require_domain(Domain("Z"))
    whole = (equation.without_fractions() for equation in system.equations)
    return [[*dense(tuple(terms), size), rhs] for terms, rhs, _ in whole]


def solve_by_digits(system: System, domain: Domain, steps: bool, budget: Budget) -> Solution:
    if domain.kind not in ("Z", "N", "01"):
        raise InputError(f"the binary method solves over Z, N or 01, not over {domain}")
    lift = _Lift(_square_rows(system), budget)
    digits, remainders = [], []
    while not (lift.finished or lift.failure):
        budget.check()
        digit = lift.advance()
        if steps:
            digits.append(digit)
            remainders.append(tuple(lift.remainder))
    answer = Solution(system, str(domain), "unique")
    if steps and lift.rows:
        reduced = System.of([r[:-1] for r in lift.rows], [r[-1] for r in lift.rows], names=system.unknowns)
        answer = replace(answer, lifting=Lifting(reduced, tuple(digits), tuple(remainders)))
    if lift.failure:
        return replace(answer, solvable=False, reason=lift.failure)
    for name, value in zip(system.unknowns, lift.values, strict=True):
        if (domain.is_natural and value < 0) or (domain.kind == "01" and value > 1):
            return replace(answer, solvable=False, reason=f"the only integer solution has {name} = {value}")
    return (
        answer
        if system.is_homogeneous
        else replace(answer, particular=(tuple(lift.values),), particular_count=1)
    )


def cheapest_by_digits(systems: Sequence[System], budget: Budget) -> Cheapest:
    """Lifts all the systems in step, each with its cost as one more unknown."""
    lifts, scale, shift = _lifts_with_costs(systems, budget)
    outcomes: dict[int, str] = {}
    best: tuple[int, int] | None = None  # the shifted cost, then the index: the earlier system wins a tie
    while lifts:
        for index, lift in list(lifts.items()):
            budget.check()
            standing = lift.values[-1], index
            if lift.failure:
                outcomes[index] = f"no integer solution: {lift.failure}"
            elif lift.finished and min(lift.values) < 0:
                outcomes[index] = "its solution has a negative entry"
            elif lift.finished:
                outcomes[index] = "solved"
                if best is None or standing < best:
                    best, solution = standing, tuple(lift.values[:-1])
            elif best is not None and standing > best:
                outcomes[index] = f"dropped after {counted(lift.length, 'digit')}: it cannot cost less"
            else:
                lift.advance()
                continue
            del lifts[index]
    told = tuple(outcomes[index] for index in range(len(systems)))
    if best is None:
        return Cheapest(tuple(systems), None, None, None, told)
    return Cheapest(tuple(systems), best[1], solution, quotient(best[0] - shift, scale), told)


def _lifts_with_costs(systems: Sequence[System], budget: Budget) -> tuple[dict[int, _Lift], int, int]:
    """The last unknown of each is its cost times the scale, plus a shift that keeps it non-negative."""
    costs = [[as_exact(value) for value in system.cost or ()] for system in systems]
    scale = lcm(*(value.denominator for cost in costs for value in cost))
    whole = [[int((value * scale).real) for value in cost] for cost in costs]
    matrices = []
    for number, system in enumerate(systems, 1):
        with located(f"system {number}"):
            matrices.append(_square_rows(system))
    pairs = list(zip(matrices, whole, strict=True))
    shift = max(sum(-value for value in cost if value < 0) << _hadamard_bits(rows) for rows, cost in pairs)
    lifts = {}
    for index, (rows, cost) in enumerate(pairs):
        extended = [[*row[:-1], 0, row[-1]] for row in rows]
        with located(f"system {index + 1}"):
            lifts[index] = _Lift([*extended, [*(-value for value in cost), 1, shift]], budget)
    return lifts, scale, shift
