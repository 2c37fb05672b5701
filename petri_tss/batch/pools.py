"""Where calls run: on processes of this machine, or on a cluster."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from petri_tss.batch.worker import Call, Workers
from petri_tss.budget import Budget

_SECONDS_BETWEEN_CHECKS = 0.1


@dataclass(frozen=True)
class Pool:
    """`submit` starts a call, `slots` says how many can run at once now, and `result` reads a finished one.

    `result` raises what the call raised, or `WorkerLost` if the call killed its workers.
    """

    submit: Callable[[Call], Future[Any]]
    slots: Callable[[], int]
    result: Callable[[Future[Any]], Any] = Future.result


def finished(futures: Any, budget: Budget) -> set[Future[Any]]:
    """Those of the futures that are done after a short wait; perhaps none. Raises `LimitReached`."""
    budget.check()
    return wait(futures, _SECONDS_BETWEEN_CHECKS, FIRST_COMPLETED).done


@contextmanager
def local_pool(size: int) -> Iterator[Pool]:
    """Up to `size` child processes, all stopped when the block ends."""
    workers = Workers()
    closing = threading.Event()
    threads = ThreadPoolExecutor(size)
    try:
        yield Pool(lambda call: threads.submit(workers.run, call, closing.is_set), lambda: size)
    finally:
        closing.set()
        threads.shutdown(cancel_futures=True)
        workers.stop()
