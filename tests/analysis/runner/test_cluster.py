import json
import socket
import subprocess
import sys
import time

import pytest

from celllang.analysis.design import cell_text, draw
from celllang.analysis.runner import Job, cluster, run_jobs
from celllang.analysis.runs import Run
from celllang.model.errors import InputError

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask(tmp_path):
    """A scheduler's address and processes, the scheduler first and then two workers."""
    processes = []

    def start(program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    try:
        file = tmp_path / "scheduler.json"
        start("dask_scheduler", "--port", "0", "--scheduler-file", file)
        deadline = time.monotonic() + 120
        while not (file.exists() and file.read_text().strip().endswith("}")):
            assert time.monotonic() < deadline and processes[0].poll() is None
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("dask_worker", address, "--no-nanny", "--nthreads=1", "--local-directory=.")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_rows(dask):
    address, (scheduler, worker, _) = dask
    jobs = [
        Job({"seed": seed}, method, Run(cell_text(draw("21222", seed)), method, None, 0))
        for seed in range(20)
        for method in ("lpt", "stage1", "stage2")
    ]

    def killing(process):
        return lambda done, _: process.kill() if done == 5 else None

    def untimed(rows):
        return [(row.parameters, row.outcome.model_dump(exclude={"seconds"})) for row in rows]

    rows = run_jobs(jobs, scheduler=address, on_progress=killing(worker))
    assert worker.poll() is not None
    assert untimed(rows) == untimed(run_jobs(jobs))
    assert sum(row.outcome.time_per_set is not None for row in rows) == 40

    with pytest.raises(InputError, match="lost the Dask scheduler"):
        run_jobs(jobs, scheduler=address, on_progress=killing(scheduler))


def test_an_address_with_no_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            run_jobs([Job({}, "lpt", Run("", "lpt", None, 0))], scheduler=address)
