"""The immutable net, its matrices, its firing rule and its structure."""
