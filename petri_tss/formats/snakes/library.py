"""The SNAKES library, and the arc labels that we make with it. Importing it is slow, so this is apart."""

import warnings
from typing import Any

from petri_tss.formats import limits

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # about its own use of old Python modules
    import snakes.nets as snakes

__all__ = ["Taken", "dots", "snakes"]


class Taken(snakes.Test):  # type: ignore[misc]
    """Input tokens of a place that the same arc flushes: SNAKES must only test for them."""


def dots(count: int) -> Any:
    """The label for `count` black tokens."""
    if count > limits.MAX_UNFOLDING:
        raise limits.too_many("tokens on one SNAKES arc")
    one = snakes.Value(snakes.dot)
    return one if count == 1 else snakes.MultiArc([one] * count)
