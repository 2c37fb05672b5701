"""A pool on dask.distributed. Calls carry all their data, so the machines share no file system."""

import atexit
import pickle
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from functools import cache
from time import monotonic
from typing import Any

from petri_tss.batch.code import code_version
from petri_tss.batch.pools import Pool
from petri_tss.batch.worker import Call, WorkerLost, Workers
from petri_tss.errors import InputError, PetriTssWarning, UnsupportedError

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


def _portable() -> tuple[Callable[[], str | None], Callable[[str, bytes], tuple[str | None, Any]]]:
    """Functions that must run where this package is absent or different. Nested ones travel whole."""

    def installed() -> str | None:
        from importlib import import_module, util

        if util.find_spec("petri_tss") is None:
            return None
        if util.find_spec("petri_tss.batch.code") is None:
            return str(import_module("petri_tss").__version__)
        return str(import_module("petri_tss.batch.code").code_version())

    def run_if_same(version: str, call: bytes) -> tuple[str | None, Any]:
        """A worker can join at any time, so each call checks before it even unpacks its data."""
        if (found := installed()) != version:
            return found, None
        from importlib import import_module

        return found, import_module("petri_tss.batch.cluster").run_on_worker(call)

    return installed, run_if_same


def _require_package(client: Any, address: str) -> None:
    installed, _ = _portable()
    _require_version(client.run_on_scheduler(installed), "the scheduler", address)
    for name, version in client.run(installed, on_error="ignore").items():
        _require_version(version, f"the worker {name}", address)


def _require_version(version: str | None, who: str, address: str) -> None:
    if version != code_version():
        has = f"has version {version}" if version else "does not have it"
        raise InputError(f"the cluster needs petri-tss {code_version()}, and {who} {has}", address)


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
            _, run_if_same = _portable()
            future: Future[Any] = self._executor.submit(run_if_same, code_version(), pickle.dumps(call))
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
            version, result = future.result()
        except KilledWorker:
            raise WorkerLost("each cluster worker that it was sent to died") from None
        except CancelledError:
            raise self._lost() from None
        _require_version(version, "a worker that joined later", self._address)
        return result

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


def run_on_worker(call: bytes) -> Any:
    """Dask cannot stop a running thread, so the work goes to a child process, which can be killed."""
    from distributed import get_worker

    worker = get_worker()
    key = worker.get_current_task()

    def abandoned() -> bool:
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    return _child_processes().run(pickle.loads(call), abandoned)
