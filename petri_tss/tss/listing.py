"""A store of sparse integer vectors that sorts and formats them: the kernel's, or its Python twin."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from string import Formatter
from typing import Any, NamedTuple

from petri_tss import native
from petri_tss.tss.matrix import SparseVector, dense


class Order(IntEnum):
    BY_SIZE = 0  # the short ones first, and those of one size in the order of their unknowns
    AS_DENSE = 1  # the lexicographic order of the dense vectors
    AS_SPARSE = 2  # the lexicographic order of the (index, value) pairs


class Layout(NamedTuple):
    """A vector as text: `head`, then `entry` for each entry with `between` between them, then `tail`.

    All but `between` are format strings. {number} counts the vectors from 1. {name}, from `names`, and
    {value} are the entry's.
    {total} is the sum of the values times `factors`, modulo `modulus` unless that is 0.
    With a `dense_width`, the entries are those of so many first unknowns, zeros too.
    """

    head: str
    entry: str
    between: str
    tail: str
    names: Sequence[str] = ()
    dense_width: int = 0
    factors: Sequence[int] = ()
    modulus: int = 0


def new_listing(width: int, order: Order = Order.BY_SIZE, vectors: Iterable[SparseVector] = ()) -> Any:
    kernel = native.kernel("rays")
    listing = kernel.Listing(width, int(order)) if kernel else _Listing(width, order)
    listing.extend(vectors)
    return listing


def prepared(layout: Layout, listing: Any) -> Any:
    """The layout in the form that this listing's `text` takes."""
    kernel = native.kernel("rays")
    if kernel is None or isinstance(listing, _Listing):
        return layout
    head, entry, tail = map(_pieces, (layout.head, layout.entry, layout.tail))
    return kernel.Layout(*layout._replace(head=head, entry=entry, tail=tail))


def _pieces(pattern: str) -> Any:
    return [(text, field or "") for text, field, _, _ in Formatter().parse(pattern)]


class _Listing:
    def __init__(self, width: int, order: Order) -> None:
        self.entries = 0
        self._width = width
        self._order = order
        self._vectors: list[SparseVector] = []

    def __len__(self) -> int:
        return len(self._vectors)

    def extend(self, vectors: Iterable[SparseVector]) -> None:
        for vector in vectors:
            self._vectors.append(vector)
            self.entries += len(vector)

    def sort(self, kept: int, threads: int) -> None:
        self._vectors = sorted(self._vectors, key=self._key)[:kept]
        self.entries = sum(map(len, self._vectors))

    def _key(self, vector: SparseVector) -> Any:
        if self._order is Order.BY_SIZE:
            return len(vector), [index for index, _ in vector], vector
        return dense(vector, self._width) if self._order is Order.AS_DENSE else vector

    def unknowns(self) -> set[int]:
        return {index for vector in self._vectors for index, _ in vector}

    def sparse(self, start: int, stop: int) -> list[SparseVector]:
        return self._vectors[start:stop]

    def dense(self, start: int, stop: int, width: int) -> list[tuple[int, ...]]:
        return [tuple(dense(vector, self._width)[:width]) for vector in self._vectors[start:stop]]

    def arrays(self, start: int, stop: int) -> None:
        return None

    def text(self, start: int, stop: int, layout: Layout, first_number: int) -> bytes:
        vectors = enumerate(self._vectors[start:stop], first_number)
        return "".join(self._line(vector, number, layout) for number, vector in vectors).encode()

    def _line(self, vector: SparseVector, number: int, layout: Layout) -> str:
        total = sum(layout.factors[index] * value for index, value in vector) if layout.factors else 0
        fields = {"number": number, "total": total % layout.modulus if layout.modulus else total}
        if layout.dense_width:
            vector = tuple(enumerate(dense(vector, self._width)[: layout.dense_width]))
        entries = (
            layout.entry.format(name=layout.names and layout.names[index], value=value, **fields)
            for index, value in vector
        )
        return layout.head.format(**fields) + layout.between.join(entries) + layout.tail.format(**fields)
