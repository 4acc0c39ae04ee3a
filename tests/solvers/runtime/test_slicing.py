"""Sharing the cores, and stopping."""

import os
import signal
import sys
from collections import Counter
from threading import Event, Thread

import pytest

import celllang
from celllang.solvers.methods import INTERRUPTED, solve
from celllang.solvers.runtime import slicing
from celllang.solvers.runtime.computer import available_cores, interrupts_noted
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import line_cell

AMPLE = 300


def test_a_task_that_loads_a_library_still_gets_its_share(monkeypatch):
    class Clock:
        now = 0

        def monotonic(self):
            return self.now

    clock, turns = Clock(), Counter()
    monkeypatch.setattr(slicing, "time", clock)

    def task(name, loading):
        clock.now += loading
        while turns.total() < 400:
            clock.now += 0.01
            turns[name] += 1
            yield True

    ledger = Ledger(celllang.parse(line_cell([1])), AMPLE)
    slicing.work_together(ledger, [(task("search", 8), 1), (task("proof", 0), 1)])
    assert turns["search"] >= 190


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
@pytest.mark.parametrize("is_raised", [False, True])
def test_an_interrupt_lets_each_task_finish_its_slice_and_offer_what_it_holds(is_raised):
    ledger, closed = Ledger(celllang.parse(line_cell([1])), AMPLE, threads=2), []

    def task(interrupts):
        try:
            yield True
            if interrupts:
                os.kill(os.getpid(), signal.SIGINT)
            while ledger.seconds_left:
                pass
            yield True
        finally:
            closed.append(interrupts)

    tasks = [(task(False), 1), (task(True), 1)]
    for each, _ in tasks:
        next(each)
    if is_raised:
        with pytest.raises(KeyboardInterrupt):
            slicing.work_together(ledger, tasks)
    else:
        with interrupts_noted(ledger.stop):
            slicing.work_together(ledger, tasks)
    assert sorted(closed) == [False, True]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_an_interrupt_while_a_worker_starts_leaves_no_task_running(monkeypatch):
    start, in_a_slice, released, closed = Thread.start, Event(), Event(), []

    def interrupted_start(thread):
        start(thread)
        in_a_slice.wait(0.2)
        raise KeyboardInterrupt

    def task():
        try:
            yield True
            in_a_slice.set()
            released.wait(AMPLE)
        finally:
            closed.append(True)

    ledger, begun = Ledger(celllang.parse(line_cell([1])), AMPLE), task()
    next(begun)
    monkeypatch.setattr(Thread, "start", interrupted_start)
    try:
        with pytest.raises(KeyboardInterrupt):
            slicing.work_together(ledger, [(begun, 1)])
        assert closed == [True]
    finally:
        released.set()


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_keeps_the_best_so_far(threads):
    def interrupt(progress):
        if progress.activity in ("searching", "proving") and not seen:
            seen.append(progress.best)
            os.kill(os.getpid(), signal.SIGINT)

    seen = []
    cell = celllang.parse(line_cell([number * 37 % 90 + 20 for number in range(24)], machines=5))
    result = solve(cell, "auto", AMPLE, threads=threads, on_progress=interrupt)
    assert (result.status, result.notes[0]) == ("feasible", INTERRUPTED)
    assert result.time_per_set <= seen[0]


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ({}, 64),
    ],
)
def test_the_count_of_cores_keeps_to_a_quota(files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(f"{text}\n")
    assert available_cores(tmp_path) == cores
