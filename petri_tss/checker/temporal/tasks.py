"""The tasks that temporal questions set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from petri_tss.budget import Budget
from petri_tss.checker.system import Run, System
from petri_tss.checker.tasks import Proof, ReachTask, Task
from petri_tss.checker.temporal.counting import Cut
from petri_tss.checker.temporal.product import Product
from petri_tss.checker.temporal.searches import Lasso
from petri_tss.properties.conditions import Condition
from petri_tss.properties.temporal import Ltl
from petri_tss.tss.matrix import SparseVector


@dataclass(eq=False)
class TemporalTask(Task):
    """Settled by a fair run that breaks the formula, or by a proof that there is none.

    `at_first` has the truth of each condition at the initial marking, and `changes` the task of reaching the
    opposite. A proof of one of those makes the atom a constant.
    """

    ltl: Ltl
    at_first: Mapping[int, bool]
    changes: Mapping[int, ReachTask]
    lasso: Lasso | None = None
    method: str = ""
    walks: int = 0
    latest: Product | None = None

    @property
    def constants(self) -> dict[int, bool]:
        return {atom: self.at_first[atom] for atom, task in self.changes.items() if task.proof}

    def product(self, system: System, budget: Budget) -> Product:
        """The product with all the constants that are known by now."""
        product = self.latest
        if product is None or product.constants != self.constants:
            product = self.latest = Product(system, self.ltl, self.constants, budget)
        return product


@dataclass(frozen=True)
class TemporalProof(Proof):
    """`constants` are those that it uses. The rest is as in `Counting`; `capped` has the caps too."""

    constants: Mapping[int, bool] = field(default_factory=dict)
    capped: SparseVector = ()
    cuts: Sequence[Cut] = ()


@dataclass(eq=False)
class RecurrenceTask(Task):
    """Settled by a proof that the condition stays reachable, or by a `loss`: a run and a proof from there."""

    condition: Condition
    loss: tuple[Run, Proof] | None = None
