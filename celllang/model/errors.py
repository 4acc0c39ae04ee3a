"""Bad input, as opposed to an invalid schedule or a cell with no cycle."""

from collections.abc import Iterable
from typing import Self

from celllang.model.base import Frozen


class Diagnostic(Frozen):
    """An error or a warning. Lines and columns count from 1."""

    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    end_column: int | None = None  # one past the marked span
    source_line: str | None = None
    warning: str | None = None  # the warning's name; None for an error
    is_note: bool = False  # a warning that `check --strict` does not count

    @property
    def place(self) -> str:
        return ":".join(str(at) for at in (self.file, self.line, self.column) if at is not None)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """Something that the user gave cannot be used. `diagnostics` says where and why."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))

    @classmethod
    def saying(
        cls,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> Self:
        return cls([Diagnostic(message=message, file=file, line=line, column=column)])


class CellError(InputError):
    """A cell that is missing, malformed or contradictory."""


class ScheduleError(InputError):
    """A schedule that cannot be read, or that names an unknown part or station."""


class MethodError(InputError):
    """A method that does not cover the cell."""
