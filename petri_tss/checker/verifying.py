"""The public `verify`: the verifier, with the checker's searches at hand for what is too large for it."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments, one_or_many
from petri_tss.checker.checking import net_to_check
from petri_tss.checker.repeating import repeat
from petri_tss.checker.results import Verdicts
from petri_tss.checker.saving import saved_results
from petri_tss.formats.arguments import NetOrPath
from petri_tss.verifier import verifying
from petri_tss.verifier.outcome import Verification

Path = str | os.PathLike[str]


@checks_arguments
def verify(
    net: NetOrPath,
    result: Path | Mapping[str, Any] | Verdicts,
    *,
    files: Path | Iterable[Path] = (),
    budget: Budget | None = None,
) -> Verification:
    """Re-checks each verdict in what `check` returned or saved: the verdicts, a JSON file, or its content.

    Evidence is judged on its merits, by the firing rule and integer arithmetic; hashes then catch any other
    edit. A claim about more than 100,000 markings is "repeated": the checker's own search runs again.
    If `files` are given, the result must answer each property in them. A file that is no saved result
    raises `InputError`.

    >>> from petri_tss.examples import load_example
    >>> from petri_tss.checker.checking import check
    >>> verdicts = check(load_example("protocol3"), "live")
    >>> [verify(load_example(name), verdicts).verified for name in ("protocol3", "protocol3-deadlock")]
    [True, False]
    """
    saved = saved_results([result]) if isinstance(result, Verdicts) else result
    paths = one_or_many(files)
    return verifying.verify(net_to_check(net, budget), saved, files=paths, budget=budget, repeat=repeat)
