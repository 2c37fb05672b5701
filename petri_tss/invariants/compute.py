"""From a net to its invariants."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.formats.arguments import NetOrPath, as_net
from petri_tss.invariants.equations import equations as equations
from petri_tss.invariants.equations import signs
from petri_tss.invariants.results import Invariants, InvariantSet, Side, listed_rows
from petri_tss.invariants.selection import Selection, Words
from petri_tss.invariants.side import Request, solve_side
from petri_tss.net.model import Net
from petri_tss.net.names import reading_of
from petri_tss.tss.rays.results import SPARSE_OBJECTS, SPARSE_TEXT, CoreSolver, Optimisations
from petri_tss.tss.rays.solving import covered_unknowns
from petri_tss.tss.turns import finished, in_turns

DEFAULT_LIMIT = 10_000
_NAMED_OBJECTS = SPARSE_OBJECTS._replace(seconds=1 / 500_000)  # each entry may also be put into words
_SIDES: dict[str, tuple[Side, ...]] = {"p": ("p",), "t": ("t",), "both": ("p", "t")}


@checks_arguments
def find_invariants(
    net: NetOrPath,
    *,
    kind: Literal["p", "t", "both"] | str = "both",
    limit: int | None = DEFAULT_LIMIT,
    containing: str | Iterable[str] = (),
    without: str | Iterable[str] = (),
    names: Literal["id", "label"] | str | None = None,
    shortest: bool = False,
    covering: bool = False,
    participation: bool = False,
    over: str = "N",
    basis: Literal["support", "hilbert"] | str = "support",
    optimisations: Optimisations | None = None,
    core_solver: CoreSolver | None = None,
    stream: bool = False,
    budget: Budget | None = None,
) -> Invariants:
    """The minimal P-invariants (y·C = 0) and T-invariants (C·x = 0) of a net with incidence matrix C.

    `limit` is how many to list (None for all), and never changes the count. A spent budget gives a partial
    result. `over` and `basis` ask for signed or modular invariants, or the Hilbert basis.

    `containing` keeps the invariants that use all the given nodes, and leaves out a side that has none of
    them. `without` keeps those that avoid them. `names` says how to read a word that is one node's id and
    another's label; by default both readings must agree.

    `shortest` lists those with the fewest nodes, and `covering` a few that cover all that any covers.
    `participation` counts those that have each node. `stream` says that the list is only to be written as
    JSON or CSV, so it need not fit in memory.

    >>> from petri_tss import load_example
    >>> find_invariants(load_example("protocol3")).p.invariants[0]
    Invariant(weights={'A': 1, 'B': 1}, tokens=1)
    >>> find_invariants(load_example("protocol3"), without="t2", participation=True).t.participation["t1"]
    3
    """
    budget = budget or Budget()
    net = as_net(net, budget)
    if kind not in _SIDES:
        raise InputError(f"the kind of invariants is p, t or both, not {kind!r}")
    if basis not in ("support", "hilbert"):
        raise InputError(f"the basis is support or hilbert, not {basis!r}")
    if limit is not None and limit < 0:
        raise InputError(f"the limit must be 0 or more, not {limit}")
    if shortest and covering:
        raise InputError("--shortest and --covering each choose what is listed, so ask for one of them")
    request = Request(
        limit,
        over,
        basis,
        optimisations or Optimisations(),
        core_solver,
        "shortest" if shortest else "covering" if covering else None,
        participation,
        SPARSE_TEXT if stream else _NAMED_OBJECTS,
    )
    words, reading = Words(net, _SIDES[kind], containing, without), reading_of(names)
    if reading is None and (ambiguities := "; ".join(words.ambiguities())):
        if doubt := _disagreement(net, words, request, budget.share(0.75)):
            raise InputError(f"{ambiguities}. {doubt}: choose one with --names id or --names label")
        warnings.warn(f"{ambiguities}. Both readings give the same invariants", PetriTssWarning, stacklevel=2)
    found = _solve(net, words.selections(reading or "label"), request, budget)
    return Invariants(net, found.get("p"), found.get("t"))


def covered_nodes(net: Net, side: Side, budget: Budget) -> frozenset[int]:
    """The nodes that are in some invariant, found without any search. Raises `LimitReached`."""
    return covered_unknowns(equations(net, side), budget, signs(net, side))


def _solve(
    net: Net, selections: Mapping[Side, Selection], request: Request, budget: Budget
) -> dict[Side, InvariantSet]:
    """The sides take turns, so a hard one gets the time that an easy one leaves, whichever it is."""
    found: dict[Side, InvariantSet] = {}

    def is_alone() -> bool:
        return len(found) + 1 >= len(selections)

    shares = {side: budget.share() for side in selections}
    jobs = {side: solve_side(net, side, selections[side], request, shares[side], is_alone) for side in shares}
    for side, result in in_turns(jobs):
        found[side] = result
        rows, _ = listed_rows(result)
        for other in shares.keys() - found.keys():  # it must leave the time to write this list
            shares[other]._charge(min(request.purpose.seconds * rows.entries, budget.remaining() / 2))
    first = next(iter(found))
    if len(found) > 1 and found[first].stopped_by == "memory":  # the other side may have been holding it
        again = finished(solve_side(net, first, selections[first], request, budget, is_alone))
        if again.count is not None:
            found[first] = again
    return found


def _disagreement(net: Net, words: Words, request: Request, budget: Budget) -> str | None:
    """Why the two readings cannot pass for one; None if they select the same invariants."""
    differ = "The two readings give different invariants"
    by_id, by_label = words.selections("id"), words.selections("label")
    if by_id.keys() != by_label.keys():
        return differ
    counting = replace(request, limit=0, question=None, participation=False)
    for side, one in by_id.items():
        if one == (other := by_label[side]):
            continue
        choices = one, other, one.both(other)
        first, second, common = (_solve(net, {side: one}, counting, budget)[side] for one in choices)
        if None in (first.count, second.count, common.count):
            return "The two readings could not be compared within the limits"
        # Two sets are equal if each is as large as what they have in common.
        if not first.count == second.count == common.count or first.uncovered != second.uncovered:
            return differ
        if first.basis == "generators" and list(first) != list(second):  # a basis is no subset of another
            return differ
    return None
