"""What `compare`, `sweep` and `experiment` share: options, progress, resuming, the exit status."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from celllang.analysis.runner import Job, run_jobs
from celllang.analysis.runner.journal import Journal, default_path
from celllang.analysis.runs import Row, Run
from celllang.cli.common.options import Decorator
from celllang.cli.common.output import Exit, exit_for, json_text, say, stderr
from celllang.model.errors import InputError
from celllang.report.terminal.rows import Record, records_csv
from celllang.text.files import write_file
from celllang.text.names import unknown

_PATH = click.Path(dir_okay=False, path_type=Path)
_SECONDS_BETWEEN_LINES = 10


def methods_option(known: Sequence[str], default: Sequence[str], shown: str = "") -> Decorator:
    def chosen(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[str]:
        names = [name.strip().lower() for text in texts for name in text.split(",")]
        for name in names:
            if name not in known:
                raise click.BadParameter(unknown("method", name, known))
        return list(dict.fromkeys(names or default))

    return click.option(
        "--method",
        "methods",
        metavar="NAME,...",
        multiple=True,
        callback=chosen,
        help=f"Any of {', '.join(known)}. Default: {shown or ', '.join(default)}.",
    )


def outputs_option(help: str) -> Decorator:
    return click.option(
        "-o", "--output", "outputs", type=_PATH, multiple=True, help=f"{help} May be repeated."
    )


def runner_options(command: Callable[..., object]) -> Callable[..., object]:
    for option in (
        click.option(
            "--journal",
            type=_PATH,
            help="Keep each result in FILE, and reuse those that it holds.",
        ),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
        click.option(
            "--jobs",
            "processes",
            type=click.IntRange(min=1),
            metavar="N",
            help="Local processes. Default: one a core.",
        ),
    ):
        command = option(command)
    return command


def check_outputs(paths: Iterable[Path], suffixes: Sequence[str], journal: Path | None) -> None:
    """Before the long work, so that none of it is for nothing."""
    for path in paths:
        if path.suffix.lower() not in suffixes:
            raise InputError.saying(f"the name must end in {' or '.join(suffixes)}", str(path))
        if not path.parent.is_dir():
            raise InputError.saying("cannot write the file: its folder does not exist", str(path))
        if journal and journal.resolve() == path.resolve():
            raise InputError.saying("this is the journal; name another for the output", str(path))


def write_records(path: Path, records: Sequence[Record]) -> None:
    is_csv = path.suffix.lower() == ".csv"
    write_file(path, records_csv(records) if is_csv else json_text({"rows": records}))


@contextmanager
def finished(
    jobs: Sequence[Job], journal_path: Path | None, processes: int | None, scheduler: str | None
) -> Iterator[list[Row]]:
    """Gives the rows. A journal that the user did not name is removed once they are delivered."""
    journal = Journal(journal_path) if journal_path else _default_journal(jobs)
    try:
        with _progress() as on_progress:
            rows = run_jobs(
                jobs, journal, processes=processes, scheduler=scheduler, on_progress=on_progress
            )
    except KeyboardInterrupt:
        say("Interrupted." + (" The same command resumes." if journal else ""))
        raise
    yield rows
    if journal and not journal_path:
        journal.path.unlink(missing_ok=True)


def _default_journal(jobs: Sequence[Job]) -> Journal | None:
    try:
        return Journal(default_path(job.run for job in jobs if isinstance(job.run, Run)))
    except (OSError, RuntimeError):
        say("warning: the cache folder cannot be written; to resume, give --journal")
        return None


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line now and then in a log."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console = stderr()
    bar = Progress(BarColumn(), MofNCompleteColumn(), "runs", TimeElapsedColumn(), console=console)
    task = bar.add_task("", total=None)
    last_line: float | None = None

    def report(done: int, total: int) -> None:
        nonlocal last_line
        bar.update(task, completed=done, total=total)
        if last_line is None:
            last_line = time.monotonic()
            if done:
                console.print(f"Resuming: {done:,} of {total:,} runs are done.")
        elif not console.is_interactive and time.monotonic() > last_line + _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            console.print(f"{done:,} of {total:,} runs")

    if console.is_interactive:
        bar.live.transient = True
        with bar:
            yield report
    else:
        yield report


def exit_for_rows(rows: Sequence[Row]) -> Exit:
    """Where no method applies anywhere, that is bad usage."""
    statuses = {row.outcome.status for row in rows}
    if statuses == {"not-applicable"}:
        raise InputError.saying(rows[0].outcome.reason or "no method applies")
    return exit_for(*statuses)
