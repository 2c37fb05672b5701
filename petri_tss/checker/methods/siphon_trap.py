"""Commoner's theorem.

Decides: live; and for `live` of the whole net, not live.
Assumes: an ordinary asymmetric-choice net with no monitor; to refute, an extended free-choice one.
Sound because: in such a net a transition can die only if a siphon empties, and a marked trap never does. In a
free-choice net, a siphon with no marked trap can be emptied. Places that nothing takes from do not count.
Origin: Commoner (1972) and Hack (1972); see Desel and Esparza, Free Choice Petri Nets (1995).
"""

from typing import NamedTuple

from petri_tss.budget import Budget
from petri_tss.checker.agenda import Agenda
from petri_tss.checker.methods.slices import Work, patiently
from petri_tss.checker.tasks import LiveTask, Proof
from petri_tss.net import classes, siphons
from petri_tss.net.model import Net


class Survey(NamedTuple):
    """How many minimal siphons were `examined`, and the one with no marked trap in it, if there is one."""

    examined: int
    unprotected: frozenset[int] | None = None


def survey_siphons(net: Net, budget: Budget) -> Survey:
    traps = siphons.traps(net)
    taken = {p for arcs in net.inputs for p, _ in arcs}
    examined = 0
    for siphon in siphons.minimal_siphons(net, budget):
        examined += 1
        if siphon & taken and not any(net.marking[p] for p in traps.largest(siphon)):
            return Survey(examined, siphon)
    return Survey(examined)


def siphon_trap(agenda: Agenda, budget: Budget) -> Work[None]:
    net = agenda.net
    if net is None or not classes.is_asymmetric_choice(net):
        return
    examined, unprotected = yield from patiently(budget, lambda share: survey_siphons(net, share))
    for task in agenda.open(LiveTask):
        if not all(task.events):
            continue
        if unprotected is None:
            agenda.close(task, Proof("siphons and traps", {"kind": "siphons"}, count=examined))
        elif len(task.events) == len(net.transitions) and classes.is_extended_free_choice(net):
            places = sorted(unprotected)
            evidence = {"kind": "unprotected siphon", "places": [net.places[p] for p in places]}
            task.flaw = Proof("siphons and traps", evidence, nodes=tuple((p, 1) for p in places))
            agenda.close(task)
