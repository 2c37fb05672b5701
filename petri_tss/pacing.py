"""Keeps a long pass over a net within the limits."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from petri_tss.budget import Budget
from petri_tss.metering import spend

Item = TypeVar("Item")
_ITEMS_A_BLOCK = 1000
_SECONDS_AN_ITEM = 2e-6


def blocks(items: Iterable[Item]) -> Iterator[list[Item]]:
    rest = iter(items)
    while block := list(islice(rest, _ITEMS_A_BLOCK)):
        yield block


def paced(items: Iterable[Item], budget: Budget) -> Iterator[Item]:
    """The items, with a check of the budget before each block but the first."""
    for number, block in enumerate(blocks(items)):
        if number:
            budget.check()
        spend(budget, _SECONDS_AN_ITEM * len(block))
        yield from block
