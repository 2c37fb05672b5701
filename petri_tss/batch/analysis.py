"""What a worker does with one net."""

import os
import warnings
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import monotonic
from typing import Any

from petri_tss.batch.jobs import Job
from petri_tss.batch.results import Status
from petri_tss.budget import Budget
from petri_tss.checker.checking import check
from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.errors import InputError, LimitReached, PetriTssWarning
from petri_tss.formats.decoding import ENCODING_VARIABLE
from petri_tss.formats.loading import load
from petri_tss.invariants.bounds import place_bounds
from petri_tss.invariants.compute import find_invariants
from petri_tss.invariants.results import Invariants
from petri_tss.report.data.invariants import invariants_data
from petri_tss.report.data.junit import names_in_runs
from petri_tss.report.data.schema import net_summary
from petri_tss.report.data.verdicts import verdicts_data
from petri_tss.report.rendering import before_rendering, render

_SECONDS_FOR_BOUNDS = 1


@dataclass(frozen=True)
class Analysis:
    """`data` joins the JSON of `invariants` and of `check`. With no net to show, `report` is None."""

    status: Status
    message: str | None = None
    data: dict[str, Any] = field(default_factory=dict)
    report: str | bytes | None = None
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    names: dict[str, str] = field(default_factory=dict)


def analyse(job: Job) -> Analysis:
    """Runs in a worker process and an empty folder, where it unpacks the job's files."""
    start = monotonic()
    os.environ[ENCODING_VARIABLE] = job.request.encoding
    _unpack(job.name, job.content)
    real_names = {
        _unpack(f".properties/{number}/{Path(name).name}", content): name
        for number, (name, content) in enumerate(job.files)
    }

    def told(problem: object) -> str:
        text = str(problem)
        for copy, name in real_names.items():
            text = text.replace(copy, name)
        return text

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", PetriTssWarning)
        try:
            analysis = _analyse(job, real_names)
        except InputError as error:
            analysis = Analysis("error", told(error))
        except LimitReached as stop:
            analysis = Analysis("unknown", f"the net was not analysed: {stop}")
    notes = tuple(dict.fromkeys(told(warning.message) for warning in caught))
    return replace(analysis, warnings=notes, seconds=round(monotonic() - start, 2))


def _analyse(job: Job, real_names: dict[str, str]) -> Analysis:
    request, limits = job.request, job.request.limits
    budget = Budget(limits.timeout, max_memory=limits.max_memory, threads=limits.threads)
    net = load(job.name, budget=budget)
    verdicts = invariants = bounds = None
    if real_names or request.properties:  # they gate a build, so they go first and get the larger share
        share = budget if request.properties_only else budget.share(0.7)
        verdicts = check(
            net,
            request.properties,
            files=list(real_names),
            source=job.name,
            names=request.names,
            budget=share,
        )
        verdicts = replace(verdicts, results=_relocated(verdicts.results, real_names))
    elif request.properties_only:
        warnings.warn("it has no properties, so it was only read", PetriTssWarning, stacklevel=1)
    data: dict[str, Any] = {"net": net_summary(net)}
    if not request.properties_only:
        rest = before_rendering(net, budget)
        invariants = find_invariants(net, limit=request.limit, budget=rest)
        bounds = place_bounds(net, rest.share(seconds=_SECONDS_FOR_BOUNDS))
        data = invariants_data(invariants)
    checked = Verdicts(net, job.name, ()) if verdicts is None else verdicts
    data |= verdicts_data([checked])
    report = render("html", net=net, invariants=invariants, verdicts=verdicts, bounds=bounds, budget=budget)
    return Analysis(*_judge(invariants, verdicts), data, report, names=names_in_runs(checked))


def _unpack(name: str, content: bytes) -> str:
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return name


def _relocated(results: tuple[Verdict, ...], real_names: dict[str, str]) -> tuple[Verdict, ...]:
    return tuple(
        replace(result, location=result.location and (real_names[result.location[0]], result.location[1]))
        for result in results
    )


def _judge(invariants: Invariants | None, verdicts: Verdicts | None) -> tuple[Status, str | None]:
    message = None
    sides = () if invariants is None else invariants.sides
    if stopped := {side.side: side.stopped_by for side in sides if side.stopped_by}:
        names = "- and ".join(map(str.upper, stopped))
        message = f"the {names}-invariants were not counted: {LimitReached(max(stopped.values()))}"
    answer = "holds" if verdicts is None else verdicts.verdict
    if answer == "holds":
        return "unknown" if message else "ok", message
    return answer, message
