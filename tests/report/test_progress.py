import io
from fractions import Fraction
from threading import Thread

from rich.console import Console

from celllang.model.result import Progress
from celllang.report.terminal.progress import live_progress


def shown(is_terminal):
    console = Console(
        file=io.StringIO(), force_terminal=is_terminal, force_interactive=is_terminal,
        color_system=None, width=80, _environ={},
    )  # fmt: skip
    with live_progress(console, 10) as on_progress:
        progress = Progress("searching", Fraction(200), Fraction(150))
        thread = Thread(target=lambda: [on_progress(progress) for _ in range(10_000)])
        thread.start()
        thread.join()
    return console.file.getvalue()


def test_a_terminal_shows_the_latest_and_not_every_call():
    text = shown(is_terminal=True)
    assert "of 10 s  best 200  bound 150  gap 25%  searching" in text
    assert text.count("searching") < 1000


def test_a_pipe_gets_nothing():
    assert shown(is_terminal=False) == ""
