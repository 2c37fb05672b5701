"""Cover by invariants, from one linear program that is confirmed in integers."""

from petri_tss.budget import Budget
from petri_tss.checker.methods.slices import Work, in_turns, patiently
from petri_tss.checker.phrases import names, sum_text
from petri_tss.checker.tasks import Bench, CoverTask, Proof
from petri_tss.net.model import Net


def cover(bench: Bench, budget: Budget) -> Work[None]:
    def attempt(task: CoverTask) -> Work[None]:
        net = bench.net
        assert net, "cover is asked of the net itself, never of a monitor"
        task.covered, proof = yield from patiently(budget, lambda share: _decide(bench, net, task, share))
        bench.close(task, proof)

    return in_turns(bench, CoverTask, attempt)


def _decide(bench: Bench, net: Net, task: CoverTask, budget: Budget) -> tuple[bool, Proof]:
    from petri_tss.tss.rays.cover import maximal_solution

    nodes, others = bench.system.places, bench.system.transitions
    if task.side == "t":
        nodes, others = others, nodes
    elif net.reset_places:
        place = min(net.reset_places)
        reason = f"{nodes.names[place]} is reset, so it is in no P-invariant."
        return False, Proof("structure", reason, {"kind": "reset place", "place": nodes.ids[place]})
    solution, certificate = maximal_solution(net.effects if task.side == "p" else net.incidence, budget)
    uncovered = sorted(set(range(len(nodes.ids))) - dict(solution).keys())
    if uncovered:
        reason = f"No {task.side.upper()}-invariant has {names(nodes, uncovered, 'or')}."
        return False, Proof("invariants", reason, {"kind": "imbalance", "weights": others.by_id(certificate)})
    everything = sum_text(solution, nodes) or "0"
    reason = (
        f"No firing changes {everything}." if task.side == "p" else f"Together, {everything} change nothing."
    )
    return True, Proof("invariants", reason, {"kind": "cover", "weights": nodes.by_id(solution)})
