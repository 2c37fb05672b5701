"""The units of work that questions are broken into, and what settles each. Questions share their tasks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from petri_tss.checker.facts import Fact
from petri_tss.checker.system import Run, System
from petri_tss.invariants.results import Side
from petri_tss.properties.conditions import FALSE, AtLeast, Condition
from petri_tss.properties.formulas import Event
from petri_tss.tss.matrix import SparseVector


@dataclass(frozen=True)
class Proof:
    """`evidence` is what the verifier reads. The rest is what `reasons` needs to put it into words.

    That is the `facts` that it uses, the `nodes` that it is about with their weights, the `count` of what
    was searched, the `inner` proof that it builds on, and the `rules` that it singles out.
    """

    method: str
    evidence: Mapping[str, Any]
    facts: Sequence[Fact] = ()
    nodes: SparseVector = ()
    count: int = 0
    inner: "Proof | None" = None
    rules: Run = ()

    @property
    def rests_on_facts(self) -> bool:
        """If so, it holds from any marking that meets the facts."""
        return self.evidence["kind"] in ("invariants", "solver")


class Witness(NamedTuple):
    """The first `length` steps of a run, which many tasks may share."""

    run: Run
    length: int
    method: str

    @property
    def trace(self) -> Run:
        return self.run[: self.length]


@dataclass(eq=False, kw_only=True)
class Task:
    """`users` counts the undecided questions that need it. A `minor` task is one of very many."""

    proof: Proof | None = None
    users: int = 0
    minor: bool = False


@dataclass(eq=False)
class ReachTask(Task):
    """Settled by a witness that reaches the condition, or by a proof that nothing does.

    A task with `terms` rises: it always asks for more than the best `value` seen so far, and only a proof
    settles it. If it is not `exact`, the proof may first lift `value` to any ceiling.
    """

    condition: Condition
    terms: SparseVector | None = None
    exact: bool = True
    value: int = 0
    witness: Witness | None = None

    def lift(self, value: int) -> None:
        self.value = value
        self.condition = AtLeast(self.terms, value + 1) if self.terms else FALSE


class Death(NamedTuple):
    """After `trace` the event can never fire, by `proof`; with no proof, nothing can fire there at all."""

    trace: Run
    event: Event
    proof: Proof | None


@dataclass(eq=False)
class LiveTask(Task):
    """Settled by a proof that the events are live, or by a death, or by a structural `flaw`.

    `first_firings` are the tasks of enabling each event. Only a task that is `in_doubt` is worth refuting.
    """

    events: tuple[Event, ...]
    first_firings: Sequence[ReachTask]
    in_doubt: bool = False
    death: Death | None = None
    flaw: Proof | None = None


@dataclass(eq=False)
class LoopTask(Task):
    """Looks for a loop that raises `growth`, or for one that runs while the monitor is `waiting`."""

    growth: SparseVector = ()
    idle: int | None = None
    waiting: int | None = None
    lasso: tuple[Run, Run] | None = None


@dataclass(eq=False)
class CoverTask(Task):
    """Its proof shows whether or not one side of the net is covered by invariants."""

    side: Side


def firings_data(system: System, tasks: Iterable[ReachTask]) -> dict[str, Any]:
    """Evidence that the conditions were reached: runs, such that each is met somewhere along one."""
    witnesses = [task.witness for task in tasks if task.witness]
    longest = {id(witness.run): witness for witness in sorted(witnesses, key=lambda found: found.length)}
    runs = sorted({tuple(witness.trace) for witness in longest.values()})
    # In this order, a run that is the start of others comes just before one of them.
    kept = [run for run, following in pairwise(runs) if following[: len(run)] != run] + runs[-1:]
    return {"runs": [[system.transitions.ids[t] for t in run] for run in kept]}
