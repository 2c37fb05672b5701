"""The property language: text, property files and the contest's XML."""
