"""One live line about a running solve."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.text import Text

from celllang.model.numbers import show
from celllang.model.result import Progress
from celllang.report.words import gap_text, printable


@contextmanager
def live_progress(console: Console, time_limit: float) -> Iterator[Callable[[Progress], None]]:
    """Gives a callback that any thread may call, however often. Only a terminal shows anything."""
    began = time.monotonic()
    latest = Progress("starting", None, None)

    def record(progress: Progress) -> None:
        nonlocal latest
        latest = progress

    if not console.is_interactive:
        yield record
        return

    from rich.live import Live

    with Live(
        console=console,
        get_renderable=lambda: _line(latest, time.monotonic() - began, time_limit),
        refresh_per_second=8,
        transient=True,
        redirect_stdout=False,
    ):
        yield record


def _line(progress: Progress, elapsed: float, time_limit: float) -> Text:
    limit = "" if time_limit == float("inf") else f" of {time_limit:g}"
    line = Text.assemble((f"{elapsed:4.1f}{limit} s", "dim"))
    if progress.best is not None:
        line.append("  best ").append(show(progress.best), "bold")
    if progress.bound:
        line.append("  bound ").append(show(progress.bound), "bold")
        if progress.gap is not None:
            line.append("  gap ").append(gap_text(progress.gap), "bold")
    return line.append(f"  {printable(progress.activity)}", "cyan")
