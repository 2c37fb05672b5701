"""Keeps a long pass over a net within the limits."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from petri_tss.budget import Budget

Item = TypeVar("Item")
_ITEMS_A_BLOCK = 1000


def blocks(items: Iterable[Item]) -> Iterator[list[Item]]:
    rest = iter(items)
    while block := list(islice(rest, _ITEMS_A_BLOCK)):
        yield block


def paced(items: Iterable[Item], budget: Budget) -> Iterator[Item]:
    """The items, with a check of the budget before each block but the first."""
    for number, block in enumerate(blocks(items)):
        if number:
            budget.check()
        yield from block
