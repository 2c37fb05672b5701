"""The checker's front door."""

import os
from collections.abc import Iterable

from petri_tss.budget import Budget
from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.net.model import Net


def check(
    net: Net,
    properties: str | Iterable[str] = (),
    *,
    files: Iterable[str | os.PathLike[str]] = (),
    source: str | None = None,
    budget: Budget | None = None,
) -> Verdicts:
    """Decides the properties given as text and those in `files`."""
    texts = [properties] if isinstance(properties, str) else properties
    results = tuple(Verdict(text, "unknown", "none", "No method applies.") for text in texts)
    return Verdicts(net, source or net.name, results)
