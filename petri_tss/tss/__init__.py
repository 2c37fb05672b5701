"""Solvers for linear systems, a module for each domain. They know nothing of nets."""
