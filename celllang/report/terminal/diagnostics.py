"""Errors and warnings, as a compiler shows them."""

from collections.abc import Iterable

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.segment import Segment
from rich.style import Style

from celllang.model.errors import Diagnostic

_ERROR = Style(color="red", bold=True)
_WARNING = Style(color="yellow", bold=True)
_CUT = "..."


def diagnostics_json(diagnostics: Iterable[Diagnostic]) -> dict[str, list[dict[str, object]]]:
    """The keys `errors` and `warnings`. A warning also has its `name`, and a note `note`."""
    lists: dict[str, list[dict[str, object]]] = {"errors": [], "warnings": []}
    for found in diagnostics:
        entry = {key: getattr(found, key) for key in ("file", "line", "column", "message")}
        if found.warning:
            note = {"note": True} if found.is_note else {}
            lists["warnings"].append({**entry, "name": found.warning, **note})
        else:
            lists["errors"].append(entry)
    return lists


def diagnostics_view(diagnostics: Iterable[Diagnostic]) -> RenderableType:
    return _View(tuple(diagnostics))


class _View:
    def __init__(self, diagnostics: tuple[Diagnostic, ...]) -> None:
        self._diagnostics = diagnostics

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        for found in self._diagnostics:
            style = _WARNING if found.warning else _ERROR
            kind = "note" if found.is_note else "warning"
            label = f"{kind}[{found.warning}]" if found.warning else "error"
            place = f"{_visible(found.place)}: " if found.place else ""
            yield Segment(place, Style(bold=True))
            yield Segment(f"{label}: ", style)
            yield Segment(_visible(found.message))
            yield Segment.line()
            if found.source_line is not None:
                yield from _excerpt(found, found.source_line, options.max_width, style)


def _excerpt(found: Diagnostic, line: str, width: int, style: Style) -> Iterable[Segment]:
    gutter = f" {found.line or '':>3} | "
    start = (found.column or 1) - 1
    end = max(start + 1, (found.end_column or 0) - 1)
    room = max(20, width - len(gutter))
    skipped = 0 if min(end, start + room // 2) < room - len(_CUT) else start - room // 3
    before = (_CUT if skipped else "") + _visible(line[skipped:start])
    marked = _visible(line[start : min(end, start + room)])
    shown = before + marked + _visible(line[end : end + room])
    if len(shown) > room:
        shown = shown[: room - len(_CUT)] + _CUT
    yield from (Segment(gutter, Style(dim=True)), Segment(shown), Segment.line())
    if found.column:
        carets = "^" * max(1, min(cell_len(marked), room - cell_len(before)))
        yield Segment("| ".rjust(len(gutter)), Style(dim=True))
        yield from (Segment(" " * cell_len(before) + carets, style), Segment.line())


def _visible(text: str) -> str:
    """Stricter than `printable`: an unseen character may be the mistake. A tab takes one column."""
    return "".join(
        char if char.isprintable() else " " if char.isspace() else ascii(char)[1:-1]
        for char in text
    )
