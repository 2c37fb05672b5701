"""Checks proofs that events are live, and refutations of that."""

from collections.abc import Sequence

from petri_tss.checker.system import Event
from petri_tss.net.classes import is_extended_free_choice
from petri_tss.net.model import Net
from petri_tss.net.siphons import largest_siphon, largest_trap
from petri_tss.properties.conditions import Junction, all_of, fixing, negation
from petri_tss.tss.matrix import dense
from petri_tss.verifier import repeating
from petri_tss.verifier.induction import Facts
from petri_tss.verifier.reading import Audit, Data, Rejected, entries, entry, indexed, require
from petri_tss.verifier.runs import check_firings, replay
from petri_tss.verifier.unreachable import above_one_of, check_all_above, check_unreachable


def check_live(audit: Audit, net: Net, events: Sequence[Event], evidence: Data) -> None:
    match evidence.get("kind"):
        case "least markings":
            _check_least_markings(audit, events, evidence)
        case "undoing":
            _check_undoing(audit, entry(evidence, "undo", dict))
            check_firings(audit, audit.system.marking, evidence, events)
        case "draining":
            _check_draining(audit, evidence)
            check_firings(audit, audit.system.marking, evidence, events)
        case "components":
            repeating.components(audit, events)
        case "siphons":
            require(_is_plain(audit, net) and all(events), "the siphon theorem says nothing of this property")
            repeating.siphons(audit, net)
        case _:
            raise Rejected("the evidence is not a proof of liveness")


def check_dead_event(audit: Audit, events: Sequence[Event], evidence: Data) -> None:
    """One of the events can never fire from the audit's marking."""
    system = audit.system
    if evidence.get("kind") == "deadlock":
        stuck = not any(rule.allows(system.marking) for rule in system.rules)
        return require(events and stuck, "the trace ends in no deadlock")
    require(evidence.get("kind") == "dead event", "the evidence shows no dead event")
    event = set(audit.rules(evidence.get("event")))
    require(event in map(set, events), "the dead event is not one that the property is about")
    return check_unreachable(audit, system.enabled(sorted(event)), entry(evidence, "proof", dict))


def check_unprotected_siphon(audit: Audit, net: Net, events: Sequence[Event], evidence: Data) -> None:
    applies = _is_plain(audit, net) and len(events) == len(net.transitions) and is_extended_free_choice(net)
    require(applies, "the siphon theorem says nothing of this property")
    ids = {str(place): 1 for place in entry(evidence, "places", list)}
    siphon = {p for p, _ in indexed(ids, net.place_index, "place")}
    taken = {p for arcs in net.inputs for p, _ in arcs}
    require(siphon & taken and largest_siphon(net, siphon) == siphon, "the places are no siphon")
    require(not any(net.marking[p] for p in largest_trap(net, siphon)), "the siphon holds a marked trap")


def _is_plain(audit: Audit, net: Net) -> bool:
    return audit.system.marking == net.marking and len(audit.system.rules) == len(net.transitions)


def _check_least_markings(audit: Audit, events: Sequence[Event], evidence: Data) -> None:
    """Each marking that the facts allow covers a listed one, from which each event can fire."""
    require(
        not any(rule.limits for rule in audit.system.rules),
        "more tokens can disable a transition of this net",
    )
    facts = Facts(audit, evidence)
    starts = entries(evidence, "starts")
    markings = [audit.marking(start.get("marking")) for start in starts]
    floors = tuple(fact for fact in facts.inequalities if all(weight > 0 for _, weight in fact.terms))
    check_all_above(audit, Junction(True, floors), above_one_of(markings, facts))
    for marking, start in zip(markings, starts, strict=True):
        check_firings(audit, dense(marking, len(audit.system.marking)), start, events)


def _check_undoing(audit: Audit, undo: Data) -> None:
    """From just what each rule leaves, its run leads back to just what it needs."""
    system = audit.system
    require(not system.reset_places, "a reset cannot be undone")
    for name, rule in zip(system.transitions.ids, system.rules, strict=True):
        audit.budget.check()
        tokens = dict(rule.needs)
        steps = [system.rules[t] for t in audit.rules(undo.get(name))]
        require(not any(step.limits for step in steps), f"more tokens can block the undoing of {name}")
        for step in (rule, *steps):
            require(
                all(tokens.get(p, 0) >= least for p, least in step.needs),
                f"the undoing of {name} cannot fire",
            )
            tokens |= {p: tokens.get(p, 0) + change for p, change in step.changes}
        restored = {p: count for p, count in tokens.items() if count} == dict(rule.needs)
        require(restored, f"the run for {name} does not undo it")


def _check_draining(audit: Audit, evidence: Data) -> None:
    """A rule drains if the highest level that it changes only falls. That ends, where a run leads back."""
    system = audit.system
    levels = dict(audit.weights(evidence.get("levels")))
    drains = []
    for t, rule in enumerate(system.rules):
        lowered = [levels.get(p, 0) for p, change in rule.changes if change < 0]
        raised = [levels.get(p, 0) for p, change in rule.changes if change > 0]
        if lowered and not rule.resets and all(level < max(lowered) for level in raised):
            drains.append(t)
    homes = [list(system.marking)]
    for way_back in entries(evidence, "returns"):
        homes.append(dense(audit.marking(way_back.get("marking")), len(system.marking)))
        require(
            replay(audit, homes[-1], audit.rules(way_back.get("run"))) == homes[0], "a run does not lead back"
        )
    stranded = all_of([system.stuck(drains), *(negation(all_of(fixing(home))) for home in homes)])
    check_unreachable(audit, stranded, entry(evidence, "proof", dict))
