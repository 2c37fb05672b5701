"""Confirms verdicts. It shares with the prover what a property means, and nothing that finds an answer.

`verdicts` matches evidence to its question, and is the place to start reading. Transitions fire by
`net/firing.py`, and `rules` gets its symbolic view of them by watching that rule at work.
"""
