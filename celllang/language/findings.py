"""Collects the diagnostics of one reading of a cell."""

from collections.abc import Iterable

from celllang.language.syntax import Expression, Token
from celllang.model.errors import CellError, Diagnostic

_MOST_ERRORS = 100

Place = Token | Expression


class Findings:
    def __init__(self, file: str | None, found: Iterable[Diagnostic] = ()) -> None:
        self.file = file
        self._errors: list[Diagnostic] = []
        self._warnings: list[Diagnostic] = []
        for each in found:
            (self._warnings if each.warning else self._errors).append(each)

    def error(self, place: Place | None, message: str) -> None:
        self.add(diagnostic_at(place, message, self.file))

    def add(self, error: Diagnostic) -> None:
        if len(self._errors) >= _MOST_ERRORS:
            message = f"stopped after {_MOST_ERRORS} errors"
            raise CellError([*self.diagnostics, Diagnostic(message=message, file=self.file)])
        if error not in self._errors:
            self._errors.append(error)

    def warn(self, name: str, place: Place, message: str) -> None:
        self._warnings.append(diagnostic_at(place, message, self.file, name))

    def note(self, name: str, place: Place | None, message: str) -> None:
        """Advice that `check --strict` lets pass."""
        found = diagnostic_at(place, message, self.file, name)
        self._warnings.append(found.model_copy(update={"is_note": True}))

    @property
    def has_errors(self) -> bool:
        return bool(self._errors)

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """In the order of the file. Errors hide warnings, which mostly follow from them."""
        return tuple(sorted(self._errors or self._warnings, key=self._order))

    def _order(self, found: Diagnostic) -> tuple[bool, str, int, int]:
        return found.file != self.file, found.file or "", found.line or 0, found.column or 0


def diagnostic_at(
    place: Place | None, message: str, file: str | None, warning: str | None = None
) -> Diagnostic:
    """With no place it is about the whole of `file`, and points at its start."""
    if place is None:
        return Diagnostic(message=message, file=file, line=1, column=1, warning=warning)
    first, last = (place, place) if isinstance(place, Token) else (place.first, place.last)
    lines = first.origin.lines
    return Diagnostic(
        message=message,
        file=first.origin.file,
        line=first.line,
        column=first.column if lines else None,
        end_column=last.end if lines else None,
        source_line=lines[first.line - 1] if lines else None,
        warning=warning,
    )


def earlier(token: Token, later: Token) -> str:
    """Where `token` is, for a message about `later`."""
    same_file = token.origin.file == later.origin.file
    return f"on line {token.line}" + ("" if same_file else f" of {token.origin.file or 'the cell'}")
