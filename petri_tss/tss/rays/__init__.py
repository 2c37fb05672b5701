"""Minimal-support solutions of A x = 0 over N: the extreme rays of the cone."""

from petri_tss.tss.rays.results import Optimisations, RaySet, Statistics
from petri_tss.tss.rays.solving import minimal_solutions

__all__ = ["Optimisations", "RaySet", "Statistics", "minimal_solutions"]
