"""Exact Petri net invariants, linear solvers and property checking."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
