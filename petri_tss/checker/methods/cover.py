"""Cover by invariants.

Decides: `conservative` and `consistent`, both ways.
Assumes: nothing. A place that is reset is in no P-invariant, and a blocked reaction in no flux mode.
Sound because: a sum of invariants is one, so all nodes are covered just if one solution has them all. If none
has, some weighting of the equations is of one sign and not zero. Both are confirmed in integers.
Origin: Stiemke's lemma.
"""

from itertools import count

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.methods.slices import Work, in_turns, patiently
from petri_tss.checker.tasks import CoverTask, Proof
from petri_tss.net.model import Net
from petri_tss.net.reactions import SIGNS
from petri_tss.properties.conditions import negated, total
from petri_tss.tss.matrix import SparseMatrix, SparseVector, dense


def cover(agenda: Agenda, budget: Budget) -> Work[None]:
    def attempt(task: CoverTask) -> Work[None]:
        net = agenda.net
        assert net, "cover is asked of the net itself, never of a monitor"
        decide = _cover_of_places if task.side == "p" else _cover_of_transitions
        proof = yield from patiently(budget, lambda share: decide(net, share))
        agenda.close(task, proof)

    return in_turns(agenda, CoverTask, attempt, budget)


def _cover_of_places(net: Net, budget: Budget) -> Proof:
    from petri_tss.tss.rays.cover import maximal_solution

    if net.reset_places:
        p = min(net.reset_places)
        return Proof("structure", {"kind": "reset place", "place": net.places[p]}, nodes=((p, 1),))
    solution, certificate = maximal_solution(net.effects, budget)
    if uncovered := set(range(len(net.places))) - dict(solution).keys():
        return _imbalance(uncovered, certificate, net.transitions)
    return _cover(solution, net.places)


def _cover_of_transitions(net: Net, budget: Budget) -> Proof:
    """A reaction has an unknown for each direction in which it can run."""
    from petri_tss.tss.rays.cover import maximal_solution

    directions = net.reactions.directions if net.reactions else ("forward",) * len(net.transitions)
    if "blocked" in directions:
        t = directions.index("blocked")
        evidence = {"kind": "blocked reaction", "transition": net.transitions[t]}
        return Proof("structure", evidence, nodes=((t, 1),))
    unknowns = [(t, sign) for t, direction in enumerate(directions) for sign in SIGNS[direction]]
    matrix = net.incidence
    if net.reactions:
        columns = [net.effects.rows[t] if sign > 0 else negated(net.effects.rows[t]) for t, sign in unknowns]
        matrix = SparseMatrix(tuple(columns), len(net.places)).transposed()
    solution, certificate = maximal_solution(matrix, budget)
    used = dict(solution)
    if uncovered := {t for unknown, (t, _) in enumerate(unknowns) if unknown not in used}:
        return _imbalance(uncovered, certificate, net.places)
    flux = [0] * len(directions)
    for unknown, (t, sign) in enumerate(unknowns):
        flux[t] += sign * used[unknown]
    if all(flux):
        return _cover(tuple(enumerate(flux)), net.transitions)
    return _without_cancelling(net, flux, budget)


def _without_cancelling(net: Net, flux: list[int], budget: Budget) -> Proof:
    """Mends a flux in which the two directions of some reversible reactions cancel, as that covers nothing.

    Every irreversible reaction has flux, so a little of any signed solution can be added to it.
    """
    from petri_tss.invariants.together import kernel_basis

    signed = [0] * len(flux)
    for vector in kernel_basis(net.incidence, budget):
        times = next(n for n in count(1) if all(signed[t] + n * weight for t, weight in vector))
        for t, weight in vector:
            signed[t] += times * weight
    if all(signed):
        scale = 1 + max(map(abs, signed))
        return _cover(tuple((t, scale * flux[t] + signed[t]) for t in range(len(flux))), net.transitions)
    # No solution has this reaction, so there is a sum of places that it alone changes.
    alone = signed.index(0)
    effects = net.effects.rows
    sums = kernel_basis(SparseMatrix(effects[:alone] + effects[alone + 1 :], len(net.places)), budget)
    changed = next(terms for terms in sums if total(effects[alone], dense(terms, len(net.places))))
    return _imbalance({t for t, weight in enumerate(signed) if not weight}, changed, net.places)


def _cover(weights: SparseVector, ids: tuple[str, ...]) -> Proof:
    return Proof("invariants", {"kind": "cover", "weights": {ids[n]: w for n, w in weights}}, nodes=weights)


def _imbalance(uncovered: set[int], weights: SparseVector, ids: tuple[str, ...]) -> Proof:
    evidence = {"kind": "imbalance", "weights": {ids[n]: w for n, w in weights if w}}
    return Proof("invariants", evidence, nodes=tuple((node, 1) for node in sorted(uncovered)))
