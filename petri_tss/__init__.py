"""Exact Petri net invariants, linear solvers and property checking.

The names in `__all__` are the public interface. Each is imported on first use, which keeps start-up short.

>>> import petri_tss
>>> petri_tss.find_invariants(petri_tss.load_example("protocol3")).t.count
9
"""

from importlib import import_module
from typing import TYPE_CHECKING

from petri_tss import display
from petri_tss.version import __version__ as __version__


def _as_text(shown: object) -> str:
    from petri_tss.report.text.printing import as_text

    return as_text(shown)


def _as_html(shown: object) -> str:
    from petri_tss.report.page.notebook import as_html

    return as_html(shown)


display.attach(_as_text, _as_html)

_EXPORTS = {
    "batch.results": ("BatchResult", "NetOutcome"),
    "batch.running": ("run_batch",),
    "batch.splitting": ("split_solver",),
    "budget": ("Budget",),
    "checker.checking": ("check", "check_files"),
    "checker.results": ("Verdict", "Verdicts"),
    "verifier.outcome": ("Verification",),
    "checker.verifying": ("verify",),
    "errors": ("InputError", "LimitReached", "PetriTssError", "PetriTssWarning", "UnsupportedError"),
    "examples": ("load_example", "write_example"),
    "formats.loading": ("load", "loads"),
    "formats.objects.matrices": ("from_matrix",),
    "formats.objects.metabolism": ("from_cobra",),
    "formats.objects.process_mining": ("from_pm4py", "to_pm4py"),
    "formats.snakes.conversion": ("from_snakes", "to_snakes"),
    "formats.systems.loading": ("load_system", "parse_system"),
    "invariants.compute": ("find_invariants",),
    "invariants.info": ("NetInfo", "describe"),
    "invariants.results": ("Invariant", "Invariants", "InvariantSet"),
    "net.builder": ("NetBuilder",),
    "net.model": ("Net",),
    "formats.saving": ("dumps", "save"),
    "report.rendering": ("Report", "build_report"),
    "report.data.invariants": ("invariants_data",),
    "report.data.verdicts": ("verdicts_data",),
    "tss.gaussian": ("Gaussian",),
    "tss.rays.results": ("Optimisations",),
    "tss.solution": ("Cheapest", "Solution"),
    "tss.solving": ("Solver", "cheapest", "solve"),
    "tss.system": ("System",),
}

__all__ = [
    "BatchResult",
    "Budget",
    "Cheapest",
    "Gaussian",
    "InputError",
    "Invariant",
    "InvariantSet",
    "Invariants",
    "LimitReached",
    "Net",
    "NetBuilder",
    "NetInfo",
    "NetOutcome",
    "Optimisations",
    "PetriTssError",
    "PetriTssWarning",
    "Report",
    "Solution",
    "Solver",
    "System",
    "UnsupportedError",
    "Verdict",
    "Verdicts",
    "Verification",
    "build_report",
    "cheapest",
    "check",
    "check_files",
    "describe",
    "dumps",
    "find_invariants",
    "from_cobra",
    "from_matrix",
    "from_pm4py",
    "from_snakes",
    "invariants_data",
    "load",
    "load_example",
    "load_system",
    "loads",
    "parse_system",
    "run_batch",
    "save",
    "solve",
    "split_solver",
    "to_pm4py",
    "to_snakes",
    "verdicts_data",
    "verify",
    "write_example",
]

if TYPE_CHECKING:
    from petri_tss.batch.results import BatchResult, NetOutcome
    from petri_tss.batch.running import run_batch
    from petri_tss.batch.splitting import split_solver
    from petri_tss.budget import Budget
    from petri_tss.checker.checking import check, check_files
    from petri_tss.checker.results import Verdict, Verdicts
    from petri_tss.checker.verifying import verify
    from petri_tss.errors import InputError, LimitReached, PetriTssError, PetriTssWarning, UnsupportedError
    from petri_tss.examples import load_example, write_example
    from petri_tss.formats.loading import load, loads
    from petri_tss.formats.objects.matrices import from_matrix
    from petri_tss.formats.objects.metabolism import from_cobra
    from petri_tss.formats.objects.process_mining import from_pm4py, to_pm4py
    from petri_tss.formats.saving import dumps, save
    from petri_tss.formats.snakes.conversion import from_snakes, to_snakes
    from petri_tss.formats.systems.loading import load_system, parse_system
    from petri_tss.invariants.compute import find_invariants
    from petri_tss.invariants.info import NetInfo, describe
    from petri_tss.invariants.results import Invariant, Invariants, InvariantSet
    from petri_tss.net.builder import NetBuilder
    from petri_tss.net.model import Net
    from petri_tss.report.data.invariants import invariants_data
    from petri_tss.report.data.verdicts import verdicts_data
    from petri_tss.report.rendering import Report, build_report
    from petri_tss.tss.gaussian import Gaussian
    from petri_tss.tss.rays.results import Optimisations
    from petri_tss.tss.solution import Cheapest, Solution
    from petri_tss.tss.solving import Solver, cheapest, solve
    from petri_tss.tss.system import System
    from petri_tss.verifier.outcome import Verification
else:

    def __getattr__(name: str) -> object:
        for module, names in _EXPORTS.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
