"""The checker's front door."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from petri_tss.budget import Budget
from petri_tss.checker.conclusions import Workshop
from petri_tss.checker.phrases import series
from petri_tss.checker.portfolio import METHODS
from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.checker.scheduler import Method, run_methods
from petri_tss.checker.sentences import undecided
from petri_tss.checker.system import System
from petri_tss.errors import InputError, LimitReached
from petri_tss.net.model import Net
from petri_tss.properties.claims import Claim, claim_of
from petri_tss.properties.files import Statement, properties_beside, read_statements
from petri_tss.properties.parser import Vocabulary

Path = str | os.PathLike[str]
Item = TypeVar("Item")
_SECONDS_TO_WRITE_AN_ARC = 4e-6
_SECONDS_TO_FREE_A_BYTE = 1.5e-9
_SECONDS_TO_SHORTEN = 2.0


def check(
    net: Net,
    properties: str | Iterable[str] = (),
    *,
    files: Path | Iterable[Path] = (),
    source: str | None = None,
    budget: Budget | None = None,
) -> Verdicts:
    """Decides the properties given as text, then those in `files`. `source` names the net in the results.

    A verdict is never a guess: what the budget does not allow to decide is "unknown". With no time limit,
    a hard property can take for ever. A mistyped property raises `InputError`.

    >>> from petri_tss.examples import load_example
    >>> live, bounded = check(load_example("protocol3"), ["live", "bounded"])
    >>> live.verdict, bounded.verdict, bounded.loop
    ('holds', 'fails', ('t2',))
    """
    statements = _statements(properties, files, net)
    return _check(net, statements, source or net.name, budget or Budget())


def check_files(
    paths: Iterable[Path],
    properties: str | Iterable[str] = (),
    *,
    files: Path | Iterable[Path] = (),
    net: str | None = None,
    new_budget: Callable[[], Budget] = Budget,
) -> list[Verdicts]:
    """Loads and checks each net, within a budget of its own. `net` picks one from a file that has several.

    With no property and no file given, each net takes the properties of the .props file beside it.
    """
    from petri_tss.formats.loading import load

    checked = []
    common: list[Statement] | None = None
    for path in dict.fromkeys(os.fspath(path) for path in paths):
        budget = new_budget()
        try:
            loaded: Net | LimitReached = load(path, net=net, budget=budget)
        except LimitReached as reached:
            loaded = reached
        names = loaded if isinstance(loaded, Net) else None
        if common is None:
            common = _statements(properties, files, names)
        statements = common or _statements((), _file_beside(path), names)
        if isinstance(loaded, Net):
            checked.append(_check(loaded, statements, path, budget))
        else:
            reason = f"The net was not loaded. {undecided(loaded.limit)}"
            results = tuple(Verdict(each.title, "unknown", "none", reason) for each in statements)
            checked.append(Verdicts(Net(path, (), (), (), (), ()), path, results, loaded=False))
    return checked


def _statements(
    properties: str | Iterable[str], files: Path | Iterable[Path], net: Net | None
) -> list[Statement]:
    texts = [properties] if isinstance(properties, str) else properties
    paths = [files] if isinstance(files, str | os.PathLike) else files
    names = [*net.places, *net.transitions, *net.place_names, *net.transition_names] if net else []
    return [*map(Statement, texts), *read_statements(paths, names)]


def _file_beside(path: str) -> str:
    beside = properties_beside(path)
    if path == "-" or not os.path.isfile(beside):
        hint = "" if path == "-" else f", or write them in {beside}"
        raise InputError(f"nothing to check: give properties with -p (such as -p live) or --properties{hint}")
    return beside


def _check(net: Net, statements: Sequence[Statement], source: str, budget: Budget) -> Verdicts:
    vocabulary = Vocabulary(net)
    subjects = [statement.resolve(vocabulary, source) for statement in statements]
    try:
        claims = [claim_of(subject, net, vocabulary.system) for subject in _watched(subjects, budget)]
        results = decide(net, vocabulary.system, claims, budget)
    except LimitReached as reached:
        reason = undecided(reached.limit)
        results = [
            Verdict(each.name, "unknown", "none", reason, formula=each.formula, location=each.location)
            for each in subjects
        ]
    if net.omitted:
        caveat = f" This is the net without its {series(net.omitted)}."
        results = [replace(result, reason=result.reason + caveat) for result in results]
    return Verdicts(net, source, tuple(results))


def _watched(items: Iterable[Item], budget: Budget) -> Iterator[Item]:
    for item in items:
        budget.check()
        yield item


def decide(
    net: Net, system: System, claims: Sequence[Claim], budget: Budget, methods: Sequence[Method] = METHODS
) -> list[Verdict]:
    """Runs the methods until each claim is decided, or the budget or the methods are spent.

    Raises `LimitReached` only if the budget ends before they can start.
    """
    workshop = Workshop(net, system)
    pending = dict(enumerate(map(workshop.inquiry, _watched(claims, budget))))
    results: dict[int, Verdict] = {}
    # Some of the time is kept back for writing the results, and some for giving back the memory.
    kept_back = 0.05 + _SECONDS_TO_WRITE_AN_ARC * system.size
    work = budget.share(seconds=max(budget.remaining() - kept_back, budget.remaining() / 2))

    def conclude(number: int, stop: str) -> None:
        for_shortening = work.share(1 / (4 + 2 * len(pending)), seconds=_SECONDS_TO_SHORTEN)
        results[number] = pending.pop(number).verdict(stop, for_shortening)

    stop, free_at_first = "exhausted", budget.free_memory()
    try:
        for method in run_methods(workshop.benches.values(), methods, work):
            for number in [number for number, inquiry in pending.items() if inquiry.answer() != "unknown"]:
                conclude(number, stop)
            budget.report(f"checking: {method.name}", len(results), len(claims))
            if work.remaining() < _SECONDS_TO_FREE_A_BYTE * (free_at_first - budget.free_memory()):
                raise LimitReached("time")
    except LimitReached as reached:
        stop = reached.limit
    for number in list(pending):
        conclude(number, stop)
    return [results[number] for number in range(len(claims))]
