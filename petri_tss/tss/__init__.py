"""Solvers for linear systems, a module for each domain. They know nothing of nets.

>>> from petri_tss.tss import solve
>>> solve([[1, 1, -2]], over="N").generators
((0, 2, 1), (2, 0, 1))
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from petri_tss.tss.gaussian import Gaussian
    from petri_tss.tss.solution import Cheapest, Solution
    from petri_tss.tss.solving import Solver, cheapest, solve
    from petri_tss.tss.system import System

__all__ = ["Cheapest", "Gaussian", "Solution", "Solver", "System", "cheapest", "solve"]

_HOMES = {"Cheapest": "solution", "Gaussian": "gaussian", "Solution": "solution", "System": "system"}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'solving')}"), name)


def __dir__() -> list[str]:
    return __all__
