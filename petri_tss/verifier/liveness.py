"""Checks proofs that events are live, and refutations of that."""

from collections.abc import Sequence

from petri_tss.net import firing
from petri_tss.net.classes import is_extended_free_choice
from petri_tss.properties.conditions import Junction, all_of, fixing, negation
from petri_tss.properties.formulas import Event
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.coverability import check_all_above
from petri_tss.verifier.evidence import (
    Data,
    Rejected,
    entries,
    entry,
    read_marking,
    read_node,
    read_run,
    read_weights,
    require,
    typed,
)
from petri_tss.verifier.gaps import Gap
from petri_tss.verifier.induction import Facts
from petri_tss.verifier.rules import Rule, Tokens
from petri_tss.verifier.runs import check_firings, fire, replay
from petri_tss.verifier.unreachable import check_unreachable


def check_live(audit: Audit, events: tuple[Event, ...], evidence: Data) -> None:
    require(all(events), "an event has no transition")
    match evidence.get("kind"):
        case "least markings":
            _check_least_markings(audit, events, evidence)
        case "undoing":
            _check_undoing(audit, entry(evidence, "undo", dict))
            check_firings(audit, audit.net.marking, evidence, events)
        case "draining":
            _check_draining(audit, evidence)
            check_firings(audit, audit.net.marking, evidence, events)
        case "components" | "siphons":
            audit.gaps.append(Gap(evidence["kind"], audit.net, events=events))
        case _:
            raise Rejected("the evidence is not a proof of liveness")


def check_dead_event(audit: Audit, events: Sequence[Event], evidence: Data) -> None:
    """One of the events can never fire from the audit's marking."""
    net = audit.net
    if evidence.get("kind") == "deadlock":
        stuck = all(firing.updates(net, net.marking, t) is None for t in range(len(net.transitions)))
        require(events and stuck, "the trace ends in no deadlock")
    else:
        require(evidence.get("kind") == "dead event", "the evidence shows no dead event")
        event = set(read_run(net, evidence.get("event")))
        require(event in map(set, events), "the dead event is not one that the property is about")
        check_unreachable(audit, audit.rules.enabled(sorted(event)), entry(evidence, "proof", dict))


def check_unprotected_siphon(audit: Audit, events: Sequence[Event], evidence: Data) -> None:
    """By Commoner's theorem, a free-choice net is not live if one of its siphons holds no marked trap."""
    net = audit.net
    about_all = set(events) == {(t,) for t in range(len(net.transitions))}
    require(about_all and is_extended_free_choice(net), "the siphon theorem says nothing of this property")
    places = {read_node(place, net.place_index) for place in entry(evidence, "places", list)}
    arcs = [({p for p, _ in net.inputs[t]}, {p for p, _ in net.outputs[t]}) for (t,) in events]
    require(any(taken & places for taken, _ in arcs), "no transition takes from the siphon")
    require(all(taken & places for taken, given in arcs if given & places), "the places are no siphon")
    while leaking := {p for taken, given in arcs if not given & places for p in taken & places}:
        audit.budget.check()
        places -= leaking
    require(not any(net.marking[p] for p in places), "the siphon holds a marked trap")


def _check_least_markings(audit: Audit, events: Sequence[Event], evidence: Data) -> None:
    """Each marking that the facts allow covers a listed one, from which each event can fire.

    The further tokens must disable no step, so a step may limit only a place where the facts allow no more.
    """
    facts = Facts(audit, evidence)
    starts = entries(evidence, "starts")
    markings = [read_marking(audit.net, start.get("marking")) for start in starts]
    floors = tuple(fact for fact in facts.inequalities if all(weight > 0 for _, weight in fact.terms))
    check_all_above(audit, Junction(True, floors), markings, facts)
    limited = {p for rule in audit.rules.all for p in rule.most}
    for marking, start in zip(markings, starts, strict=True):
        loose = {p for p in limited if not facts.excludes(marking | {p: marking.get(p, 0) + 1}, {})}
        frail = {t for t, rule in enumerate(audit.rules.all) if not loose.isdisjoint(rule.most)}
        sure = [tuple(t for t in event if t not in frail) for event in events]
        steps = {t for run in entry(start, "runs", list) for t in read_run(audit.net, run)}
        require(all(sure) and frail.isdisjoint(steps), "more tokens can disable a transition")
        check_firings(audit, audit.dense(marking), start, sure)


def _check_undoing(audit: Audit, undo: Data) -> None:
    """From just what each transition leaves, its run leads back to just what it needs.

    Further tokens neither block that run nor are touched by it, so every firing can be taken back.
    """
    require(not any(rule.resets for rule in audit.rules.all), "a reset cannot be undone")
    marking = audit.dense({})
    for t, rule in enumerate(audit.rules.all):
        if rule.is_impossible:
            continue
        run = read_run(audit.net, undo.get(audit.net.transitions[t]))
        require(not any(audit.rules[u].most for u in run), f"more tokens can block undoing {audit.name(t)}")
        for p, count in rule.least.items():
            marking[p] = count
        touched = set(rule.least).union(*fire(audit, marking, [t, *run]))
        for p in touched:
            require(marking[p] == rule.least.get(p, 0), f"the run for {audit.name(t)} does not undo it")
            marking[p] = 0


def _check_draining(audit: Audit, evidence: Data) -> None:
    """Every marking leads to one where no drain can fire, and each of those leads to the initial one.

    A transition or a detour drains if the highest level that it changes only falls, so that must end.
    """
    net = audit.net
    levels = read_weights(evidence.get("levels"), net.place_index)
    detours = [
        _as_one(audit, read_run(net, run)) for run in typed(evidence.get("detours", []), list, "detours")
    ]
    drains = [t for t, rule in enumerate(audit.rules.all) if _drains(rule, levels)]
    no_detour = [negation(all_of(rule.guard())) for rule in detours if _drains(rule, levels)]
    homes = [list(net.marking)]
    for way_back in entries(evidence, "returns"):
        homes.append(audit.dense(read_marking(net, way_back.get("marking"))))
        end = replay(audit, homes[-1], read_run(net, way_back.get("run")))
        require(end == homes[0], "a run does not lead back")
    elsewhere = [negation(all_of(fixing(home))) for home in homes]
    stranded = all_of([audit.rules.stuck(drains), *elsewhere, *no_detour])
    check_unreachable(audit, stranded, entry(evidence, "proof", dict))


def _drains(rule: Rule, levels: Tokens) -> bool:
    lowered = [levels.get(p, 0) for p, change in rule.changes.items() if change < 0]
    raised = [levels.get(p, 0) for p, change in rule.changes.items() if change > 0]
    return bool(lowered) and not rule.resets and all(level < max(lowered) for level in raised)


def _as_one(audit: Audit, run: Sequence[int]) -> Rule:
    """What a run needs and changes."""
    whole = Rule({}, {}, {}, {})
    for rule in map(audit.rules.__getitem__, run):
        require(not rule.most and not rule.resets, "more tokens can disturb a detour")
        for p, least in rule.least.items():
            if least - whole.changes.get(p, 0) > whole.least.get(p, 0):
                whole.least[p] = least - whole.changes.get(p, 0)
        for p, change in rule.changes.items():
            whole.changes[p] = whole.changes.get(p, 0) + change
    return whole
