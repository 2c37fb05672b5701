"""Exact Petri net invariants, linear solvers and property checking."""

__version__ = "0.1.0"
