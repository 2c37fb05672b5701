"""A net, from whatever a caller gave for one."""

import os

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.net.model import Net

NetOrPath = Net | str | os.PathLike[str]

_CONVERTERS = {
    "snakes": "from_snakes(net)",
    "pm4py": "from_pm4py(net, initial, final)",
    "cobra": "from_cobra(model)",
    "numpy": "from_matrix(matrix)",
    "scipy": "from_matrix(matrix)",
    "pandas": "from_matrix(matrix)",
}


def as_net(net: object, budget: Budget | None = None) -> Net:
    """The net itself, or the one in the file that it names. Anything else is told which call makes a net."""
    if isinstance(net, Net):
        return net
    if isinstance(net, os.PathLike) or (isinstance(net, str) and not _is_content(net)):
        from petri_tss.formats.loading import load

        return load(net, budget=budget)
    raise InputError(f"expected a Net or the path of a net file, not {type(net).__name__}; {_advice(net)}")


def _is_content(text: str) -> bool:
    return ("\n" in text or "->" in text or text.startswith("<")) and not os.path.exists(text)


def _advice(value: object) -> str:
    if isinstance(value, str | bytes):
        return "loads(content) reads the content of a file"
    if type(value).__name__ == "NetBuilder":
        return "call its build()"
    if isinstance(getattr(value, "net", None), Net):
        return "its net is in .net"
    if isinstance(value, tuple | list) and value:
        if _library(value[0]) == "pm4py":
            return "call from_pm4py(*net)"
        if isinstance(value[0], Net | str | os.PathLike):
            return "give one net at a time, or several files to check_files(paths)"
        return "call from_matrix(matrix)"
    if converter := _CONVERTERS.get(_library(value)):
        return f"call {converter}"
    return "load(path), loads(content) and NetBuilder make a net"


def _library(value: object) -> str:
    return type(value).__module__.partition(".")[0]
