"""The checker's front door."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments, one_or_many
from petri_tss.checker import reasons
from petri_tss.checker.deciding import decide, noted
from petri_tss.checker.methods.slices import within
from petri_tss.checker.pending import verdict_on
from petri_tss.checker.readings import Readings
from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.errors import InputError, LimitReached
from petri_tss.formats.arguments import NetOrPath, as_net
from petri_tss.net.model import Net
from petri_tss.net.names import Reading, reading_of
from petri_tss.properties.files import Statement, properties_beside, read_statements
from petri_tss.properties.properties import Property
from petri_tss.properties.questions import is_of_the_whole_net, question_of
from petri_tss.verifier.fingerprint import fingerprint

if TYPE_CHECKING:
    from petri_tss.formats.loading import Rows

Path = str | os.PathLike[str]

_MOST_BINDINGS = 100_000
_SECONDS_TO_PRUNE = 15


@checks_arguments
def check(
    net: NetOrPath,
    properties: str | Iterable[str] = (),
    *,
    files: Path | Iterable[Path] = (),
    source: str | None = None,
    names: str | None = None,
    budget: Budget | None = None,
) -> Verdicts:
    """Decides the properties given as text, then those in `files`. `source` names the net in the results.

    A verdict is never a guess: what the budget does not allow to decide is "unknown". With no time limit,
    a hard property can take for ever. A mistyped property raises `InputError`.

    `names` says how to read a word that is one node's id and another's label: by "id" or by "label". With
    None both are tried, which gives a `PetriTssWarning` if they agree and an `InputError` if not.

    >>> from petri_tss.examples import load_example
    >>> live, bounded = check(load_example("protocol3"), ["live", "bounded"])
    >>> live.verdict, bounded.verdict, bounded.loop
    ('holds', 'fails', ('t2',))
    """
    reading, budget = reading_of(names), budget or Budget()
    loaded = net_to_check(net, budget)
    source = source or (loaded.name if isinstance(net, Net) else os.fspath(net))
    return _check(loaded, _statements(properties, files, loaded), source, reading, budget)


@checks_arguments
def check_files(
    paths: Iterable[Path],
    properties: str | Iterable[str] = (),
    *,
    files: Path | Iterable[Path] = (),
    net: str | None = None,
    rows: "Rows | None" = None,
    names: str | None = None,
    new_budget: Callable[[], Budget] = Budget,
    for_saving: bool = False,
) -> list[Verdicts]:
    """Loads and checks each net, within a budget of its own. `net` picks one from a file that has several.

    With no property and no file given, each net takes the properties of the .props file beside it.
    `rows` is as for `load`, and `names` as for `check`. If the results are `for_saving`, the hash that
    ties them to a net is made first, since on a large net it must count against the limit.
    """
    from petri_tss.formats.pruned import load_or_prune

    reading = reading_of(names)
    checked = []
    common: list[Statement] | None = None
    for path in dict.fromkeys(os.fspath(path) for path in paths):
        budget = new_budget()
        try:
            loaded: Net | LimitReached = load_or_prune(path, net=net, rows=rows, budget=budget)
        except LimitReached as reached:
            loaded = reached
        named = loaded if isinstance(loaded, Net) else None
        if common is None:
            common = _statements(properties, files, named)
        statements = common or _statements((), _file_beside(path), named)
        try:
            if isinstance(loaded, Net):
                loaded = _pruned_if_large(loaded, statements, path, reading, budget)
                identity = fingerprint(loaded, budget) if for_saving else None
        except LimitReached as reached:
            loaded = reached
        if isinstance(loaded, Net):
            checked.append(replace(_check(loaded, statements, path, reading, budget), fingerprint=identity))
        else:
            reason = reasons.not_loaded(loaded.limit)
            results = tuple(Verdict(each.title, "unknown", "none", reason) for each in statements)
            checked.append(Verdicts(Net(path, (), (), (), (), ()), path, results, loaded=False))
    return checked


def net_to_check(net: NetOrPath, budget: Budget | None) -> Net:
    """As `as_net`, but a coloured net that is too large to unfold loses the bindings that never fire."""
    from petri_tss.formats.pruned import load_or_prune

    if isinstance(net, str | os.PathLike) and os.path.isfile(net):
        return load_or_prune(net, budget=budget)
    return as_net(net, budget)


def _pruned_if_large(
    net: Net, statements: Sequence[Statement], source: str, reading: Reading | None, budget: Budget
) -> Net:
    """A large unfolding without the bindings that never fire, if no property is about those."""

    def do_without(unfolding: Net) -> bool:
        try:
            asked = [Readings(statement, unfolding, source, reading) for statement in statements]
        except InputError:  # it may name a binding that is gone; any other mistake is reported later
            return False
        return not any(is_of_the_whole_net(subject) for each in asked for subject in each.subjects.values())

    if not net.folding or net.folding.pruned or len(net.transitions) <= _MOST_BINDINGS or not do_without(net):
        return net
    from petri_tss.formats.pruned import warn_of_pruning
    from petri_tss.net.coloured.pruning import pruned_unfolding

    seconds = min(_SECONDS_TO_PRUNE, budget.remaining() / 4)
    smaller = within(budget, seconds, partial(pruned_unfolding, net.folding.coloured))
    if smaller is None or len(smaller.transitions) == len(net.transitions) or not do_without(smaller):
        return net
    warn_of_pruning(source, smaller)
    return replace(smaller, name=net.name, file=net.file)


def _statements(
    properties: str | Iterable[str], files: Path | Iterable[Path], net: Net | None
) -> list[Statement]:
    texts = one_or_many(properties)
    paths = one_or_many(files)
    names = [*net.places, *net.transitions, *net.place_names, *net.transition_names] if net else []
    return [*map(Statement, texts), *read_statements(paths, names)]


def _file_beside(path: str) -> str:
    beside = properties_beside(path)
    if path == "-" or not os.path.isfile(beside):
        hint = "" if path == "-" else f", or write them in {beside}"
        raise InputError(f"nothing to check: give properties with -p (such as -p live) or --properties{hint}")
    return beside


def _check(
    net: Net, statements: Sequence[Statement], source: str, reading: Reading | None, budget: Budget
) -> Verdicts:
    asked = [Readings(statement, net, source, reading) for statement in statements]
    found = iter(_decided([subject for each in asked for subject in each.subjects.values()], net, budget))
    results = [each.verdict({reading: next(found) for reading in each.subjects}) for each in asked]
    caveats = reasons.caveats(net)
    return Verdicts(net, source, tuple(noted(result, *caveats) for result in results))


def _decided(subjects: Sequence[Property], net: Net, budget: Budget) -> list[Verdict]:
    try:
        questions = []
        for subject in subjects:
            budget.check()
            questions.append(question_of(subject, net))
        return decide(questions, budget)
    except LimitReached as reached:
        return [
            verdict_on(subject, "unknown", "none", reasons.undecided(reached.limit)) for subject in subjects
        ]
