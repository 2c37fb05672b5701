"""A pool on dask.distributed. Calls carry all their data, so the machines share no file system."""

import atexit
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from functools import cache
from time import monotonic
from typing import Any

from petri_tss.batch.pools import Pool
from petri_tss.batch.worker import Call, WorkerLost, Workers
from petri_tss.errors import InputError, PetriTssWarning, UnsupportedError
from petri_tss.version import __version__

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_HEAD_COUNTS = 2


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """Connects to a running scheduler. Leaving the block stops our calls and leaves the cluster running."""
    client = _connect(address)
    try:
        _require_package(client, address)
        cluster = _Cluster(client, address)
        if not any(client.nthreads().values()):
            warnings.warn(f"{address} has no workers yet; waiting for one", PetriTssWarning, stacklevel=3)
        yield Pool(cluster.submit, cluster.slots, cluster.result)
    finally:
        client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise UnsupportedError(
            "--scheduler needs dask.distributed: install petri-tss with its `cluster` extra"
        ) from None
    host, _, port = address.rpartition("://")[2].rpartition(":")
    if not (host and port.isdecimal() and int(port) < 1 << 16):
        raise InputError(f"--scheduler takes an address such as tcp://HOST:8786, not {address!r}")
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach the scheduler: {error}", address) from None


def _require_package(client: Any, address: str) -> None:
    # Made of built-ins alone, since it must also run where this package is absent.
    def installed() -> str | None:
        try:
            return str(__import__("petri_tss").__version__)
        except ImportError:
            return None

    found = {"the scheduler": client.run_on_scheduler(installed)}
    found |= {
        f"the worker {name}": version for name, version in client.run(installed, on_error="ignore").items()
    }
    for who, version in found.items():
        if version != __version__:
            has = f"has version {version}" if version else "does not have it"
            raise InputError(f"the cluster needs petri-tss {__version__}, and {who} {has}", address)


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._executor = client.get_executor(pure=False)
        self._address = address
        self._slots = 1
        self._next_head_count = 0.0

    def submit(self, call: Call) -> Future[Any]:
        with self._connected(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # a large net, which has to travel
            future: Future[Any] = self._executor.submit(_run_on_worker, call)
            return future

    def slots(self) -> int:
        if monotonic() >= self._next_head_count:  # workers come and go
            with self._connected():
                self._slots = max(1, sum(self._client.nthreads().values()))
            self._next_head_count = monotonic() + _SECONDS_BETWEEN_HEAD_COUNTS
        return self._slots

    def result(self, future: Future[Any]) -> Any:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            raise WorkerLost("each cluster worker that it was sent to died") from None
        except CancelledError:
            raise self._lost() from None

    @contextmanager
    def _connected(self) -> Iterator[None]:
        if self._client.status != "running":
            raise self._lost()
        try:
            yield
        except (OSError, RuntimeError, CancelledError):
            raise self._lost() from None

    def _lost(self) -> InputError:
        return InputError("the connection to the scheduler was lost", self._address)


@cache
def _child_processes() -> Workers:
    workers = Workers()
    atexit.register(workers.stop)
    return workers


def _run_on_worker(call: Call) -> Any:
    """Dask cannot stop a running thread, so the work goes to a child process, which can be killed."""
    from distributed import get_worker

    worker = get_worker()
    key = worker.get_current_task()

    def abandoned() -> bool:
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    return _child_processes().run(call, abandoned)
