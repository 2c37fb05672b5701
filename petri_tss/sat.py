"""The one way to run z3. It stops after counted work, so its answers do not depend on the clock."""

from typing import Any

from petri_tss.budget import Budget
from petri_tss.metering import real, spend

_UNITS_A_SLICE = 1_000_000
_SECONDS_A_UNIT = 3e-7
_SECONDS_A_CALL = 5e-4
_MOST_MILLISECONDS = (1 << 32) - 1  # z3's word for no limit


def attempt(solver: Any, budget: Budget) -> str:
    """One slice of solving: "sat", "unsat", or "unknown" if it takes more. The next slice goes on from it."""
    budget.check()
    milliseconds = int(min(1 + 1000 * real(budget).remaining(), _MOST_MILLISECONDS))
    solver.set(rlimit=_UNITS_A_SLICE, timeout=milliseconds, ctrl_c=False)
    before = _units(solver)
    answer = str(solver.check())
    spend(budget, _SECONDS_A_CALL + _SECONDS_A_UNIT * ((_units(solver) - before) % (1 << 32)))
    return answer


def _units(solver: Any) -> int:
    statistics = solver.statistics()
    return int(statistics.get_key_value("rlimit count")) if "rlimit count" in statistics.keys() else 0  # noqa: SIM118
