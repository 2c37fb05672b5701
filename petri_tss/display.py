"""How nets and results show themselves. The top of the package attaches the renderers, a later layer."""

from collections.abc import Callable
from typing import ClassVar


class Displayable:
    """Prints as its command's text, and shows itself in a notebook."""

    __slots__ = ()
    _as_text: ClassVar[Callable[[object], str]]
    _as_html: ClassVar[Callable[[object], str]]

    def __str__(self) -> str:
        return Displayable._as_text(self)

    def _repr_html_(self) -> str:
        return Displayable._as_html(self)


def attach(as_text: Callable[[object], str], as_html: Callable[[object], str]) -> None:
    Displayable._as_text = as_text
    Displayable._as_html = as_html
