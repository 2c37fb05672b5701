"""Vectors that stay in the kernel's form until they are written, or until Python asks for one."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any, Generic, NamedTuple, TypeVar, overload

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.tss.listing import Layout, Order, new_listing, prepared
from petri_tss.tss.matrix import SparseVector

Item = TypeVar("Item")
T = TypeVar("T")

ENTRIES_IN_A_BLOCK = 50_000
_BLOCKS_IN_A_MOMENT = 12
_BLOCKS_WORTH_THREADS = 16


class Block(NamedTuple):
    """Rows `start` up to `stop` of a listing, which come after `before` others."""

    listing: Any
    start: int
    stop: int
    before: int


class Rows:
    """The vectors that a listing holds, over `width` unknowns. `threads` may format them."""

    is_streamed = False

    def __init__(self, listing: Any, width: int, threads: int = 1) -> None:
        self.width = width
        self._listing = listing
        self._threads = threads

    @staticmethod
    def of(vectors: Iterable[SparseVector], width: int, order: Order | None = None) -> "Rows":
        """These vectors, sorted if there is an `order`."""
        listing = new_listing(width, order or Order.BY_SIZE, vectors)
        if order is not None:
            listing.sort(len(listing), 1)
        return Rows(listing, width)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rows.of, (list(self), self.width)

    def __len__(self) -> int:
        return len(self._listing)

    def __iter__(self) -> Iterator[SparseVector]:
        return chain.from_iterable(listing.sparse(start, stop) for listing, start, stop, _ in self._blocks())

    @property
    def entries(self) -> int:
        """About how many non-zero entries are held. A stream holds only a sample."""
        held = len(self._listing)
        return int(self._listing.entries * min(len(self), held) // max(held, 1))

    def dense(self, width: int) -> Iterator[tuple[int, ...]]:
        """The first `width` unknowns of each vector."""
        blocks = self._blocks(width)
        return chain.from_iterable(listing.dense(start, stop, width) for listing, start, stop, _ in blocks)

    def compressed(self) -> tuple[Any, Any, Any]:
        """numpy arrays of the values, of their unknowns, and of where each row starts: scipy's CSR form.

        The values are int64, or Python integers if one of them needs that.
        """
        import numpy as np

        blocks = [[np.zeros(length, np.int64) for length in (1, 0, 0)]]
        for listing, start, stop, _ in self._blocks():
            if words := listing.arrays(start, stop):
                blocks.append([np.frombuffer(part, np.int64) for part in words])
                continue
            vectors = listing.sparse(start, stop)
            values = [value for vector in vectors for _, value in vector]
            kind = np.int64 if all(abs(value) < 1 << 63 for value in values) else object
            indices = np.array([index for vector in vectors for index, _ in vector], np.int64)
            blocks.append([np.array(list(map(len, vectors)), np.int64), indices, np.array(values, kind)])
        sizes, indices, entries = map(np.concatenate, zip(*blocks, strict=True))
        return entries, indices, np.cumsum(sizes)

    def text(self, layout: Layout) -> Iterator[bytes]:
        """The vectors as UTF-8, a block at a time."""
        form = prepared(layout, self._listing)

        def written(block: Block) -> bytes:
            text: bytes = block.listing.text(block.start, block.stop, form, block.before + 1)
            return text

        is_long = len(self) > _BLOCKS_WORTH_THREADS * self._rows_in_a_block(layout.dense_width)
        return ahead(written, self._blocks_to_write(layout.dense_width), self._threads if is_long else 1)

    def _blocks(self, least_size: int = 0) -> Iterator[Block]:
        step = self._rows_in_a_block(least_size)
        for start in range(0, len(self), step):
            yield Block(self._listing, start, min(start + step, len(self)), start)

    def _blocks_to_write(self, least_size: int) -> Iterator[Block]:
        return self._blocks(least_size)

    def _rows_in_a_block(self, least_size: int) -> int:
        size: int = self._listing.entries // max(len(self._listing), 1)
        return 1 + ENTRIES_IN_A_BLOCK // max(size, least_size, 1)


class FirstRows(Rows):
    """The start of a listing."""

    def __init__(self, rows: Rows, length: int) -> None:
        super().__init__(rows._listing, rows.width, rows._threads)
        self._length = length

    def __len__(self) -> int:
        return self._length


class StreamedRows(FirstRows):
    """The first `length` vectors of a walk, made afresh a block at a time. `sample` shows their usual size.

    Writing stops when the budget ends, and the length is then what was written.
    """

    is_streamed = True

    def __init__(self, sample: Rows, length: int, new_walk: Callable[[], Any], budget: Budget) -> None:
        super().__init__(sample, length)
        self._new_walk = new_walk
        self._budget = budget

    def _blocks(self, least_size: int = 0) -> Iterator[Block]:
        step = self._rows_in_a_block(least_size)
        return walked_blocks(self._new_walk(), self.width, self._length, step)

    def _blocks_to_write(self, least_size: int) -> Iterator[Block]:
        for number, block in enumerate(self._blocks(least_size)):
            if number > _BLOCKS_IN_A_MOMENT:
                try:
                    self._budget.check()
                except LimitReached:
                    self._length = block.before
                    return
            yield block


def walked_blocks(walk: Any, width: int, length: int, step: int) -> Iterator[Block]:
    """Up to `length` vectors from one of the kernel's walks, at most `step` at a time."""
    unlimited = Budget(max_memory=1 << 62)
    done, has_more = 0, True
    while has_more and done < length:
        listing = new_listing(width)
        has_more = walk.take(listing, min(step, length - done), 2 * ENTRIES_IN_A_BLOCK, 0, unlimited)
        yield Block(listing, 0, len(listing), done)
        done += len(listing)


def ahead(work: Callable[[Item], T], items: Iterable[Item], threads: int) -> Iterator[T]:
    """`map`, on threads that keep a few items ahead of the reader."""
    if threads == 1:
        yield from map(work, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        waiting: deque[Future[T]] = deque()
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


class Members(Generic[T]):
    """Rows, with the way to make a Python object of each."""

    def __init__(self, rows: Rows, make: Callable[[Rows], Iterable[T]]) -> None:
        self.rows = rows
        self.make = make

    @cached_property
    def objects(self) -> tuple[T, ...]:
        return tuple(self.make(self.rows))


class TupleOnDemand(Generic[T]):
    """A field of a dataclass that reads as a tuple. If it was given `Members`, the first reading makes it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, owner: object, value: tuple[T, ...] | Members[T]) -> None:
        vars(owner)[self._name] = value

    @overload
    def __get__(self, owner: None, kind: type) -> tuple[()]: ...

    @overload
    def __get__(self, owner: object, kind: type) -> tuple[T, ...]: ...

    def __get__(self, owner: object, kind: type) -> tuple[T, ...]:
        value: tuple[T, ...] | Members[T] = () if owner is None else vars(owner)[self._name]
        return value.objects if isinstance(value, Members) else value
