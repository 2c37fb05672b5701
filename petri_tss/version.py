"""The release, apart from the package front so that any layer can import it."""

__version__ = "0.1.0"
