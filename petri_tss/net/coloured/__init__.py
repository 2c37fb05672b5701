"""Coloured nets: the one model that every reader builds, and its unfolding."""
