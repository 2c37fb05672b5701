"""Checks proofs that every fair run satisfies a formula, and that a condition stays reachable."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.net import firing
from petri_tss.net.model import Marking
from petri_tss.properties.conditions import AtLeast, Condition, is_true, negation, total
from petri_tss.properties.formulas import Formula
from petri_tss.properties.temporal import Fires, Ltl, opposite
from petri_tss.verifier.audit import Audit
from petri_tss.verifier.evidence import Data, Rejected, entries, entry, read_marking, require
from petri_tss.verifier.gaps import Gap
from petri_tss.verifier.search import explore
from petri_tss.verifier.tableau import Edge, Graph, Letter, endings
from petri_tss.verifier.unreachable import check_unreachable


@dataclass(frozen=True, eq=False, kw_only=True)
class TemporalGap(Gap):
    """No fair run breaks the formula, given the `constants`, which are confirmed.

    With `caps`, that shows even if each place is counted only up to its cap, and cap + 1 stands for any more.
    The `rankings` are weights by place, none negative. `reduced` says how to repeat the prover's search.
    """

    ltl: Ltl
    constants: Mapping[int, bool]
    caps: Sequence[int] | None = None
    rankings: Sequence[Sequence[int]] = ()
    reduced: bool = False


def check_temporal(audit: Audit, ltl: Ltl, evidence: Data) -> None:
    """Confirms the constants, and leaves the rest as a gap."""
    kind = evidence.get("kind")
    require(kind in ("product", "reduced product", "counting"), "the evidence is not a proof of a formula")
    constants = {}
    for data in entries(evidence, "constants"):
        number, truth = entry(data, "atom", int), data.get("truth")
        atom = ltl.atoms[number] if 0 <= number < len(ltl.atoms) else None
        if atom is None or isinstance(atom, Fires) or not isinstance(truth, bool):
            raise Rejected("a constant is no condition of the formula")
        condition = audit.rules.condition(atom)
        check_unreachable(audit, negation(condition) if truth else condition, entry(data, "proof", dict))
        constants[number] = truth
    caps, rankings = None, []
    if kind == "counting":
        caps = audit.dense(read_marking(audit.net, evidence.get("caps")))
        rankings = [audit.dense(read_marking(audit.net, data)) for data in entries(evidence, "rankings")]
        for rule in audit.rules.all:
            tested = [*((p, least - 1) for p, least in rule.least.items()), *rule.most.items()]
            require(
                rule.is_impossible or all(caps[p] >= count for p, count in tested),
                "an arc tests more than is counted",
            )
    markings = entry(evidence, "markings", int)
    audit.gaps.append(
        TemporalGap(
            "temporal",
            audit.net,
            markings=markings,
            ltl=ltl,
            constants=constants,
            caps=caps,
            rankings=rankings,
            reduced=kind == "reduced product",
        )
    )


def check_recurrence(audit: Audit, formula: Formula, holds: bool, evidence: Data) -> None:
    """The formula stays reachable; or it is unreachable from the audit's marking, where a trace has ended."""
    require(evidence.get("kind") == ("search" if holds else "no way back"), "the evidence is of another kind")
    condition = audit.rules.condition(formula)
    if holds:
        audit.gaps.append(Gap("temporal", audit.net, condition, entry(evidence, "markings", int)))
    else:
        check_unreachable(audit, condition, entry(evidence, "proof", dict))


def closes(audit: Audit, gap: Gap, most_markings: int, budget: Budget) -> bool:
    """Whether a search of so many markings shows the claim. Raises `Rejected` if it refutes it."""
    try:
        if isinstance(gap, TemporalGap):
            _Runs(audit, gap, most_markings).require_none(budget)
            return True
        return _stays_reachable(audit, gap, most_markings, budget)
    except LimitReached:
        return False


def _stays_reachable(audit: Audit, gap: Gap, most_markings: int, budget: Budget) -> bool:
    space = explore(gap.net, audit.rules, most_markings, budget)
    if len(space.steps) < len(space.markings):
        return False
    hopeful = space.leading_to(gap.condition)
    require(len(hopeful) == len(space.markings), "a search finds a point of no return")
    require(len(hopeful) == gap.markings, "the net has another number of markings than the result says")
    return True


class _Runs:
    """The runs that would break a formula."""

    def __init__(self, audit: Audit, gap: TemporalGap, most_markings: int) -> None:
        self._audit = audit
        self._gap = gap
        self._most_markings = most_markings
        self._conditions = [
            atom if isinstance(atom, Fires) else audit.rules.condition(atom) for atom in gap.ltl.atoms
        ]
        self._enabled: dict[Marking, set[int]] = {}
        self._found: dict[Marking, Marking] = {}

    def require_none(self, budget: Budget) -> None:
        gap, path = self._gap, opposite(self._gap.ltl.path)
        # First with any atom free to change, to learn which debts no run could ever pay.
        free = tuple(map(gap.constants.get, range(len(gap.ltl.atoms))))
        hopeful = Graph(None, path, lambda _: [(free, None, None)], budget, lambda _: True).hopeful(budget)
        graph = Graph(self._counted(gap.net.marking), path, self._steps, budget, hopeful.__contains__)
        waiting = endings(graph.edges, budget)
        while waiting:
            part = waiting.pop()
            kept = self._lasting(
                part, {edge.source: self._enabled[graph.nodes[edge.source][0]] for edge in part}
            )
            if len(kept) == len(part):
                exact = "a search finds a run that breaks the formula"
                raise Rejected(
                    exact if gap.caps is None else "counting leaves a loop that may break the formula"
                )
            waiting += endings(kept, budget)

    def _lasting(self, part: list[Edge], enabled: Mapping[int, set[int]]) -> list[Edge]:
        """Those edges of a strongly connected set that a fair run within it could take again and again."""
        fired = {edge.step for edge in part if edge.step is not None}
        for each in self._gap.ltl.fairness:
            if fired.isdisjoint(each.event):
                enabling = {node for node, steps in enabled.items() if not steps.isdisjoint(each.event)}
                if enabling and (each.strong or len(enabling) == len(enabled)):
                    return [edge for edge in part if edge.source not in enabling]
        for weights in self._gap.rankings:
            changes = {t: total(self._audit.rules[t].greatest_changes().items(), weights) for t in fired}
            if max(changes.values(), default=0) <= 0 and any(changes.values()):
                return [edge for edge in part if edge.step is None or not changes[edge.step]]
        return part

    def _steps(self, marking: Marking) -> Iterator[tuple[Letter, int | None, Marking]]:
        net = self._gap.net
        if marking not in self._enabled:
            transitions = range(len(net.transitions))
            self._enabled[marking] = {t for t in transitions if firing.updates(net, marking, t) is not None}
        truths = [
            each if isinstance(each, Fires) else self._gap.constants.get(atom, self._truth(each, marking))
            for atom, each in enumerate(self._conditions)
        ]
        for t in self._enabled[marking] or [None]:
            letter = tuple(t in each.event if isinstance(each, Fires) else each for each in truths)
            for after in [marking] if t is None else self._after(marking, t):
                yield letter, t, self._found.setdefault(after, after)
                if len(self._found) > self._most_markings:
                    raise LimitReached("memory")

    def _after(self, marking: Marking, t: int) -> Iterator[Marking]:
        """Where "more" loses tokens, anything from the least that is left up to "more" may remain."""
        after = firing.successor(self._gap.net, marking, t)
        assert after is not None
        if self._gap.caps is None:
            return iter([after])
        counts = [range(tokens, tokens + 1) for tokens in self._counted(after)]
        for p, change in self._audit.rules[t].changes.items():
            if change < 0 and self._is_more(p, marking):
                if -change > self._most_markings:
                    raise LimitReached("memory")
                counts[p] = range(after[p], marking[p] + 1)
        return product(*counts)

    def _counted(self, marking: Marking) -> Marking:
        caps = self._gap.caps
        return (
            marking if caps is None else tuple(min(tokens, caps[p] + 1) for p, tokens in enumerate(marking))
        )

    def _is_more(self, place: int, marking: Marking) -> bool:
        return self._gap.caps is not None and marking[place] > self._gap.caps[place]

    def _truth(self, condition: Condition, marking: Marking) -> bool | None:
        if isinstance(condition, AtLeast):
            truth = is_true(condition, marking)
            may_change = any(
                self._is_more(p, marking) and (weight < 0) == truth for p, weight in condition.terms
            )
            return None if may_change else truth
        truths = {self._truth(part, marking) for part in condition.parts}
        decisive = not condition.every
        return decisive if decisive in truths else None if None in truths else condition.every
