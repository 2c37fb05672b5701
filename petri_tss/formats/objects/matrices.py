"""`from_matrix`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError
from petri_tss.formats.matrix.incidence import incidence_net, numbered, other_side
from petri_tss.net.model import Net
from petri_tss.net.reactions import direction
from petri_tss.net.stoichiometry import Reaction, Species, reaction_net
from petri_tss.tss.gaussian import Gaussian, simplest
from petri_tss.tss.numerals import as_exact
from petri_tss.tss.system import System, Terms, numbers
from petri_tss.wording import counted


@checks_arguments
def from_matrix(
    matrix: Any,
    reversible: Iterable[Any] | None = None,
    *,
    rows: str = "places",
    places: Iterable[Any] | None = None,
    transitions: Iterable[Any] | None = None,
    name: str = "matrix",
) -> Net:
    """The net of an incidence or stoichiometric matrix: lists, a numpy or scipy array, or a data frame.

    Rows are places, unless `rows` is "transitions". `places` and `transitions` name the nodes; by default
    a data frame's labels do. With `reversible`, a truth value for each transition, or with entries that are
    not whole, the net is a biochemical network. A float is the decimal that it prints as.

    >>> from_matrix([[-1, 1], [1, -1]], places=["off", "on"]).places
    ('off', 'on')
    >>> from_matrix([[1, -0.5]], reversible=[False, True]).reactions.directions
    ('forward', 'both')
    """
    if rows not in ("places", "transitions"):
        raise InputError(f"rows must be 'places' or 'transitions', not {rows!r}")
    system = System.of(matrix.tolist() if hasattr(matrix, "applyfunc") else matrix)  # SymPy's iterate flat
    entries = [_rational(equation.terms, row) for row, equation in enumerate(system.equations, 1)]
    given = {"places": places, "transitions": transitions}
    index, columns = (matrix.index, matrix.columns) if hasattr(matrix, "columns") else (None, None)
    names = {
        side: _names(side, given[side], labels, count)
        for side, labels, count in (
            (rows, index, len(entries)),
            (other_side(rows), columns, len(system.unknowns)),
        )
    }
    if reversible is None and all(type(value) is int for terms in entries for _, value in terms):
        return incidence_net(name, entries, names[rows], names[other_side(rows)], rows)
    changes: list[dict[int, Any]] = [{} for _ in names["transitions"]]
    for row, terms in enumerate(entries):
        for column, value in terms:
            place, transition = (row, column) if rows == "places" else (column, row)
            changes[transition][place] = value
    flags = _flags(reversible, names["transitions"])
    reactions = [
        Reaction(id, None, direction(forward=True, backward=flag), {}, change)
        for id, flag, change in zip(names["transitions"], flags, changes, strict=True)
    ]
    net = reaction_net(name, list(map(Species, names["places"])), reactions)
    return replace(net, why_no_marking="a stoichiometric matrix has no initial amounts")


def _rational(terms: Terms, row: int) -> list[tuple[int, Any]]:
    exact = [(column, value if type(value) is int else simplest(as_exact(value))) for column, value in terms]
    for column, value in exact:
        if isinstance(value, Gaussian):
            raise InputError(f"row {row}, column {column + 1}: {value} is complex")
    return exact


def _names(side: str, given: Iterable[Any] | None, labels: Any, count: int) -> tuple[str, ...]:
    if given is None and (labels is None or list(labels) == list(range(count))):
        return numbered(side, count)
    names = tuple(map(str, labels if given is None else given))
    if len(names) != count:
        raise InputError(
            f"the matrix has {count:,} {side}, and there are {counted(len(names), 'name')} for them"
        )
    return names


def _flags(reversible: Any, transitions: tuple[str, ...]) -> list[bool]:
    """A mapping or a labelled series goes by name, since its order need not be the matrix's."""
    if reversible is None:
        return [False] * len(transitions)
    if hasattr(reversible, "items"):
        by_name = {str(key): value for key, value in reversible.items()}
        if by_name.keys() >= set(transitions):
            reversible = [by_name[transition] for transition in transitions]
        elif list(by_name) == list(map(str, range(len(by_name)))):
            reversible = list(by_name.values())
        else:
            raise InputError(f"reversible does not name {min(set(transitions) - by_name.keys())!r}")
    if isinstance(reversible, list | tuple):  # numpy's truth values are no numbers
        reversible = [flag.item() if hasattr(flag, "item") else flag for flag in reversible]
    flags = numbers(reversible, len(transitions), "reversible")
    if any(flag not in (0, 1) for flag in flags):
        raise InputError("reversible must hold True or False (or 1 or 0) for each transition")
    return list(map(bool, flags))
