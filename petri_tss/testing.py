"""Assertions for test suites. A failure shows the reason and the trace, as `petri-tss check` does."""

import os
from collections.abc import Iterable
from dataclasses import replace

from petri_tss.budget import Budget
from petri_tss.checker.checking import check, check_files
from petri_tss.checker.results import Answer, Verdicts
from petri_tss.errors import InputError
from petri_tss.net.model import Net
from petri_tss.report.text.verdicts import verdicts_text

__all__ = ["assert_fails", "assert_holds"]

_Path = str | os.PathLike[str]


def assert_holds(
    net: Net | _Path, *properties: str, files: _Path | Iterable[_Path] = (), timeout: float = 60
) -> Verdicts:
    """Raises `AssertionError` unless every property holds; one that stays unknown does not pass.

    `net` is a net or a file. A file given with no properties takes those of the .props file beside it.

    >>> from petri_tss.examples import load_example
    >>> assert_holds(load_example("protocol3"), "live", "t10 always followed by t11").verdict
    'holds'
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    return _expect("holds", net, properties, files, timeout)


def assert_fails(
    net: Net | _Path, *properties: str, files: _Path | Iterable[_Path] = (), timeout: float = 60
) -> Verdicts:
    """Like `assert_holds`, but every property must fail: for a faulty model that has to be caught.

    >>> from petri_tss.examples import load_example
    >>> assert_fails(load_example("protocol3"), "safe")["safe"].trace
    ('t2',)
    """
    __tracebackhide__ = True
    return _expect("fails", net, properties, files, timeout)


def _expect(
    answer: Answer,
    net: Net | _Path,
    properties: Iterable[str],
    files: _Path | Iterable[_Path],
    timeout: float,
) -> Verdicts:
    __tracebackhide__ = True
    if not isinstance(net, str | os.PathLike):
        verdicts = check(net, properties, files=files, budget=Budget(timeout))
    else:
        (verdicts,) = check_files([net], properties, files=files, new_budget=lambda: Budget(timeout))
    if not verdicts.results:
        raise InputError("there is no property to assert", verdicts.source)
    if others := tuple(result for result in verdicts if result.verdict != answer):
        outcomes = "; ".join(f"{result.property}: {result.verdict}" for result in others)
        raise AssertionError(f"{outcomes}\n\n{verdicts_text([replace(verdicts, results=others)], width=90)}")
    return verdicts
