"""Many independent solves, on this computer's cores or on a Dask cluster."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from celllang.analysis.runner.journal import Journal, key_of
from celllang.analysis.runner.local import run_locally
from celllang.analysis.runs import Outcome, Parameters, Row, Run
from celllang.solvers.methods import STILL_COMPILING
from celllang.solvers.runtime.computer import available_cores


class Job(NamedTuple):
    """A row to be filled. Where that is known to fail, its outcome stands in for the run."""

    parameters: Parameters
    method: str
    run: Run | Outcome


def run_jobs(
    jobs: Sequence[Job],
    journal: Journal | None = None,
    *,
    processes: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Row]:
    """A row for each job, in order. What the journal holds already is not run again."""
    keys = [key_of(job.run) if isinstance(job.run, Run) else "" for job in jobs]
    runs = {key: job.run for key, job in zip(keys, jobs, strict=True) if isinstance(job.run, Run)}
    known = journal.outcomes if journal else {}
    outcomes = {key: _with_rate(known[key], run) for key, run in runs.items() if key in known}
    pending = {key: run for key, run in runs.items() if key not in outcomes}
    on_progress(len(outcomes), len(runs))
    if scheduler and pending:
        from celllang.analysis.runner.cluster import run_on_cluster

        arriving = run_on_cluster(pending, scheduler)
    else:
        arriving = run_locally(pending, processes or available_cores())
    with closing(arriving):
        for key, outcome in arriving:
            outcomes[key] = outcome
            if journal and _is_final(outcome):
                journal.record(key, outcome)
            on_progress(len(outcomes), len(runs))
    return [
        Row(job.parameters, job.method, job.run if isinstance(job.run, Outcome) else outcomes[key])
        for key, job in zip(keys, jobs, strict=True)
    ]


def _with_rate(outcome: Outcome, run: Run) -> Outcome:
    """Older journals do not hold it."""
    if isinstance(run.cell, str):
        return outcome
    return outcome.model_copy(update={"parts_per_hour": run.cell.parts_per_hour(outcome.objective)})


def _is_final(outcome: Outcome) -> bool:
    """An error may be the computer's and not the cell's, and compiling ends: both bear retrying."""
    return outcome.status != "error" and STILL_COMPILING not in outcome.notes
