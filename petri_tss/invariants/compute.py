"""From a net to its invariants."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Literal

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.invariants.factored import factored_lines
from petri_tss.invariants.results import Invariant, Invariants, InvariantSet, Side, Status
from petri_tss.net.model import Net
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays import Optimisations, minimal_solutions
from petri_tss.tss.rays.results import CoreSolver
from petri_tss.wording import suggestion

DEFAULT_LIMIT = 10_000
_FIRST_TRY_SHARE = 0.1
_SIDES: dict[str, tuple[Side, ...]] = {"p": ("p",), "t": ("t",), "both": ("p", "t")}


def equations(net: Net, side: Side) -> SparseMatrix:
    """The system that one side's invariants solve. A P-invariant gives no weight to a place that is reset."""
    if side == "t":
        return net.incidence
    return SparseMatrix(
        net.effects.rows + tuple(((p, 1),) for p in sorted(net.reset_places)), len(net.places)
    )


def find_invariants(
    net: Net,
    *,
    kind: Literal["p", "t", "both"] | str = "both",
    limit: int | None = DEFAULT_LIMIT,
    containing: str | Iterable[str] = (),
    over: str = "N",
    basis: Literal["support", "hilbert"] | str = "support",
    optimisations: Optimisations | None = None,
    core_solver: CoreSolver | None = None,
    budget: Budget | None = None,
) -> Invariants:
    """The minimal P-invariants (y·C = 0) and T-invariants (C·x = 0) of a net with incidence matrix C.

    `limit` is how many to list (None for all), and never changes the count. `containing` keeps the
    invariants that use all the given nodes, and leaves out a side that has none of them. `over` and `basis`
    ask for signed or modular invariants, or the Hilbert basis. A spent budget gives a partial result.

    >>> from petri_tss import load_example
    >>> find_invariants(load_example("protocol3")).p.invariants[0]
    Invariant(weights={'A': 1, 'B': 1}, tokens=1)
    """
    budget = budget or Budget()
    if kind not in _SIDES:
        raise InputError(f"the kind of invariants is p, t or both, not {kind!r}")
    if basis not in ("support", "hilbert"):
        raise InputError(f"the basis is support or hilbert, not {basis!r}")
    if limit is not None and limit < 0:
        raise InputError(f"the limit must be 0 or more, not {limit}")
    requests = _required_nodes(
        net, _SIDES[kind], [containing] if isinstance(containing, str) else list(containing)
    )

    def solve(side: Side, share: Budget) -> InvariantSet:
        if over.strip().upper() == "N" and basis == "support":
            return _minimal(net, side, requests[side], limit, optimisations, core_solver, share)
        return _in_domain(net, side, requests[side], limit, over, basis, share)

    if len(requests) == 1:
        found = {side: solve(side, budget) for side in requests}
        return Invariants(net, found.get("p"), found.get("t"))
    # A hard side gets the time that an easy one leaves, whichever of the two it is.
    p = solve("p", budget.share(_FIRST_TRY_SHARE))
    if p.count is None or p.uncovered is None or len(p.invariants) not in (p.count, limit):
        t = solve("t", budget.share(0.5))
        return Invariants(net, max(solve("p", budget), p, key=_progress), t)
    return Invariants(net, p, solve("t", budget))


def _progress(found: InvariantSet) -> tuple[bool, bool, int]:
    return found.count is not None, found.uncovered is not None, len(found.invariants)


def _ids(net: Net, side: Side) -> tuple[str, ...]:
    return net.places if side == "p" else net.transitions


def _required_nodes(net: Net, sides: Sequence[Side], names: Sequence[str]) -> dict[Side, list[int]]:
    """The sides to solve, each with the indices of the named nodes that are on it."""
    if not names:
        return {side: [] for side in sides}
    known: dict[Side, dict[str, int]] = {}
    for side in sides:
        shown = net.place_names if side == "p" else net.transition_names
        known[side] = {name: index for group in (shown, _ids(net, side)) for index, name in enumerate(group)}
    for name in names:
        if not any(name in nodes for nodes in known.values()):
            noun = " or ".join("place" if side == "p" else "transition" for side in sides)
            hint = suggestion(name, [node for nodes in known.values() for node in nodes])
            raise InputError(f"the net {net.name!r} has no {noun} {name!r}{hint}")
    required = {
        side: sorted({nodes[name] for name in names if name in nodes}) for side, nodes in known.items()
    }
    return {side: indices for side, indices in required.items() if indices}


def _named(
    net: Net, side: Side, vectors: Iterable[SparseVector], modulus: int | None = None
) -> Iterator[Invariant]:
    ids, marking = _ids(net, side), net.marking
    for vector in vectors:
        tokens = sum([marking[index] * weight for index, weight in vector]) if side == "p" else None
        weights = {ids[index]: weight for index, weight in vector}
        yield Invariant(weights, tokens % modulus if modulus and tokens else tokens)


def _status(count: int | None, listed: int) -> Status:
    return "partial" if count is None else "complete" if listed == count else "counted"


def _others(ids: Sequence[str], covered: frozenset[int] | None) -> tuple[str, ...] | None:
    return None if covered is None else tuple(node for index, node in enumerate(ids) if index not in covered)


def _minimal(
    net: Net,
    side: Side,
    required: list[int],
    limit: int | None,
    optimisations: Optimisations | None,
    core_solver: CoreSolver | None,
    budget: Budget,
) -> InvariantSet:
    ids = _ids(net, side)
    rays = minimal_solutions(
        equations(net, side),
        budget,
        containing=required,
        optimisations=optimisations,
        core_solver=core_solver,
    )
    factored = factored_lines(rays, lambda: net.place_names if side == "p" else net.transition_names, budget)
    listed = tuple(_named(net, side, rays.first(limit, budget)))
    return InvariantSet(
        side,
        _status(rays.count, len(listed)),
        rays.count,
        listed,
        _others(ids, rays.covered),
        factored,
        containing=tuple(ids[index] for index in required),
        stopped_by=rays.stopped_by,
        _walk=None if len(listed) == rays.count else partial(_named, net, side, rays),
    )


def _in_domain(
    net: Net, side: Side, required: list[int], limit: int | None, over: str, basis: str, budget: Budget
) -> InvariantSet:
    from petri_tss.invariants.domains import generators

    ids = _ids(net, side)
    found = generators(equations(net, side), over=over, basis=basis, budget=budget)
    vectors = [vector for vector in found.vectors if not required or dict(vector).keys() >= set(required)]
    count = None if found.stopped_by else len(vectors)
    covered = (
        None if found.stopped_by else frozenset(index for vector in found.vectors for index, _ in vector)
    )
    listed = tuple(_named(net, side, vectors[:limit], found.modulus))
    return InvariantSet(
        side,
        _status(count, len(listed)),
        count,
        listed,
        _others(ids, covered),
        over=found.over,
        basis=found.basis,
        modulus=found.modulus,
        containing=tuple(ids[index] for index in required),
        stopped_by=found.stopped_by,
        _walk=partial(_named, net, side, vectors, found.modulus),
    )
