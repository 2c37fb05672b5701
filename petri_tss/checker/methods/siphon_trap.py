"""Commoner's theorem, for ordinary nets.

An asymmetric-choice net is live if each siphon holds a marked trap. An extended free-choice net is live only
then. Places that no transition takes from do not count.
"""

from itertools import pairwise

from petri_tss.budget import Budget
from petri_tss.checker.methods.slices import Work, patiently
from petri_tss.checker.phrases import names
from petri_tss.checker.tasks import Bench, LiveTask, Proof
from petri_tss.net import classes, siphons
from petri_tss.net.model import Net
from petri_tss.wording import counted


def is_asymmetric_choice(net: Net) -> bool:
    """Ordinary, and of two places that feed one transition, one feeds all that the other does."""
    if not classes.is_ordinary(net):
        return False
    takers: list[set[int]] = [set() for _ in net.places]
    for t, arcs in enumerate(net.inputs):
        for p, _ in arcs:
            takers[p].add(t)
    for arcs in set(net.inputs):
        chain = sorted((takers[p] for p, _ in arcs), key=len)
        if not all(smaller <= larger for smaller, larger in pairwise(chain)):
            return False
    return True


def unprotected_siphon(net: Net, budget: Budget) -> frozenset[int] | int:
    """A minimal siphon with no marked trap in it, or else the number of minimal siphons."""
    traps = siphons.traps(net)
    taken = {p for arcs in net.inputs for p, _ in arcs}
    count = 0
    for siphon in siphons.minimal_siphons(net, budget):
        if siphon & taken and not any(net.marking[p] for p in traps.largest(siphon)):
            return siphon
        count += 1
    return count


def siphon_trap(bench: Bench, budget: Budget) -> Work[None]:
    net = bench.net
    if net is None or not is_asymmetric_choice(net):
        return
    found = yield from patiently(budget, lambda share: unprotected_siphon(net, share))
    for task in bench.open(LiveTask):
        if isinstance(found, int):
            reason = (
                f"The net is asymmetric-choice, and its siphons all hold a marked trap "
                f"({counted(found, 'minimal siphon')}), so Commoner's theorem applies."
            )
            if all(task.events):
                bench.close(task, Proof("siphons and traps", reason, {"kind": "siphons"}))
        elif len(task.events) == len(net.transitions) and classes.is_extended_free_choice(net):
            reason = (
                f"The net is free-choice, and the siphon of {names(bench.system.places, sorted(found))} "
                "holds no marked trap, so by Commoner's theorem some transition can die."
            )
            siphon = [net.places[p] for p in sorted(found)]
            task.flaw = Proof("siphons and traps", reason, {"kind": "unprotected siphon", "places": siphon})
            bench.close(task)
