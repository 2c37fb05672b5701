"""A child process that runs calls, so that a crash or an overrun costs one call and no more.

It talks over its standard streams and opens no port. It ends when its parent does, however that ends.
"""

import math
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic
from typing import IO, Any

from petri_tss import machine
from petri_tss.budget import Budget
from petri_tss.errors import LimitReached, PetriTssError

_SECONDS_BETWEEN_CHECKS = 0.1
_START = "from petri_tss.batch.worker import serve; serve()"


class WorkerLost(PetriTssError):
    """The process that ran a call died."""


@dataclass(frozen=True)
class Call:
    """`function(argument)`, run in an empty folder. Past `seconds`, its process is killed.

    `max_memory` is the limit that the function keeps to. Limits count all that a process holds, so one
    that is left holding much of it is not used again.
    """

    function: Callable[[Any], Any]
    argument: Any
    seconds: float = math.inf
    max_memory: int | None = None


class Worker:
    """Runs one call at a time. The process starts on demand and stays for the next call."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, call: Call, abandoned: Callable[[], bool]) -> Any:
        """What the call returns or raises. A death may have an outside cause, so it gets a second try."""
        try:
            return self._attempt(call, abandoned)
        except WorkerLost:
            return self._attempt(call, abandoned)

    def stop(self) -> None:
        if self._process is not None:
            process, self._process = self._process, None
            process.kill()
            process.wait()
            assert process.stdin
            with suppress(OSError):
                process.stdin.close()
            shutil.rmtree(self._folder, ignore_errors=True)

    def _attempt(self, call: Call, abandoned: Callable[[], bool]) -> Any:
        process = self._process or self._start()
        assert process.stdin
        with suppress(OSError):  # a process that has died shows below
            _send(call, process.stdin)
        try:
            reply = self._wait(monotonic() + call.seconds, abandoned)
        except BaseException:
            self.stop()
            raise
        if reply is None:
            self.stop()
            status = process.returncode
            cause = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise WorkerLost(f"the worker process {cause}")
        result, error, memory = reply
        if memory > Budget(max_memory=call.max_memory).max_memory // 8:
            self.stop()
        if error is not None:
            raise error
        return result

    def _wait(self, deadline: float, abandoned: Callable[[], bool]) -> Any:
        while not abandoned():
            with suppress(queue.Empty):
                return self._replies.get(timeout=_SECONDS_BETWEEN_CHECKS)
            if monotonic() > deadline:
                raise LimitReached("time")
        raise LimitReached("cancelled")

    def _start(self) -> "subprocess.Popen[bytes]":
        self._folder = tempfile.mkdtemp(prefix="petri-tss-")
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        search_path = os.pathsep.join(map(os.path.abspath, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, self._folder],  # -P: import nothing from the current folder
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is the parent's to handle
        )
        _listen(self._process.stdout, self._replies.put)
        return self._process


def _send(message: Any, stream: IO[bytes]) -> None:
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()


def _listen(stream: Any, receive: Callable[[Any], None]) -> None:
    """Passes on each message from a thread of its own, then None when the other side has gone."""

    def read() -> None:
        try:
            with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    receive(pickle.load(stream))
        finally:
            receive(None)

    threading.Thread(target=read, daemon=True).start()


def serve() -> None:
    """The child's side."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, Ctrl-C reaches children too
    sys.set_int_max_str_digits(0)
    folder = sys.argv[1]
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the replies
    calls: queue.SimpleQueue[Call] = queue.SimpleQueue()

    def receive(call: Call | None) -> None:
        if call is None:
            shutil.rmtree(folder, ignore_errors=True)
            os._exit(0)
        calls.put(call)

    _listen(os.fdopen(os.dup(0), "rb"), receive)
    while True:
        result, error = _perform(calls.get(), folder)
        with suppress(OSError):  # the parent has gone, which `receive` is about to learn
            _send((result, error, machine.resident_memory()), replies)
        del result, error


def _perform(call: Call, folder: str) -> tuple[Any, PetriTssError | None]:
    with tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as scratch:
        os.chdir(scratch)
        try:
            return call.function(call.argument), None
        except PetriTssError as error:
            return None, error
        except MemoryError:
            return None, LimitReached("memory")
        except Exception as error:
            return None, WorkerLost(f"internal error: {type(error).__name__}: {error}")
        finally:
            os.chdir(folder)


class Workers:
    """Lends a worker to each thread that has a call to run."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []

    def run(self, call: Call, abandoned: Callable[[], bool]) -> Any:
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = Worker()
        try:
            return worker.run(call, abandoned)
        finally:
            self._idle.append(worker)

    def stop(self) -> None:
        while self._idle:
            self._idle.pop().stop()
