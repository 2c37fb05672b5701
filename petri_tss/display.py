"""How nets and results show themselves. The top of the package attaches the renderers, a later layer."""

from collections.abc import Callable
from typing import ClassVar


class Displayable:
    """Shows itself in a notebook."""

    __slots__ = ()
    _as_html: ClassVar[Callable[[object], str]]

    def _repr_html_(self) -> str:
        return Displayable._as_html(self)


def attach(as_html: Callable[[object], str]) -> None:
    Displayable._as_html = as_html
