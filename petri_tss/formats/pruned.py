"""Loading for questions about runs, which a coloured net can answer without being unfolded whole."""

import os
import warnings

from petri_tss.budget import Budget
from petri_tss.errors import PetriTssWarning
from petri_tss.formats.loading import Rows, load
from petri_tss.formats.source import Path
from petri_tss.net.coloured.model import TooLarge
from petri_tss.net.model import Net
from petri_tss.wording import counted, listed


def load_or_prune(
    path: Path, *, net: str | None = None, rows: Rows | None = None, budget: Budget | None = None
) -> Net:
    """As `load`, but a coloured net that is too large loses bindings that can never be enabled.

    Then `folding.pruned` is set. The runs are the same, but not the invariants, liveness or structure.
    """
    budget = budget or Budget()
    try:
        return load(path, net=net, rows=rows, budget=budget)
    except TooLarge as error:
        from petri_tss.net.coloured.pruning import pruned_unfolding

        if (result := pruned_unfolding(error.coloured_net(), budget)) is None:
            raise
    omitted = f" Also left out: {listed(result.omitted, 10)}." if result.omitted else ""
    warn_of_pruning(path, result, omitted)
    return result


def warn_of_pruning(path: Path, net: Net, more: str = "") -> None:
    kept = counted(len(net.transitions), "transition")
    warnings.warn(
        f"{os.fspath(path)}: the whole unfolding is too large, so bindings that can never be enabled are "
        f"left out, which leaves {kept} and the same runs.{more}".removesuffix("."),
        PetriTssWarning,
        stacklevel=3,
    )
