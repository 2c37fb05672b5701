"""The front of the solvers: one chooser for every domain and method."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError, LimitReached, PetriTssWarning, UnsupportedError
from petri_tss.tss.domain import Domain
from petri_tss.tss.numerals import require_member
from petri_tss.tss.solution import Cheapest, Solution, stopped
from petri_tss.tss.system import System, located, numbered_names, numbers
from petri_tss.wording import counted, suggestion

METHODS = ("tss", "quick", "binary")


class _Engine(Protocol):
    def solve(self, system: System, limit: int | None, budget: Budget) -> Solution: ...


@checks_arguments
def solve(
    matrix: Any,
    rhs: Iterable[Any] | None = None,
    *,
    over: str | None = None,
    relations: str | Iterable[str] | None = None,
    names: Iterable[str] | None = None,
    signs: Iterable[int] | None = None,
    basis: str | None = None,
    method: str = "tss",
    limit: int | None = None,
    steps: bool = False,
    tolerance: float | None = None,
    stream: bool = False,
    budget: Budget | None = None,
) -> Solution:
    """Solves A x = b, or A x = 0, over N, 01, Z, Q, R, C, GF(p) or Z/m; by default over N.

    `matrix` is a `System`, or what `System.of` takes along with `rhs`, `relations`, `names` and `signs`.
    Over N, `signs` lets unknowns be negative: 1 is 0 or more, -1 is at most 0, and 0 or 2 is either.
    `basis` is "support" or "hilbert" over N, "lattice" or "prebasis" over Z, and "division-free" or
    "fundamental" over a field. `method` "quick" finds one solution over N or 01, and "binary" solves a square
    system digit by digit, by default over Z. `limit` cuts the lists, never the counts. Floats over R and C
    are solved in floating point within `tolerance`; all else is exact. A spent budget gives a partial result.
    `stream` says that the list is only to be written as JSON or CSV, so it need not fit in memory as tuples.

    >>> answer = solve([[2, -3]], [1], over="Z")
    >>> answer.particular, answer.generators
    (((-1, -1),), ((3, 2),))
    >>> solve([[2]], over="Z/6").generators
    ((3,),)
    """
    system = System.of(matrix, rhs, relations=relations, names=names, signs=signs)
    budget = budget or Budget()
    domain = Domain.parse(default_domain(over, method))
    _require_options(domain, basis, limit, tolerance)
    system.require_domain(domain)
    if system.cost is not None:
        warnings.warn("the cost is left out: it only ranks square systems", PetriTssWarning, stacklevel=2)
    if method != "tss":
        return _by_other_method(system, domain, method, basis, steps, budget)
    if not steps:
        return _engine(system, domain, basis, tolerance, stream=stream).solve(system, limit, budget)
    return _in_steps(system, domain, basis, tolerance, limit, budget)


def default_domain(over: str | None, method: str) -> str:
    if method not in METHODS:
        raise InputError(f"the method is {', '.join(METHODS)}, not {method!r}{suggestion(method, METHODS)}")
    return over if over is not None else "Z" if method == "binary" else "N"


class Solver:
    """Solves a growing system: `add` takes in further equations without starting again.

    `unknowns` is their number or their names. The other arguments are those of `solve`.

    >>> solver = Solver(3, over="Q")
    >>> solver.add([[1, 1, -2]]).count
    2
    >>> solver.add([[1, -1, 0]]).generators
    ((1, 1, 1),)
    """

    @checks_arguments
    def __init__(
        self,
        unknowns: int | Iterable[str],
        *,
        over: str = "N",
        basis: str | None = None,
        tolerance: float | None = None,
    ) -> None:
        names = unknowns if isinstance(unknowns, Iterable) else numbered_names(unknowns)
        self._system = System.of([], names=names)
        self._domain, self._basis, self._tolerance = Domain.parse(over), basis, tolerance
        _require_options(self._domain, basis, None, tolerance)
        self._engine: _Engine | None = None

    @checks_arguments
    def add(
        self,
        matrix: Any,
        rhs: Iterable[Any] | None = None,
        *,
        relations: str | Iterable[str] | None = None,
        limit: int | None = None,
        budget: Budget | None = None,
    ) -> Solution:
        """The solution of all the equations so far. After a partial one, `add([])` goes on with the work."""
        unknowns = self._system.unknowns
        more = System.of(
            matrix, rhs, relations=relations, names=None if isinstance(matrix, System) else unknowns
        )
        if more.unknowns != unknowns:
            raise InputError("the added system must have the solver's unknowns, in the same order")
        if more.has_signs:
            raise UnsupportedError("a Solver takes no signs; call solve on the whole system")
        _require_options(self._domain, None, limit, None)
        more.require_domain(self._domain)
        system = replace(self._system, equations=self._system.equations + more.equations)
        turns_inexact = self._domain.kind in ("R", "C") and more.has_floats and not self._system.has_floats
        engine, self._engine = None if turns_inexact else self._engine, None  # an error may spoil its state
        engine = engine or _engine(system, self._domain, self._basis, self._tolerance)
        answer = engine.solve(system, limit, budget or Budget())
        self._system, self._engine = system, engine
        return answer


@checks_arguments
def cheapest(
    systems: Iterable[System | tuple[Any, Any]],
    costs: Iterable[Any] | None = None,
    *,
    budget: Budget | None = None,
) -> Cheapest:
    """Among square integer systems, the one whose solution is a non-negative integer vector of least cost.

    Each system is a `System` or a pair (matrix, rhs). `costs` has a list of coefficients for each; without
    it, each `System` brings its own. The earlier system wins a tie. Raises `LimitReached` on a spent budget.

    >>> best = cheapest([([[2]], [8]), ([[3]], [9]), ([[2]], [1])], [[1], [1], [1]])
    >>> best.index, best.solution, best.cost
    (1, (3,), 3)
    """
    from petri_tss.tss.binary import cheapest_by_digits

    given: Sequence[Any] = list(systems)
    prices = [getattr(system, "cost", None) for system in given] if costs is None else list(costs)
    if not given or len(prices) != len(given):
        raise InputError(f"there are {counted(len(given), 'system')} and {counted(len(prices), 'cost')}")
    priced = []
    for number, (entry, price) in enumerate(zip(given, prices, strict=True), 1):
        with located(f"system {number}"):
            if not (isinstance(entry, System) or (isinstance(entry, Sequence) and len(entry) == 2)):
                raise InputError("give a System or a pair (matrix, rhs)")
            if price is None:
                raise InputError("it has no cost")
            system = entry if isinstance(entry, System) else System.of(*entry)
            if system.has_signs:
                raise UnsupportedError("the cheapest solution is over N, so no unknown may be negative")
            cost = numbers(price, len(system.unknowns), "the cost")
            for coefficient in cost:
                require_member(coefficient, Domain("Q"))
        priced.append(replace(system, cost=tuple(cost)))
    return cheapest_by_digits(priced, budget or Budget())


def _require_options(domain: Domain, basis: str | None, limit: int | None, tolerance: float | None) -> None:
    domain.basis(basis)
    if limit is not None and limit < 0:
        raise InputError(f"the limit must be 0 or more, not {limit}")
    if tolerance is not None and domain.kind not in ("R", "C"):
        raise InputError(f"a tolerance is for floating point over R or C; {domain} is exact")


def _engine(
    system: System,
    domain: Domain,
    basis: str | None,
    tolerance: float | None,
    *,
    shortening: bool = True,
    stream: bool = False,
) -> _Engine:
    width = len(system.unknowns)
    if domain.is_natural:
        from petri_tss.tss.natural import NaturalEngine

        return NaturalEngine(width, domain, basis, stream=stream)
    if tolerance is not None or (domain.kind in ("R", "C") and system.has_floats):
        from petri_tss.tss.floating import FloatingEngine

        return FloatingEngine(width, domain, domain.basis(basis), tolerance)
    from petri_tss.tss.linear import LinearEngine

    return LinearEngine(width, domain, domain.basis(basis), shortening=shortening)


def _in_steps(
    system: System,
    domain: Domain,
    basis: str | None,
    tolerance: float | None,
    limit: int | None,
    budget: Budget,
) -> Solution:
    """The steps show the combination rule alone, with no lattice reduction in between."""
    if domain.is_natural and basis is None:
        from petri_tss.tss.natural import usual_basis

        basis = usual_basis(system, domain)
    answer = _engine(system, domain, basis, tolerance).solve(system, limit, budget)
    engine = _engine(system, domain, basis, tolerance, shortening=False)
    steps = []
    for count in range(1, len(system.equations) + 1):
        steps.append(engine.solve(replace(system, equations=system.equations[:count]), limit, budget))
        if steps[-1].stopped_by or not steps[-1].solvable:
            break
    return replace(answer, steps=tuple(steps))


def _by_other_method(
    system: System, domain: Domain, method: str, basis: str | None, steps: bool, budget: Budget
) -> Solution:
    if basis is not None:
        raise InputError(f"the {method} method gives one solution, not a basis")
    if method == "binary":
        from petri_tss.tss.binary import solve_by_digits

        if domain.is_natural and system.has_signs:
            raise UnsupportedError("the binary method takes no signs over N; solve over Z")
        try:
            return solve_by_digits(system, domain, steps, budget)
        except LimitReached as stop:
            return stopped(Solution(system, str(domain), "unique"), stop.limit)
    if not domain.is_natural:
        raise InputError(f"the quick method is for N and 01; over {domain} the tss method is as quick")
    if steps:
        raise InputError("the quick method has no steps to show")
    from petri_tss.tss.natural import NaturalEngine

    return NaturalEngine(len(system.unknowns), domain, None).find_one(system, budget)
