"""Re-checks saved evidence.

This code shares the statement of a property with the search (the parser, `system` and `claims`) and nothing
else. The exception is `repeating`, which runs a search or a solver again and says so.
"""
