"""A file to which each outcome is added as it arrives, so that a killed command can resume."""

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from celllang.analysis.runs import Outcome, Run
from celllang.model.base import Frozen
from celllang.model.cell import Cell
from celllang.model.errors import InputError
from celllang.model.features import CLASSIC

_HEADER = b'{"format": "celllang-journal/1"}\n'


class _Entry(Frozen):
    key: str
    outcome: Outcome


def key_of(run: Run) -> str:
    """Differs with the cell (its part list included), method, limit, seed and our version."""
    if isinstance(run.cell, Cell) and run.cell.features <= CLASSIC and not run.cell.any_sets:
        run = run._replace(cell=_ClassicKey(run.cell))  # type: ignore[arg-type]
    return sha256(ascii((_version(), run)).encode()).hexdigest()[:32]


class _ClassicKey(NamedTuple):
    """A classic cell by just the fields that decide its answer, as stored journals name it."""

    cell: Cell

    def __repr__(self) -> str:
        stations = (_fields(each, "name position speed copy_name") for each in self.cell.stations)
        return (
            f"Cell({_fields(self.cell, 'title unit parameters')}, "
            f"stations=(Station({'), Station('.join(stations)})), "
            f"{_fields(self.cell, 'carry empty wait parts split split_step min_sets max_sets')})"
        )


def _fields(value: object, names: str) -> str:
    return ", ".join(f"{name}={getattr(value, name)!r}" for name in names.split())


@cache
def _version() -> str:
    return version("celllang")


def default_path(runs: Iterable[Run]) -> Path:
    """In the user's cache folder, and named for these runs."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "celllang")
    folder.mkdir(parents=True, exist_ok=True)
    return folder / f"{sha256(''.join(map(key_of, runs)).encode()).hexdigest()[:32]}.jsonl"


class Journal:
    """JSON lines under a header. A line that a kill cut short is passed over."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outcomes: dict[str, Outcome] = {}
        with path.open("a+b") as file:
            file.seek(0)
            line = file.readline(len(_HEADER))
            if not _HEADER.startswith(line):
                message = "this file is not a celllang journal; name a new file"
                raise InputError.saying(message, str(path))
            if line != _HEADER:
                file.write(_HEADER[len(line) :])
                return
            for line in file:
                with suppress(ValidationError):
                    entry = _Entry.model_validate_json(line)
                    self.outcomes[entry.key] = entry.outcome
            if not line.endswith(b"\n"):
                file.write(b"\n")

    def record(self, key: str, outcome: Outcome) -> None:
        line = _Entry(key=key, outcome=outcome).model_dump_json(exclude_none=True)
        with self.path.open("ab") as file:
            file.write(f"{line}\n".encode())
        self.outcomes[key] = outcome
