"""The two promises, held against what each release offered and stored.

A folder of `tests/released` was written by the release that it is named for, and is never edited.
"""

import inspect
import json
import pickle
import shlex
import shutil
from operator import attrgetter

import pytest

import celllang
from celllang.cli.main import celllang as commands
from tests.support.cases import ROOT

RELEASE = ROOT / "tests" / "released" / "16c9205"
OFFERED = json.loads((RELEASE / "offered.json").read_text())

ATTRIBUTES = {
    "cell": "title unit parameters mps",
    "result": "status method cycle_time sets time_per_set exact lower_bound gap reason notes "
    "seconds schedule.cycle_time schedule.moves",
    "move": "part source target start end work operations",
    "verdict": "valid violations warnings cycle_time sets time_per_set best_cycle_time machines "
    "robot.carrying robot.travelling robot.waiting",
    "machine": "busy blocked empty",
    "violation": "rule move message line",
    "diagnostic": "file line column message",
    "milp": "model cycle_time node arc time idle visited stay work wraps does horizon result write",
}


@pytest.fixture
def stored(tmp_path, monkeypatch):
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path


def key_paths(value, prefix=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield prefix + key
            yield from key_paths(inner, f"{prefix}{key}/")
    elif isinstance(value, list):
        for inner in value:
            yield from key_paths(inner, prefix)


def narrowed(now, then):
    """`now`, without the keys that have been added since."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: narrowed(now.get(key), inner) for key, inner in then.items()}
    return now


def test_every_name_is_still_offered():
    assert set(OFFERED["names"]) <= set(celllang.__all__)
    for error in (celllang.CellError, celllang.ScheduleError):
        assert issubclass(error, celllang.InputError)


@pytest.mark.parametrize("name", OFFERED["arguments"])
def test_a_function_takes_what_it_took_and_needs_nothing_new(name):
    now = inspect.signature(getattr(celllang, name)).parameters
    for position, (argument, kind, default) in enumerate(OFFERED["arguments"][name]):
        parameter = now[argument]
        assert parameter.kind.name == kind
        assert default is None or repr(parameter.default) == default
        assert not kind.startswith("POSITIONAL") or list(now)[position] == argument
    added = now.keys() - {argument for argument, _, _ in OFFERED["arguments"][name]}
    assert all(now[argument].default is not inspect.Parameter.empty for argument in added)


def test_every_documented_attribute_is_there(stored):
    cell = celllang.load("example-1.cell")
    result = celllang.solve(cell)
    verdict = celllang.validate(cell, result.schedule)
    with pytest.raises(celllang.CellError) as refusal:
        celllang.parse("input")
    held = {
        "cell": cell,
        "result": result,
        "move": result.schedule.moves[0],
        "verdict": verdict,
        "machine": verdict.machines["M1"],
        "violation": celllang.validate(cell, result.schedule, cycle_time=1).violations[0],
        "diagnostic": refusal.value.diagnostics[0],
        "milp": celllang.compile_milp(cell),
    }
    for kind, names in ATTRIBUTES.items():
        attrgetter(*names.split())(held[kind])
    for each in (cell, result, verdict):
        assert pickle.loads(pickle.dumps(each)) == each
    assert "<svg" in result._repr_svg_()
    assert "<svg" in verdict._repr_svg_()


@pytest.mark.parametrize("command", OFFERED["flags"])
def test_a_command_keeps_its_flags(command):
    flags = {flag for each in commands.get_command(None, command).params for flag in each.opts}
    assert set(OFFERED["flags"][command]) <= flags


@pytest.mark.parametrize("line", OFFERED["commands"])
def test_a_stored_file_gives_the_answer_and_the_keys_that_it_gave(line, cli, stored):
    then, ran = OFFERED["commands"][line], cli(*shlex.split(line))
    assert ran.status == then["exit"], ran.out
    assert narrowed(ran.json, then["values"]) == then["values"]
    assert set(then["keys"]) <= set(key_paths(ran.json))


def test_a_stored_journal_is_resumed(cli, stored):
    ran = cli("sweep", "example-1.cell", "--vary", "delta=1,2", "--journal", "sweep.journal")
    assert "Resuming: 2 of 2" in ran.err
    assert (stored / "sweep.journal").read_bytes() == (RELEASE / "sweep.journal").read_bytes()
