"""Verdicts as JSON data. This is a stored format: later releases only add to it."""

import json
from collections.abc import Iterable
from typing import Any

from petri_tss.calls import checks_arguments
from petri_tss.checker.results import Verdicts
from petri_tss.checker.saving import saved_results
from petri_tss.report.data.schema import net_summary


@checks_arguments
def verdicts_data(checked: Verdicts | Iterable[Verdicts]) -> dict[str, Any]:
    """What `check --format json` prints and `verify` reads."""
    checked = [checked] if isinstance(checked, Verdicts) else list(checked)
    data = saved_results(checked)
    loaded = [verdicts for verdicts in checked if verdicts.loaded]
    for described, verdicts in zip(data["nets"], loaded, strict=True):
        described.update(net_summary(verdicts.net))
    return data


def verdicts_json(checked: Iterable[Verdicts]) -> str:
    """The same as text, with a line for each net and each result, so that it compares well."""
    fields = []
    for key, value in verdicts_data(checked).items():
        if isinstance(value, list):
            items = ",".join(f"\n  {json.dumps(item)}" for item in value)
            fields.append(f'"{key}": [{items}]')
        else:
            fields.append(f'"{key}": {json.dumps(value)}')
    return "{" + ",\n ".join(fields) + "}\n"
