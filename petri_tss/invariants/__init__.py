"""Invariants, cover and bounds of a net."""
