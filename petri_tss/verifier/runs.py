"""Checks runs with the firing rule."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from petri_tss.net import firing
from petri_tss.pacing import paced
from petri_tss.properties.formulas import Event
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.evidence import Data, Rejected, entry, read_run, require
from petri_tss.verifier.rules import Tokens


def fire(audit: Audit, marking: list[int], run: Sequence[int]) -> Iterator[Tokens]:
    """Fires the run on `marking` itself. After each step, yields the places that it acted on."""
    audit.budget.check()
    for step, t in enumerate(paced(run, audit.budget), 1):
        changed = firing.updates(audit.net, marking, t)
        if changed is None:
            raise Rejected(f"{audit.name(t)} cannot fire at step {step}")
        for p, count in changed.items():
            marking[p] = count
        yield changed


def replay(audit: Audit, start: Sequence[int], run: Sequence[int]) -> list[int]:
    marking = list(start)
    for _ in fire(audit, marking, run):
        pass
    return marking


def gain_of_loop(audit: Audit, start: Sequence[int], loop: Sequence[int]) -> list[int]:
    """What each round of a loop adds, having checked that it can repeat for ever.

    It can if no place loses, and each place that gains is one that the loop neither limits nor resets.
    """
    require(loop, "the loop is empty")
    end = replay(audit, start, loop)
    gain = [after - before for before, after in zip(start, end, strict=True)]
    require(min(gain, default=0) >= 0, "the loop uses up tokens")
    for t in set(loop):
        tested = [*audit.rules[t].most, *audit.rules[t].resets]
        require(not any(gain[p] for p in tested), "the loop fills a place that it tests")
    return gain


def check_firings(audit: Audit, start: Sequence[int], evidence: Data, events: Sequence[Event]) -> None:
    """Each event is enabled somewhere along one of the runs.

    A transition is tried again only when the place that last blocked it has changed.
    """
    net, marking = audit.net, list(start)
    unseen = set(chain(*events))
    blocked: dict[int, list[int]] = defaultdict(list)

    def examine(transitions: Iterable[int]) -> None:
        for t in paced(transitions, audit.budget):
            if firing.updates(net, marking, t) is not None:
                unseen.remove(t)
            else:
                blocked[_obstacle(audit, marking, t)].append(t)

    def wake(places: Iterable[int]) -> None:
        for p in blocked.keys() & places:
            examine(blocked.pop(p))

    examine(list(unseen))
    for run in entry(evidence, "runs", list):
        touched: set[int] = set()
        for changed in fire(audit, marking, read_run(net, run)):
            touched.update(changed)
            wake(changed)
        for p in touched:
            marking[p] = start[p]
        wake(touched)
    for event in events:
        if unseen.issuperset(event):
            raise Rejected(f"no run enables {', '.join(map(audit.name, event[:3]))}")


def _obstacle(audit: Audit, marking: Sequence[int], t: int) -> int:
    """A place that keeps the transition from firing. A wrong one could only make good evidence fail."""
    for p, weight in audit.net.inputs[t]:
        if marking[p] < weight:
            return p
    rule = audit.rules[t]
    too_few = (p for p, least in rule.least.items() if marking[p] < least)
    return next(chain(too_few, (p for p, most in rule.most.items() if marking[p] > most)))
