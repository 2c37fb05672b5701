"""The methods for temporal formulas."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.engine.choice import slices
from petri_tss.checker.engine.store import SECONDS_A_UNIT
from petri_tss.checker.methods.pace import Pace
from petri_tss.checker.methods.slices import BUSY, Work, in_turns, patiently, require_room, within
from petri_tss.checker.scheduler import Method
from petri_tss.checker.system import Run
from petri_tss.checker.temporal.counting import Counting, caps_for, is_countable, levels
from petri_tss.checker.temporal.lassos import breaking
from petri_tss.checker.temporal.product import Game, Product
from petri_tss.checker.temporal.recurrence import recurrence
from petri_tss.checker.temporal.searches import Lasso
from petri_tss.checker.temporal.tasks import RecurrenceTask, TemporalProof, TemporalTask
from petri_tss.metering import spend

_SHORTEST_WALK = 24
_LONGEST_WALK = 1 << 21
_KINDS_OF_WALK = 12
_WORK_TO_START_A_WALK = 5000
_SECONDS_TO_SPARE_A_CONSTANT = 0.05
_FIRST_SAMPLE = 200
_FIRST_EDGES = 20_000


def game_of(agenda: Agenda) -> Game:
    """The agenda's one game, which changes to the twin when its engine does."""
    if Game not in agenda.tools or agenda.wide:
        agenda.tools[Game] = Game(agenda.system, wide=agenda.wide)
    game: Game = agenda.tools[Game]
    return game


def product_search(agenda: Agenda, budget: Budget) -> Work[None]:
    """Breadth first through the product of the net and an automaton for the runs that break the formula.

    Decides: fails, where a loop comes back to the same marking; holds, if the product is finite.
    Assumes: nothing. It starts again whenever another atom is proved never to change.
    Sound because: in a finite product, a fair run that breaks the formula ends in a fair accepting cycle.
    Origin: the automata-theoretic approach of Vardi and Wolper (1986).
    """
    return in_turns(agenda, TemporalTask, partial(_search, agenda, budget, False), budget)


def reduced_product_search(agenda: Agenda, budget: Budget) -> Work[None]:
    """The same search, which leaves out needless orders of firing once the automaton owes no X.

    Decides: as the full search, if the reduced product is finite.
    Assumes: no fairness, no `fires` and no reset. With any of those it does not start.
    Sound because: the steps of a stubborn set commute with all that can fire before them, and change no atom,
    and no cycle puts the others off. So each run has a kept one with the same atoms, up to repeats, which a
    formula with no X cannot see. The sets depend on the marking alone, and not on the automaton's state.
    Origin: Valmari's stubborn sets, under the conditions of Peled's ample sets (1993).
    """
    return in_turns(agenda, TemporalTask, partial(_search, agenda, budget, True), budget)


def _search(agenda: Agenda, budget: Budget, reduced: bool, task: TemporalTask) -> Work[None]:
    method = "reduced search" if reduced else "search"
    while True:
        product = yield from patiently(budget, partial(task.product, agenda.system))
        if product.is_empty:
            return agenda.close(task, _by_logic_alone(agenda, task, product.constants, budget))
        if reduced and product.visible is None:
            return None
        search, pace = product.search(game_of(agenda), reduced=reduced), Pace(agenda, budget)
        while product.constants == task.constants:
            require_room(search, budget)
            if lasso := (yield from pace.run(search)):
                return _refute(agenda, task, lasso, method)
            if search.finished:
                kind = "reduced product" if reduced else "product"
                evidence = _evidence(task, kind, product.constants, search.states)
                proof = TemporalProof(method, evidence, count=search.states, constants=product.constants)
                return agenda.close(task, proof)
            yield BUSY


def product_walks(agenda: Agenda, budget: Budget) -> Work[None]:
    """Random runs that the automaton follows. Some open with a run that changes one of the atoms.

    Decides: fails, also where the loop gains tokens. It never proves.
    Assumes: nothing.
    Sound because: a cycle among the explored nodes is one of the product. A loop that gains tokens is only a
    guess, until the formula has been evaluated on its run.
    Origin: Monte Carlo model checking (Grosu and Smolka, 2005), with the covering runs of Karp and Miller.
    """

    def attempt(task: TemporalTask) -> Work[None]:
        walk = None
        for work in slices():
            product = yield from patiently(budget, partial(task.product, agenda.system))
            if product.is_empty:
                return agenda.close(task, _by_logic_alone(agenda, task, product.constants, budget))
            while work > 0:
                walk = walk or product.walk(game_of(agenda), *_next_walk(task, len(agenda.system.rules)))
                before, lasso = walk.work, walk.run(work, budget)
                overhead = _WORK_TO_START_A_WALK + 10 * agenda.system.size
                spend(budget, SECONDS_A_UNIT * overhead)
                work -= walk.work - before + overhead
                if not lasso and walk.finished:
                    guess, walk = walk.covering(budget), None
                    lasso = guess if guess and breaking(agenda, task.ltl, guess, budget) else None
                if lasso:
                    return _refute(agenda, task, lasso, "random walk")
            yield BUSY

    return in_turns(agenda, TemporalTask, attempt, budget)


def counting(agenda: Agenda, budget: Budget) -> Work[None]:
    """Counts tokens as 0, 1, ..., k and "more", and rules out each cycle that is left, for ever larger k.

    Decides: holds, on unbounded nets too. It never refutes.
    Assumes: nothing. An atom that the counts leave open may be either, and a reset takes the least it can.
    Sound because: every run of the net is a run of the finite system, and ends among the edges of one
    component. If none of those raises a sum with no negative weight, the ones that lower it stop in the end.
    Each such sum is confirmed in integers.
    Origin: the counter abstraction of Pnueli, Xu and Zuck (2002), with Floyd's ranking functions (1967).
    """
    system = agenda.system

    def attempt(task: TemporalTask) -> Work[None]:
        if not is_countable(system):
            return None
        least, effort = 0, 1
        while True:
            guesses = yield from levels(system, _FIRST_SAMPLE * effort, budget)
            product = yield from patiently(budget, partial(task.product, system))
            if product.is_empty:
                return agenda.close(task, _by_logic_alone(agenda, task, product.constants, budget))
            counted = Counting(product.problem, caps_for(product.problem, guesses, least))
            if (yield from counted.explore(_FIRST_EDGES * effort, budget)):
                if (yield from patiently(budget, counted.is_empty)):
                    return agenda.close(task, _by_counting(agenda, task, product.constants, counted))
                least += 1 + least // 2
            else:
                effort *= 2
            yield BUSY

    return in_turns(agenda, TemporalTask, attempt, budget)


def _next_walk(task: TemporalTask, transitions: int) -> tuple[int, int, Run]:
    """A seed, a length and an opening. The lengths go 1, 2, 1, 4, 1, 2, 1, 8, so each gets equal time."""
    task.walks += 1
    turn = 1 + task.walks // _KINDS_OF_WALK
    length = min(_LONGEST_WALK, (_SHORTEST_WALK + transitions // 2) * (turn & -turn))
    witnesses = [change.witness for change in task.changes.values() if change.witness]
    if not witnesses or task.walks % 5 > 1:
        return task.walks, length, ()
    return task.walks, length, witnesses[task.walks // 5 % len(witnesses)].trace


def _refute(agenda: Agenda, task: TemporalTask, lasso: Lasso, method: str) -> None:
    if agenda.is_open(task):
        task.method, task.lasso = method, lasso
        agenda.close(task)


def _by_logic_alone(
    agenda: Agenda, task: TemporalTask, constants: Mapping[int, bool], budget: Budget
) -> TemporalProof:
    """The proof that the constants leave no way to break the formula, with only those that it needs."""
    for atom in list(constants):
        fewer = {other: truth for other, truth in constants.items() if other != atom}
        product = within(
            budget, _SECONDS_TO_SPARE_A_CONSTANT, partial(Product, agenda.system, task.ltl, fewer)
        )
        if product and product.is_empty:
            constants = fewer
    proofs = [task.changes[atom].proof for atom in constants]
    method = " and ".join(dict.fromkeys(proof.method for proof in proofs if proof)) or "logic"
    return TemporalProof(method, _evidence(task, "product", constants, 0), constants=constants)


def _by_counting(
    agenda: Agenda, task: TemporalTask, constants: Mapping[int, bool], counted: Counting
) -> TemporalProof:
    places = agenda.system.places
    evidence = _evidence(task, "counting", constants, counted.markings)
    evidence["caps"] = places.by_id(enumerate(counted.caps))
    evidence["rankings"] = list(map(places.by_id, counted.rankings))
    return TemporalProof(
        "counting",
        evidence,
        count=counted.markings,
        constants=constants,
        capped=tuple((p, counted.caps[p]) for p in counted.capped),
        cuts=list(dict.fromkeys(counted.cuts)),
    )


def _evidence(task: TemporalTask, kind: str, constants: Mapping[int, bool], markings: int) -> dict[str, Any]:
    proofs = {atom: proof for atom in constants if (proof := task.changes[atom].proof)}
    listed = [{"atom": atom, "truth": constants[atom], "proof": proofs[atom].evidence} for atom in proofs]
    return {"kind": kind, "constants": listed, "markings": markings}


TEMPORAL_METHODS = (
    Method("a search of the runs", TemporalTask, 6, product_search),
    Method("random runs", TemporalTask, 8, product_walks),
    Method("a reduced search of the runs", TemporalTask, 5, reduced_product_search, delay=0.03),
    Method("counting", TemporalTask, 1.5, counting),
    Method("a search for a way back", RecurrenceTask, 4, recurrence),
)
