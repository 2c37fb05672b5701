"""The sets of colours that places and variables range over."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ColourClass:
    """Colours in order: their distinct names, or a range of integers. The first follows the last."""

    name: str = field(compare=False)
    colours: tuple[str, ...] | range

    @property
    def size(self) -> int:
        colours = self.colours
        return max(0, colours.stop - colours.start) if isinstance(colours, range) else len(colours)


Sort = tuple[ColourClass, ...]
"""A product of classes. A colour is its index in the product, in which the last class varies fastest."""

DOT: Sort = ()
BOOLEAN: Sort = (ColourClass("bool", ("false", "true")),)
INTEGER: Sort = (ColourClass("integer", ()),)
"""Of counts and of arithmetic on them. No place or variable has this sort."""


def size_of(sort: Sort) -> int:
    return math.prod(part.size for part in sort)


def sort_name(sort: Sort) -> str:
    return " x ".join(part.name for part in sort) or "dot"


def colour_names(sort: Sort, colours: Sequence[int]) -> list[str]:
    """
    >>> colour_names((ColourClass("side", ("left", "right")), ColourClass("n", range(1, 4))), [0, 5])
    ['left, 1', 'right, 3']
    """
    if not sort:
        return ["dot"] * len(colours)
    *others, last = sort
    if not others:
        names = last.colours
        return (
            [str(names[each]) for each in colours]
            if isinstance(names, range)
            else [names[each] for each in colours]
        )
    size = last.size
    heads = colour_names(tuple(others), [colour // size for colour in colours])
    tails = colour_names((last,), [colour % size for colour in colours])
    return list(map(", ".join, zip(heads, tails, strict=True)))
