"""Temporal logic: an automaton for the runs that break a formula, and the searches for such a run."""
