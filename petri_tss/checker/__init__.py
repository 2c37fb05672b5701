"""The property language, proof methods and evidence checking."""
