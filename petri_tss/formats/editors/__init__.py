"""The files that editors save for themselves, a module for each."""
