"""The first rows of a file, among which its header is looked for."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, product

from celllang.model.errors import InputError
from celllang.text.grids import Row, separators, split_rows
from celllang.text.headers import Layout
from celllang.text.names import quoted

Heads = dict[str, list[Row]]
"""By a sheet's name, or by the separator that splits a text so."""

_HEADER_WITHIN = 200  # rows
_HEAD = 50_000  # characters


def has_part_of_header(heads: Heads, layouts: Sequence[Layout]) -> bool:
    """Whether some row names two known columns."""
    rows = (cells for mark in heads if mark != " " for _, cells in heads[mark])
    return any(len(layout.match(cells)) > 1 for cells, layout in product(rows, layouts))


def heads_of(source: str | dict[str, list[Row]]) -> Heads:
    """The first rows of each sheet, or of the text as each separator splits it."""
    if not isinstance(source, str):
        return {title: rows[:_HEADER_WITHIN] for title, rows in source.items()}
    heads: Heads = {separator: [] for separator in separators(source)}
    for separator, rows in heads.items():
        with suppress(InputError):  # a wrong separator, or the cut, may leave a quote open
            rows += islice(split_rows(source[:_HEAD], separator, None, InputError), _HEADER_WITHIN)
    return heads


def headers_in(heads: Heads, layouts: Sequence[Layout]) -> dict[str, tuple[int, Layout]]:
    """The line and the layout of the header in each head that has one."""
    found: dict[str, tuple[int, Layout]] = {}
    for name, rows in heads.items():
        if name == " " and found:
            continue
        most = 0  # a title may name a column or two, but the header names more
        for line, cells in rows:
            for layout in [each for each in layouts if each.is_spelt_out(cells)] or layouts:
                has = layout.match(cells)
                # Split at its spaces, a title such as "Moves from input to output" is no header.
                is_prose = name == " " and 2 * len(has) <= len(cells)
                if len(has) > most and has.keys() >= set(layout.required) and not is_prose:
                    found[name], most = (line, layout), len(has)
    return found


def no_header(
    heads: Heads, layouts: Sequence[Layout], file: str | None, error: type[InputError]
) -> InputError:
    near = [
        (line, layout, layout.match(cells))
        for rows in heads.values()
        for line, cells in rows
        for layout in layouts
    ]
    line, layout, has = max(near, key=lambda row: len(row[2]), default=(1, layouts[0], {}))
    if not has:
        wanted = ", or ".join(", ".join(layout.required) for layout in layouts)
        return error.saying(f"no header row names the columns {wanted}", file)
    lacks = " or ".join(quoted(name) for name in layout.required if name not in has)
    message = f"the header has no column {lacks}; it needs {', '.join(layout.required)}"
    return error.saying(message, file, line)
