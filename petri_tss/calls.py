"""Holds the arguments of a public call to its annotations, so that a slip gets our error and not a crash."""

import os
from collections.abc import Callable, Iterable
from functools import wraps
from types import UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, cast, get_args, get_origin

from petri_tss.errors import InputError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")
Item = TypeVar("Item", bound="str | os.PathLike[str]")

_WORDS = {
    "NoneType": "None",
    "str": "text",
    "int": "a whole number",
    "float": "a number",
    "bool": "True or False",
    "PathLike": "a path",
    "Callable": "a function",
    "Mapping": "a dict",
}
_ADVICE = {
    "budget": "Budget(timeout=10, max_memory='1G') makes one",
    "load: source": "loads takes a file's content",
    "loads: content": "load takes a path",
    "invariants_data: result": "find_invariants(net) gives them",
    "verdicts_data: checked": "check(net, properties) gives them",
    "verify: result": "check(net, properties) gives Verdicts",
    "check_files: paths": "check(net, properties) takes a single net",
}
"""The call to use, by parameter."""


def checks_arguments(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Raises `InputError` for an argument of the wrong type. `as_net` has better advice for a net."""
    code = function.__code__
    positional = code.co_varnames[: code.co_argcount]
    hints = {name: hint for name, hint in function.__annotations__.items() if "Net" not in _classes(hint)}
    call = function.__qualname__.removesuffix(".__init__")

    @wraps(function)
    def checked(*arguments: Parameters.args, **options: Parameters.kwargs) -> Result:
        for name, value in (*zip(positional, arguments, strict=False), *options.items()):
            if name in hints and not _fits(value, hints[name]):
                raise _refusal(f"{call}: {name}", value, hints[name])
        return function(*arguments, **options)

    return checked


def one_or_many(given: Item | Iterable[Item]) -> list[Item]:
    """An argument that takes one text or path, or several, as a list."""
    return list(cast(Iterable[Item], [given] if isinstance(given, str | os.PathLike) else given))


def _alternatives(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def _classes(hint: Any) -> list[str]:
    return [getattr(each, "__name__", "") for each in _alternatives(hint)]


def _fits(value: object, hint: Any) -> bool:
    return any(_fits_one(value, each) for each in _alternatives(hint))


def _fits_one(value: Any, hint: Any) -> bool:
    """Only the type counts: the function itself judges the value, with better words."""
    kind = get_origin(hint) or hint
    if kind is Literal:
        return isinstance(value, str)
    if kind is Any or kind is bool or not isinstance(kind, type):
        return True
    if kind is int:
        return hasattr(value, "__index__")
    if kind is float:
        return hasattr(value, "__float__")
    if kind is Iterable and get_args(hint) != (Any,):
        if isinstance(value, str | bytes):  # names="xyz" is three names
            return isinstance(value, str) and get_args(hint) == (str,)
        if isinstance(value, list | tuple | set | dict):  # a generator can be read only once
            return all(_fits(item, get_args(hint)[0]) for item in value)
    return isinstance(value, kind)


def _refusal(parameter: str, value: object, hint: Any) -> InputError:
    given = type(value).__name__
    if isinstance(value, list | tuple | set) and value:
        given += f" of {' and '.join(sorted({type(item).__name__ for item in value}))}"
    advice = "".join(f"; {advice}" for key, advice in _ADVICE.items() if parameter.endswith(key))
    return InputError(f"{parameter} takes {_described(hint)}, not {given}{advice}")


def _described(hint: Any) -> str:
    words: list[str] = []
    for each, name in zip(_alternatives(hint), _classes(hint), strict=True):
        if name == "Literal":
            words += map(repr, get_args(each))
        elif name == "Iterable":
            words.append(
                "a list" if get_args(each) == (Any,) else f"a list of ({_described(get_args(each)[0])})"
            )
        else:
            words.append(_WORDS.get(name, name))
    return " or ".join(words)
