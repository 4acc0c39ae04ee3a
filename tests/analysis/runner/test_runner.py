import multiprocessing
import os

import pytest

from celllang.analysis import runner
from celllang.analysis.runner import Job, run_jobs
from celllang.analysis.runner.journal import Journal, key_of
from celllang.analysis.runs import Outcome, Run
from celllang.language import load_cell
from celllang.model.errors import InputError
from celllang.solvers.methods import STILL_COMPILING
from tests.support.cases import line_cell


def one_machine(time):
    """A job whose cycle takes time + 4 eps + 4 delta."""
    return Job({"time": time}, "lpt", Run(line_cell([time], machines=1), "lpt", None, 0))


def times(rows):
    return [row.outcome.time_per_set for row in rows]


class Deadly(str):
    """Ends the process that receives it."""

    def __reduce__(self):
        return os._exit, (9,)


def test_a_failure_costs_only_its_row(tmp_path):
    bad = [Job({}, "lpt", Run(text, "lpt", None, 0)) for text in (Deadly("x"), "no cell")]
    journal = Journal(tmp_path / "journal")
    rows = run_jobs([one_machine(1), *bad, one_machine(2)], journal, processes=2)
    assert times(rows) == [13, None, None, 14]
    assert rows[1].outcome == Outcome(status="error", reason="its process died 3 times (exit 9)")
    assert rows[2].outcome.reason.startswith("1:1")
    assert len(Journal(journal.path).outcomes) == 2
    assert not multiprocessing.active_children()


def test_a_run_lost_with_its_process_is_tried_again():
    others = set(multiprocessing.active_children())

    def kill_the_worker(done, _):
        if done == 2:
            (worker,) = set(multiprocessing.active_children()) - others
            worker.kill()

    rows = run_jobs(list(map(one_machine, range(5))), processes=1, on_progress=kill_the_worker)
    assert times(rows) == [12, 13, 14, 15, 16]


def test_a_journal_cut_anywhere_keeps_its_whole_lines(tmp_path):
    path, outcome = tmp_path / "journal", Outcome(status="feasible", time_per_set="46/3")
    Journal(path).record("old", outcome)
    whole = path.read_bytes()
    for length in range(len(whole) + 1):
        path.write_bytes(whole[:length])
        Journal(path).record("new", outcome)
        kept = ["old"] if length >= len(whole) - 1 else []
        assert Journal(path).outcomes == dict.fromkeys([*kept, "new"], outcome)


def test_another_file_is_not_taken_for_a_journal(tmp_path):
    path = tmp_path / "a.cell"
    path.write_text("input I\n")
    with pytest.raises(InputError, match="not a celllang journal"):
        Journal(path)
    assert path.read_text() == "input I\n"


def test_only_the_same_run_is_taken_from_the_journal(tmp_path):
    journal, jobs = Journal(tmp_path / "journal"), [one_machine(1), one_machine(2)]
    journal.record(key_of(jobs[0].run), Outcome(status="feasible", time_per_set=999))
    assert times(run_jobs(jobs, Journal(journal.path))) == [999, 14]


def test_a_result_found_while_compiling_keeps_its_note_and_is_not_reused(tmp_path, monkeypatch):
    outcome = Outcome(status="feasible", time_per_set=999, notes=[STILL_COMPILING])
    monkeypatch.setattr(runner, "run_locally", lambda runs, _: ((key, outcome) for key in runs))
    (row,) = run_jobs([one_machine(1)], Journal(tmp_path / "journal"))
    assert (row.outcome, Journal(tmp_path / "journal").outcomes) == (outcome, {})


def test_everything_that_decides_a_result_is_in_its_key(tmp_path):
    def cell(time):
        (tmp_path / "parts.csv").write_text(f"part,time\nA,{time}\n")
        return load_cell(tmp_path / "a.cell")

    (tmp_path / "a.cell").write_text(line_cell([], more='parts from "parts.csv"'))
    run = Run(cell(5), "auto", 2, 0)
    changes = ({"cell": cell(6)}, {"method": "lpt"}, {"time_limit": 3}, {"seed": 1})
    assert len({key_of(run), *(key_of(run._replace(**change)) for change in changes)}) == 5
    assert key_of(run._replace(cell=cell(5))) == key_of(run)
