"""The work on one side of a net: solve, answer the questions, and name the nodes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.invariants.equations import equations, signs
from petri_tss.invariants.factored import factored_lines, short_forms
from petri_tss.invariants.results import InvariantSet, Naming, Question, Side
from petri_tss.invariants.selection import Selection
from petri_tss.net.model import Net
from petri_tss.tss.rays.results import SPARSE_OBJECTS, CoreSolver, Optimisations, Purpose, RaySet
from petri_tss.tss.rays.solving import Problem
from petri_tss.tss.rows import Members
from petri_tss.tss.turns import Turns, pausing

_SEARCH_SHARE_WITH_A_QUESTION = 0.5  # the question needs the rest if the search fails


@dataclass(frozen=True)
class Request:
    """The arguments of `find_invariants` that are the same for both sides."""

    limit: int | None
    over: str
    basis: str
    optimisations: Optimisations
    core_solver: CoreSolver | None
    question: Question | None = None
    participation: bool = False
    purpose: Purpose = SPARSE_OBJECTS

    @property
    def is_minimal_support(self) -> bool:
        return self.over.strip().upper() == "N" and self.basis == "support"


def solve_side(
    net: Net, side: Side, selection: Selection, request: Request, budget: Budget, is_alone: Callable[[], bool]
) -> Turns[InvariantSet]:
    """`is_alone` tells whether the other side is done. Until it is, what cannot pause takes only a share."""
    ids = net.places if side == "p" else net.transitions
    found = _about(side, ids, selection, request)
    if request.is_minimal_support and not budget.remaining():  # a large net's matrix alone takes a while
        return replace(found, stopped_by="time", _naming=Naming(ids))
    allowed = signs(net, side).without(selection.without)
    problem = Problem(
        equations(net, side), selection.containing, allowed, request.optimisations, request.core_solver
    )
    if request.is_minimal_support:
        share = _SEARCH_SHARE_WITH_A_QUESTION if request.question else 1
        rays = yield from problem.solve(budget, share=share, short=request.question == "shortest")
    else:
        from petri_tss.invariants.domains import Generation

        generation = Generation(problem.matrix, request.over, request.basis, allowed)
        generators = generation.run(budget) if is_alone() else (yield from pausing(generation.run, budget))
        rays = generators.containing(selection.containing)
        found = replace(found, over=generation.over, basis=generation.basis, modulus=generation.modulus)

    def fair_share() -> Budget:
        return budget if is_alone() else budget.share(0.5)

    forms = short_forms(rays, fair_share())
    if request.participation and rays.count is not None:
        with suppress(LimitReached):
            found = replace(found, participation=dict(zip(ids, rays.source.uses(fair_share()), strict=True)))
    if request.question:
        from petri_tss.tss.rays import questions

        if request.question == "covering":
            answer = yield from questions.covering(rays, request.limit, budget)
        else:
            solved = problem if request.is_minimal_support else None
            answer = yield from questions.shortest(rays, solved, request.limit, request.purpose, budget)
        rows, found = answer.rows, replace(found, proved=answer.proved, all_up_to=answer.all_up_to)
        if rays.count is None:
            rays = rays.joined(rows)
    else:
        rows = rays.rows(request.limit, request.purpose, fair_share())

    has_tokens = side == "p" and not net.why_no_marking
    naming = Naming(ids, net.marking if has_tokens else None, found.modulus)
    is_whole = len(rows) == rays.count
    return replace(
        found,
        status="partial" if rays.count is None else "complete" if is_whole else "counted",
        count=rays.count,
        invariants=Members(rows, naming),
        uncovered=_uncovered(ids, rays),
        factored=factored_lines(forms, ids),
        stopped_by=rays.stopped_by,
        _naming=naming,
        _forms=forms,
        _unlisted=None if is_whole else rays,
    )


def _about(side: Side, ids: tuple[str, ...], selection: Selection, request: Request) -> InvariantSet:
    """What was asked for, with no answer yet."""
    groups = [tuple(ids[node] for node in group) for group in sorted(map(sorted, selection.containing))]
    return InvariantSet(
        side,
        "partial",
        None,
        containing=tuple(group[0] for group in groups if len(group) == 1),
        containing_any=tuple(group for group in groups if len(group) != 1),
        without=tuple(ids[node] for node in sorted(selection.without)),
        question=request.question,
    )


def _uncovered(ids: tuple[str, ...], rays: RaySet) -> tuple[str, ...] | None:
    if (covered := rays.covered) is None:
        return None
    return tuple(node for index, node in enumerate(ids) if index not in covered)
