"""Stand-ins for the work of a batch. Worker processes import them by name, so they are in no test module."""

import os
import signal
import time
from pathlib import Path
from unittest import mock

from petri_tss.batch import analysis


def quick_analysis(job):
    """The real one less the report, which is most of a small net's time. Some names misbehave."""
    if job.name.startswith("crash"):
        os.kill(os.getpid(), signal.SIGKILL)
    if job.name.startswith("hang"):
        time.sleep(600)
    if job.name.startswith("bug"):
        raise KeyError("oops")
    with mock.patch.object(analysis, "render", return_value="a report"):
        return analysis.analyse(job)


def die_once(marker):
    if not Path(marker).exists():
        Path(marker).touch()
        os._exit(7)
    print("noise on standard output")
    return "second try"


def write_pid_and_sleep(path):
    Path(f"{path}.draft").write_text(str(os.getpid()))
    os.replace(f"{path}.draft", path)
    time.sleep(600)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value


def has_ended(pid):
    import psutil

    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
