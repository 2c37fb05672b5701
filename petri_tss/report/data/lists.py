"""Long JSON lists, in pieces."""

from collections.abc import Iterable, Iterator


def json_list(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The list of the items in the pieces, in which each item follows a comma."""
    rest = filter(None, pieces)
    yield b"[" + next(rest, b"")[1:]
    yield from rest
    yield b"]"
