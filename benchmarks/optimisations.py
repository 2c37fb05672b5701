"""What each of the three TSS optimisations is worth to the native dense search, on one thread."""

import argparse
from time import perf_counter

from benchmarks import tools
from benchmarks.systems import systems
from petri_tss.budget import Budget
from petri_tss.tss.rays import Optimisations, minimal_solutions

SECONDS = 15
_PLAIN = Optimisations(diagonalise=True, race=False)
_SETTINGS = {"none": _PLAIN} | {
    name: _PLAIN._replace(**{name: False}) for name in ("order", "diagonalise", "bound")
}


def run(options: argparse.Namespace) -> str:
    rows = []
    for name, matrix in systems(options).items():
        seconds, counts = {}, set()
        for off, setting in _SETTINGS.items():
            start = perf_counter()
            result = minimal_solutions(matrix, Budget(SECONDS, threads=1), optimisations=setting)
            seconds[off] = perf_counter() - start
            ratio = f"{seconds[off] / seconds['none']:.1f}"
            if result.count is None:
                rows.append([name, off, f"over {ratio}", "", "", "", ""])
                continue
            counts.add(result.count)
            pairs, by_bits, by_search = result.statistics
            rows.append(
                [name, off, ratio, *(f"{n:,}" for n in (*result.statistics, pairs - by_bits - by_search))]
            )
        if len(counts) > 1:
            raise RuntimeError(f"the settings disagree on {name}: {counts}")
    header = [
        "system",
        "switched off",
        "time / all on",
        "pairs",
        "rejected by bits",
        "rejected by search",
        "made",
    ]
    return tools.table(header, rows)
