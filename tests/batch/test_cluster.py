"""A real scheduler and two workers, as processes on loopback, each in a folder of its own."""

import json
import os
import random
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from petri_tss.batch import cluster as cluster_module
from petri_tss.batch.cluster import cluster_pool
from petri_tss.batch.running import run_batch
from petri_tss.batch.splitting import split_solver
from petri_tss.batch.worker import Call
from petri_tss.budget import Budget
from petri_tss.cli.app import run
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.formats.loading import load
from petri_tss.tss.rays import minimal_solutions
from tests.batch import faults
from tests.batch.faults import has_ended, wait_until

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        self.workers = {}
        notice = folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port", "0", "--scheduler-file", notice)
        wait_until(lambda: notice.exists() and notice.read_text().rstrip().endswith("}"))
        self.address = json.loads(notice.read_text())["address"]
        self.client = stack.enter_context(distributed.Client(self.address, timeout=60, set_as_default=False))

    def _start(self, program, *arguments):
        home = self._folder / f"machine{len(os.listdir(self._folder))}"
        home.mkdir()
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": str(home)}
        command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *LOOPBACK]
        process = subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process

    def have_two_workers(self):
        while sum(worker.poll() is None for worker in self.workers.values()) < 2:
            name = f"worker{len(self.workers)}"
            options = "--name", name, "--nthreads", "1", "--no-nanny"
            self.workers[name] = self._start("dask_worker", self.address, *options)
        self.client.wait_for_workers(2, timeout=120)

    def kill_a_busy_worker(self):
        def busy():
            states = self.client.run(
                lambda dask_worker: (dask_worker.name, dask_worker.state.executing_count)
            )
            return next((name for name, count in states.values() if count), None)

        worker = self.workers[wait_until(busy)]
        worker.kill()
        worker.wait()


@pytest.fixture(scope="module")
def running_cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path_factory.mktemp("cluster"))


@pytest.fixture
def cluster(running_cluster):
    running_cluster.have_two_workers()
    return running_cluster


@pytest.fixture(scope="module")
def hard_net(tmp_path_factory):
    """Dense and random, so that compression leaves a core to send out."""
    rng = random.Random(1)
    lines = []
    for t in range(28):
        effects = list(enumerate(rng.choices([-3, -2, -1, 1, 2, 3], k=11)))
        takes, gives = (" ".join(f"p{p}*{abs(n)}" for p, n in effects if n * sign > 0) for sign in (-1, 1))
        lines.append(f"tr t{t} {takes} -> {gives}\n")
    path = tmp_path_factory.mktemp("net") / "hard.net"
    path.write_text("".join(lines))
    return path


def saved(output):
    records = {path.name: json.loads(path.read_text()) for path in output.glob("results/*.json")}
    for record in records.values():
        del record["batch"]["seconds"]
    return records


def alongside(action, work):
    with ThreadPoolExecutor(1) as thread:
        other = thread.submit(action)
        result = work()
        other.result()
    return result


def test_a_batch_equals_the_local_one_though_a_worker_is_killed(cluster, tmp_path, nets, monkeypatch):
    monkeypatch.chdir(tmp_path)  # the workers are elsewhere, so these relative paths mean nothing to them
    monkeypatch.setattr("petri_tss.batch.running.analyse", faults.quick_analysis)
    shutil.copytree(nets, "in")
    (tmp_path / "in/torn.pnml").write_text("<pnml><net>")
    (tmp_path / "all.props").write_text("deadlock-free\n")
    local = run_batch("in", "local", files="all.props", workers=1)
    remote = alongside(
        cluster.kill_a_busy_worker,
        lambda: run_batch("in", "remote", files="all.props", scheduler=cluster.address),
    )
    assert {outcome.status for outcome in local} == {"ok", "fails", "error"}
    assert saved(remote.output) == saved(local.output)
    assert (remote.output / "junit.xml").read_bytes() == (local.output / "junit.xml").read_bytes()


def test_a_split_equals_one_machine_though_a_worker_is_killed(cluster, hard_net):
    matrix = load(hard_net).incidence
    with split_solver(cluster.address) as solver:
        found = alongside(cluster.kill_a_busy_worker, lambda: solver(matrix, Budget()))
    assert len(found) > 400
    assert sorted(found) == sorted(minimal_solutions(matrix))


def test_the_invariants_command_gives_the_same_bytes_on_the_cluster(cluster, hard_net, tmp_path, monkeypatch):
    def tasks_done():
        return sum(cluster.client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    monkeypatch.setattr("petri_tss.tss.rays.blocks._LONG_TICKS", 0)  # it is not that hard
    local, remote = tmp_path / "local.json", tmp_path / "remote.json"
    command = ["invariants", str(hard_net), "--limit", "all", "--timeout", "0", "-o"]
    before = tasks_done()
    assert run([*command, str(local)]) == run([*command, str(remote), "--scheduler", cluster.address]) == 0
    assert tasks_done() > before
    assert remote.read_bytes() == local.read_bytes()


def test_leaving_stops_the_work_on_the_cluster(cluster, tmp_path):
    with cluster_pool(cluster.address) as pool:
        pool.submit(Call(faults.write_pid_and_sleep, tmp_path / "pid"))
        wait_until((tmp_path / "pid").exists)
    assert wait_until(lambda: has_ended(int((tmp_path / "pid").read_text())))


def test_another_version_on_the_cluster_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "code_version", lambda: "99")
    with pytest.raises(InputError, match="needs petri-tss 99"), cluster_pool(cluster.address):
        pass


def test_a_worker_that_escaped_the_first_check_is_refused_too(cluster, monkeypatch):
    with cluster_pool(cluster.address) as pool:
        monkeypatch.setattr(cluster_module, "code_version", lambda: "99")
        with pytest.raises(InputError, match="99, and a worker that joined later has version 0"):
            pool.result(pool.submit(Call(abs, -1)))


def test_a_lost_scheduler_is_an_error_and_not_a_wait(tmp_path, nets):
    with ExitStack() as stack:
        empty = Cluster(stack, tmp_path)
        empty.client.close()
        budget = Budget(120, progress=lambda *_: empty.scheduler.kill())
        with pytest.warns(PetriTssWarning, match="no workers"), pytest.raises(InputError, match="was lost"):
            run_batch(nets, tmp_path / "out", scheduler=empty.address, budget=budget)


def test_an_address_where_nothing_listens(monkeypatch):
    monkeypatch.setattr(cluster_module, "_SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach the scheduler"), cluster_pool(address):
            pass


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="`cluster` extra"), cluster_pool(""):
        pass
