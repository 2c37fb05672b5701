"""Every error that petri-tss raises on purpose, under one root."""


class PetriTssError(Exception):
    """The root of this package's errors."""


class InputError(PetriTssError, ValueError):
    """A file, net, system, property or option is invalid. Names the source, the place and the cause."""

    def __init__(
        self, cause: str, source: str | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(cause, source, line, column)
        self.cause = cause
        self.source = source
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = [self.source] if self.source else []
        place += [
            f"{word} {n}" for word, n in (("line", self.line), ("column", self.column)) if n is not None
        ]
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class UnsupportedError(InputError):
    """The input may be valid, but it needs something that petri-tss does not do."""


class LimitReached(PetriTssError):
    """The budget ran out before the answer was known. `limit` is "time", "memory" or "cancelled"."""

    def __init__(self, limit: str) -> None:
        super().__init__(limit)
        self.limit = limit

    def __str__(self) -> str:
        return {
            "time": "the time limit was reached (raise --timeout)",
            "memory": "the memory limit was reached (raise --max-memory)",
        }.get(self.limit, "the work was cancelled")


class PetriTssWarning(UserWarning):
    """Something was left out or assumed, and the result is still true of what remains."""
