"""One hard enumeration, shared among workers."""

import pickle
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from petri_tss.batch.cluster import cluster_pool
from petri_tss.batch.parts import Part, halves
from petri_tss.batch.pools import Pool, finished
from petri_tss.batch.worker import Call, WorkerLost
from petri_tss.budget import Budget
from petri_tss.calls import checks_arguments
from petri_tss.errors import InputError, LimitReached
from petri_tss.tss.matrix import SparseMatrix, SparseVector
from petri_tss.tss.rays.enumeration import enumerate_rays
from petri_tss.tss.rays.results import CoreSolver

PART_SECONDS = 20.0
_PARTS_FOR_A_SLOT = 4
# A part that is cut again loses the work done on it. Longer limits for its halves keep that loss in bounds.
_LIMIT_GROWTH = 1.5


@contextmanager
@checks_arguments
def split_solver(address: str, *, part_seconds: float = PART_SECONDS) -> Iterator[CoreSolver]:
    """A `core_solver` for `find_invariants` that works on the Dask cluster whose scheduler is at `address`.

    It cuts a hard system into disjoint parts, and cuts again any part that runs past `part_seconds` or out of
    memory. The set found is the one that a single machine finds::

        with split_solver("tcp://scheduler:8786") as solver:
            result = find_invariants(net, core_solver=solver)
    """
    if not part_seconds > 0:
        raise InputError(f"the time for a part must be more than 0 seconds, not {part_seconds}")
    with cluster_pool(address) as pool:
        yield lambda matrix, budget: solve_in_parts(matrix, pool, budget, part_seconds)


@dataclass(frozen=True)
class _Task:
    """Try the part for `seconds`, which may be 0, and failing that cut it."""

    matrix: SparseMatrix
    part: Part
    seconds: float
    max_memory: int


def solve_in_parts(
    matrix: SparseMatrix, pool: Pool, budget: Budget, part_seconds: float
) -> list[SparseVector]:
    """Every minimal solution of A x = 0 over N, in no fixed order. Raises `LimitReached`."""
    first_depth = (_PARTS_FOR_A_SLOT * pool.slots() - 1).bit_length()
    running: dict[Future[Any], _Task] = {}
    rays: list[SparseVector] = []
    done = 0

    def start(task: _Task) -> None:
        running[pool.submit(Call(_work_on, task, max_memory=task.max_memory))] = task

    try:
        start(_Task(matrix, Part(), 0, budget.max_memory))
        while running:
            budget.report("parts", done, done + len(running))
            for future in finished(running, budget):
                task = running.pop(future)
                try:
                    found, parts = pool.result(future)
                except WorkerLost:
                    if not task.seconds:
                        raise
                    start(replace(task, seconds=0))  # most likely it was too large for its machine
                    continue
                rays += pickle.loads(found)
                done += 1
                for part in parts:
                    cuts = part.depth - first_depth
                    start(
                        replace(
                            task, part=part, seconds=part_seconds * _LIMIT_GROWTH**cuts if cuts >= 0 else 0
                        )
                    )
    finally:
        for future in running:
            future.cancel()
    return rays


def _work_on(task: _Task) -> tuple[bytes, list[Part]]:
    """The part's solutions, or else its halves. Pickled here, they cross the cluster as one object."""
    budget = Budget(max_memory=task.max_memory, threads=1)

    def solve(share: Budget) -> bytes:
        part = task.part
        return pickle.dumps(enumerate_rays(task.matrix, share, zero=part.zero, positive=part.positive))

    if task.seconds:
        with suppress(LimitReached, MemoryError):
            return solve(budget.share(seconds=task.seconds)), []
    # What the failed attempt took may not be back with the system yet, and must not stop the cut.
    parts = halves(task.matrix, task.part, Budget(max_memory=2 * task.max_memory))
    return (solve(budget), []) if parts is None else (pickle.dumps([]), parts)
