"""Checks runs with the firing rule."""

from collections.abc import Iterator, Sequence

from petri_tss.checker.system import Event, Run
from petri_tss.verifier.reading import Audit, Data, entry, require


def firing(audit: Audit, marking: list[int], run: Run) -> Iterator[int]:
    """Fires the run on the marking, and yields each step after it."""
    for step, t in enumerate(run, 1):
        audit.budget.check()
        rule = audit.system.rules[t]
        require(rule.allows(marking), f"{audit.system.transitions.ids[t]} cannot fire at step {step}")
        rule.fire(marking)
        yield t


def replay(audit: Audit, start: Sequence[int], run: Run) -> list[int]:
    marking = list(start)
    for _ in firing(audit, marking, run):
        pass
    return marking


def own_run(audit: Audit, ids: object) -> list[int]:
    """A run of the net's own transitions, with none of a monitor's."""
    run = audit.rules(ids)
    require(
        all(audit.system.origins[t] == t for t in run), "a run has a step that is no transition of the net"
    )
    return run


def end_of_trace(audit: Audit, run: Run, evidence: Data) -> list[int]:
    """Where a trace ends. The step that the evidence calls `watched` is fired as the monitor's copy."""
    system, trace = audit.system, list(run)
    if "watched" in evidence:
        step = entry(evidence, "watched", int)
        copies = {origin: t for t, origin in enumerate(system.origins) if origin != t}
        require(
            0 <= step < len(trace) and trace[step] in copies, "the watched step is not a firing of the event"
        )
        trace[step] = copies[trace[step]]
    return replay(audit, system.marking, trace)


def gain_of_loop(audit: Audit, start: Sequence[int], ids: object) -> list[int]:
    """What each round of a loop adds, having checked that it can repeat for ever."""
    loop = own_run(audit, ids)
    require(loop, "the loop is empty")
    gain = [after - before for before, after in zip(start, replay(audit, start, loop), strict=True)]
    require(min(gain, default=0) >= 0, "the loop uses up tokens")
    for t in set(loop):
        rule = audit.system.rules[t]
        require(
            not any(gain[p] for p, _ in (*rule.limits, *rule.resets)), "the loop fills a place that it tests"
        )
    return gain


def check_firings(audit: Audit, start: Sequence[int], evidence: Data, events: Sequence[Event]) -> None:
    """Each event is enabled somewhere along one of the runs."""
    rules = audit.system.rules
    unseen = {t for event in events for t in event if not rules[t].allows(start)}
    watchers: dict[int, set[int]] = {}
    for t in unseen:
        for p, _ in (*rules[t].needs, *rules[t].limits):
            watchers.setdefault(p, set()).add(t)
    for run in entry(evidence, "runs", list):
        marking = list(start)
        for fired in firing(audit, marking, audit.rules(run)):
            for p, _ in (*rules[fired].changes, *rules[fired].resets):
                if waiting := watchers.get(p):
                    done = [t for t in waiting if t not in unseen or rules[t].allows(marking)]
                    waiting.difference_update(done)
                    unseen.difference_update(done)
    for event in events:
        require(
            not unseen.issuperset(event),
            f"no run enables {audit.system.transitions.ids[event[0]]}" if event else "nothing can fire",
        )
