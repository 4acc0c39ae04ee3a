"""What holds for all the commands alike."""

import os
import subprocess
import sys

import pytest

from tests.support.cases import CASES, cell_path, line_cell

EXAMPLE = cell_path("example-1")
INPUTS = {
    "cell": line_cell([], more='parts from "parts.{suffix}"'),
    "parts": "part,time\nA,5\n",
    "schedule": "L1 U1",
}
WRITERS = [
    ("solve {cell} -o", "csv"),
    ("validate {cell} {schedule} --fix", "csv"),
    ("convert {cell} {schedule} --to csv -o", "csv"),
    ("report {cell} {schedule} -o", "svg"),
    ("compile {cell} -o", "lp"),
    ("sweep {cell} --vary eps=1 -o", "csv"),
]


@pytest.mark.parametrize(
    ("command", "suffix", "output"),
    [
        (command, suffix, name)
        for command, suffix in WRITERS
        for name in INPUTS
        if name != "schedule" or "{schedule}" in command
    ],
)
def test_no_input_is_overwritten(cli, tmp_path, monkeypatch, command, suffix, output):
    monkeypatch.chdir(tmp_path)
    names = {name: f"{name}.{suffix}" for name in INPUTS}
    texts = {names[name]: text.format(suffix=suffix) for name, text in INPUTS.items()}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    ran = cli(*command.format(**names).split(), names[output])
    assert ran.status == 2
    assert "would be overwritten" in ran.err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == texts


def into_a_closed_pipe(stream, *arguments):
    """The exit status, and what the other stream got."""
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: writer}
    ran = subprocess.run([sys.executable, "-m", "celllang", *arguments], text=True, **streams)
    os.close(writer)
    return ran.returncode, ran.stdout or ran.stderr


needs_epipe = pytest.mark.skipif(os.name != "posix", reason="needs EPIPE")


@needs_epipe
@pytest.mark.parametrize(
    ("stream", "arguments"),
    [
        ("stdout", ["--version"]),
        ("stdout", ["check", EXAMPLE]),
        ("stdout", ["convert", EXAMPLE, CASES / "schedules" / "moves.csv", "--to", "json"]),
        ("stdout", ["check", "missing.cell", "--json"]),
        ("stderr", ["check", "missing.cell"]),
    ],
)
def test_a_closed_pipe_ends_quietly_with_141(stream, arguments):
    status, said = into_a_closed_pipe(stream, *arguments)
    assert (status, said or "") == (141, "")


@needs_epipe
def test_a_closed_pipe_does_not_cost_the_schedule(cli, tmp_path):
    path = tmp_path / "cycle.json"
    assert into_a_closed_pipe("stdout", "solve", EXAMPLE, "-o", path) == (141, f"Wrote {path}\n")
    assert cli("validate", EXAMPLE, path, "--json").json["cycle_time"] == 173
