"""Jupyter's display hook."""

from importlib import import_module


class Displayable:
    """Shows itself in a notebook. The renderer is a later layer, so it is looked up by name on demand."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        return str(import_module("petri_tss.report.page.notebook").as_html(self))
