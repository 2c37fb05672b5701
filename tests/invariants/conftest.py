from tests.tss.rays.conftest import engine, kernel

__all__ = ["engine", "kernel"]
