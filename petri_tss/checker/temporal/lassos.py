"""Tries runs against a formula, and shortens those that break it."""

from collections.abc import Iterator
from itertools import combinations

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.temporal.searches import Lasso
from petri_tss.errors import LimitReached
from petri_tss.properties.monitors import Monitored
from petri_tss.properties.temporal import Ltl
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.evidence import Rejected
from petri_tss.verifier.lassos import Course
from petri_tss.verifier.rules import Rules

_MOST_STEPS_TRIED = 6000
_MOST_STEPS_UNROLLED = 20_000


def breaking(agenda: Agenda, ltl: Ltl, lasso: Lasso, budget: Budget) -> Course | None:
    """The whole run, if it can be fired, is fair, and breaks the formula."""
    net = agenda.net
    assert net
    if Rules not in agenda.tools:
        agenda.tools[Rules] = Rules(net)
    audit = Audit(Monitored(net, net), net, agenda.tools[Rules], budget, [])
    try:
        course = Course(audit, ltl, *lasso, most_unrolled=_MOST_STEPS_UNROLLED)
        course.require_counterexample()
    except Rejected:
        return None
    return course


def shortest(agenda: Agenda, ltl: Ltl, lasso: Lasso, budget: Budget) -> Lasso:
    """Leaves out steps for as long as the run still breaks the formula, and a little effort lasts."""
    effort = _MOST_STEPS_TRIED
    candidates = _shorter(lasso)
    try:
        while effort > 0 and (candidate := next(candidates, None)):
            budget.check()
            steps = [*candidate[0], *candidate[1]]
            effort -= 2 + len(steps) // 8
            if agenda.system.attempt(steps) is not None:
                effort -= len(steps)
                if breaking(agenda, ltl, candidate, budget):
                    lasso, candidates = candidate, _shorter(candidate)
    except LimitReached:
        pass  # any counterexample will do
    return lasso


def _shorter(lasso: Lasso) -> Iterator[Lasso]:
    """With the loop entered sooner; then without a stretch, long ones first; then without two steps."""
    trace, loop = map(list, lasso)
    shared = 0
    while loop and shared < len(trace) and trace[-1 - shared] == loop[(-1 - shared) % len(loop)]:
        shared += 1
    if shared:
        turn = -shared % len(loop)
        yield trace[:-shared], loop[turn:] + loop[:turn]
    size = max(len(trace), len(loop))
    while size:
        for start in range(0, len(loop) - size + 1, max(1, size // 2)) if size < len(loop) else ():
            yield trace, loop[:start] + loop[start + size :]
        for start in range(0, len(trace) - size + 1, max(1, size // 2)):
            yield trace[:start] + trace[start + size :], loop
        size = size // 2 if size > 6 else size - 1
    yield from ((trace, shorter) for shorter in _without_two(loop))
    yield from ((shorter, loop) for shorter in _without_two(trace))


def _without_two(run: list[int]) -> Iterator[list[int]]:
    for first, second in combinations(range(len(run)), 2):
        yield run[:first] + run[first + 1 : second] + run[second + 1 :]
