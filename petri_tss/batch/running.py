"""Analysing every net of a folder."""

import math
import os
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from petri_tss import machine
from petri_tss.batch.analysis import Analysis, analyse
from petri_tss.batch.cluster import cluster_pool
from petri_tss.batch.jobs import Job, Limits, Request, pack
from petri_tss.batch.pools import Pool, finished, local_pool
from petri_tss.batch.results import BatchResult, NetOutcome
from petri_tss.batch.search import search
from petri_tss.batch.store import RESULTS, Store, own_paths, refuse_overwriting
from petri_tss.batch.worker import Call, WorkerLost
from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments, one_or_many
from petri_tss.errors import InputError, LimitReached
from petri_tss.formats.decoding import ENCODING_VARIABLE
from petri_tss.formats.source import read_bytes
from petri_tss.net.names import reading_of

DEFAULT_LIMIT = 100
_SECONDS_OF_GRACE = 30  # for starting up, which the timeout does not cover, and for a busy machine

StrPath = str | os.PathLike[str]


@checks_arguments
def run_batch(
    folder: StrPath,
    output: StrPath,
    *,
    properties: str | Iterable[str] = (),
    files: StrPath | Iterable[StrPath] = (),
    limit: int | None = DEFAULT_LIMIT,
    timeout: float | None = 60,
    max_memory: float | str | None = None,
    threads: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    properties_only: bool = False,
    names: str | None = None,
    budget: Budget | None = None,
) -> BatchResult:
    """Finds the invariants of every net within `folder`, and checks the property file beside each.

    `output` gets each net's JSON and report, index.html, junit.xml and summary.json. Results that it already
    holds for unchanged nets are kept, unless `force` is set. `properties` and `files` apply to every net.
    `limit` (invariants listed), `timeout`, `max_memory` and `threads` are for each net; `budget` is for the
    whole run. The work goes to `workers` local processes, or to the Dask cluster of the `scheduler` address.
    With `properties_only`, no invariants are computed. `names` is as for `check`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "torn.pnml").write_text("<pnml><net>")
    ...     [(outcome.file, outcome.status) for outcome in run_batch(folder, f"{folder}/out")]
    [('torn.pnml', 'error')]
    """
    folder, output = Path(folder), Path(output)
    each = Budget(timeout, max_memory=max_memory, threads=threads)  # refuses invalid limits once, here
    if limit is not None and limit < 0:
        raise InputError(f"the limit must be 0 or more, not {limit}")
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers must be 1 or more, not {workers}")
    if workers is not None and scheduler is not None:
        raise InputError("--workers counts local processes, so it does not go with --scheduler")
    if folder.resolve().is_relative_to((output / RESULTS).resolve()):
        raise InputError("the results would be written among the nets; choose another output", str(output))
    texts = tuple(one_or_many(properties))
    paths = [os.fspath(path) for path in one_or_many(files)]
    found = search(folder, own_paths(output), paths)
    if properties_only and not (texts or paths or found.property_files or found.orphans):
        raise InputError("nothing to check: it has no property file, and none was given", str(folder))
    everything = sorted([*found.nets, *found.orphans])
    inputs = [*map(Path, paths), *(folder / name for name in (*everything, *found.property_files))]
    refuse_overwriting(output, everything, inputs)
    common = tuple((path, read_bytes(path)) for path in paths)
    encoding = os.environ.get(ENCODING_VARIABLE, "")
    limits = Limits(timeout or 0, None if max_memory is None else each.max_memory, threads)
    request = Request(texts, common, limit, encoding, limits, properties_only, reading_of(names))
    size = workers or max(1, machine.processor_count() // threads)
    with local_pool(size) if scheduler is None else cluster_pool(scheduler) as pool, _long_numbers():
        store = Store(output)
        outcomes = _Run(folder, request, store, pool, budget or Budget()).outcomes(found.nets, force)
        for name, message in found.orphans.items():
            outcomes[name] = store.save(name, None, limits, Analysis("error", message))
        in_order = tuple(outcomes[name] for name in everything)
        result = BatchResult(folder, output, in_order, tuple(found.passed_over), properties_only)
        store.save_overviews(result)
    return result


@contextmanager
def _long_numbers() -> Iterator[None]:
    """A count or a weight can have more digits than Python writes by default."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(before)


class _Run:
    def __init__(self, folder: Path, request: Request, store: Store, pool: Pool, budget: Budget) -> None:
        self._folder = folder
        self._request = request
        self._store = store
        self._pool = pool
        self._budget = budget
        self._running: dict[Future[Any], Job] = {}
        self._outcomes: dict[str, NetOutcome] = {}

    def outcomes(self, names: list[str], force: bool) -> dict[str, NetOutcome]:
        # The largest go first, so that the run does not end with one worker on a long net.
        jobs = self._jobs(sorted(names, key=self._size, reverse=True), force)
        while len(self._outcomes) < len(names):
            self._budget.report("nets", len(self._outcomes), len(names))
            # One waits behind each that runs: workers never idle, and few nets are in memory.
            while len(self._running) < 2 * self._pool.slots() and (job := next(jobs, None)):
                self._running[self._pool.submit(self._call(job))] = job
            for future in finished(self._running, self._budget):
                job = self._running.pop(future)
                self._save(job.name, job.digest(), self._analysis(future))
        return self._outcomes

    def _size(self, name: str) -> int:
        with suppress(OSError):
            return (self._folder / name).stat().st_size
        return 0

    def _jobs(self, names: list[str], force: bool) -> Iterator[Job]:
        """The nets that need a worker. The others get their outcome on the way."""
        for name in names:
            self._budget.check()
            try:
                job = pack(self._folder, name, self._request)
            except InputError as error:
                self._save(name, None, Analysis("error", str(error)))
                continue
            if not force and (outcome := self._store.recall(job)) is not None:
                self._outcomes[name] = outcome
            else:
                yield job

    def _call(self, job: Job) -> Call:
        limits = self._request.limits
        return Call(analyse, job, (limits.timeout or math.inf) + _SECONDS_OF_GRACE, limits.max_memory)

    def _analysis(self, future: Future[Any]) -> Analysis:
        try:
            analysis: Analysis = self._pool.result(future)
        except WorkerLost as error:
            return Analysis("crashed", str(error))
        except LimitReached as stop:
            return Analysis("unknown", f"the worker was stopped: {stop}")
        return analysis

    def _save(self, name: str, digest: str | None, analysis: Analysis) -> None:
        self._outcomes[name] = self._store.save(name, digest, self._request.limits, analysis)
