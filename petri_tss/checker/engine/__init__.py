"""Firing and state search in Python: the readable twin of the `firing` kernel."""
