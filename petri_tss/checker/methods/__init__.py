"""A module for each way to prove or refute. Each method is a generator that yields after a slice of work."""
