"""Which kind of table a file holds, and what to say where its headers are not ours."""

from collections.abc import Callable, Mapping

from celllang.formats.actions import IS_PICK
from celllang.formats.clock import is_clock
from celllang.formats.layouts import FIELD_NAMES, TRACING, chosen_columns
from celllang.formats.options import option
from celllang.formats.reading import Reading
from celllang.model.errors import InputError, ScheduleError
from celllang.model.numbers import SECONDS
from celllang.text.grids import Row
from celllang.text.headers import Layout, heading, places_of
from celllang.text.heads import Heads, has_part_of_header, headers_in, no_header
from celllang.text.names import listed, quoted, unknown
from celllang.text.tables import Table

_NO_FORM = (
    "this is no schedule in any known form: JSON, a table with the columns part, from, to or "
    "time, action, station, a tour (1_1 1_2 ...), activities (A0 A1 ...), or a solver's solution "
    "file"
)


def layout_in(heads: Heads, layouts: Mapping[str, Layout]) -> str | None:
    """The name of the layout whose header comes first."""
    found = headers_in(heads, list(layouts.values()))
    _, layout = min(found.values(), key=lambda header: header[0], default=(0, None))
    return next((name for name, each in layouts.items() if each is layout), None)


def with_milliseconds(layout: Layout, heads: Heads) -> Layout:
    """Beside `Time`, a `Time_ms` is no second column of times but the rest of each second."""
    for name, (line, _) in headers_in(heads, [layout]).items():
        header = dict(heads[name])[line]
        twins = [header[at].strip() for at in layout.match(header).get("time", ())]
        twins.sort(key=lambda text: heading(text).unit or "")
        if [SECONDS.get(heading(text).unit or "") for text in twins] == [None, SECONDS["ms"]]:
            chosen = {"time": twins[0], "milliseconds": twins[1], **layout.chosen}
            return layout._replace(chosen=chosen)
    return layout


def check_chosen(reading: Reading, table: Table) -> None:
    """A column that the user named is never passed over without a word."""
    header = [*table.headings.values(), *table.ignored]
    for field, text in _chosen(reading).items():
        own = field if field in table.layout.columns else "start" if field == "time" else None
        if not places_of(text, header):
            raise reading.refusal(unknown("column", text, header))
        if own is None or not places_of(text, [table.headings.get(own, "")]):
            is_traced = field in (*TRACING, "gripper") and not reading.cell.uses_serials
            holder = "cell" if is_traced else "table"
            message = f"the column {quoted(text)} is not used, as this {holder} has no {field}"
            reading.note("unused-column", message, None)


def no_table(
    reading: Reading,
    heads: Heads,
    usual: Mapping[str, Layout],
    wide: Mapping[str, Layout],
    may_be_other: bool,
) -> InputError:
    """Why no header was found, with the options that would make one."""
    rows = likely_table(heads)
    for text in _chosen(reading).values():
        if rows and not any(places_of(text, cells) for _, cells in rows):
            return reading.refusal(unknown("column", text, rows[0][1]), rows[0][0])
    layouts = [wide[name]._replace(required=layout.required) for name, layout in usual.items()]
    is_near = has_part_of_header(heads, layouts)
    error = no_header(heads, layouts, reading.file, ScheduleError).diagnostics[0]
    message, line = (_NO_FORM, 1) if may_be_other and not is_near else (error.message, error.line)
    if rows:
        layout = max(layouts, key=lambda layout: len(layout.match(rows[0][1])))
        if is_near or any(map(is_clock, zip(*(cells for _, cells in rows[1:2]), strict=True))):
            message = error.message
        message += _advice(reading, layout, rows)
    return reading.refusal(message, line)


def _chosen(reading: Reading) -> dict[str, str]:
    chosen = chosen_columns(reading)
    for field in (field for field in chosen if field not in FIELD_NAMES):
        raise InputError.saying(f"--column: {unknown('field', field, FIELD_NAMES)}")
    return chosen


def likely_table(heads: Heads) -> list[Row]:
    """The most rows of one width, from the first on that holds nothing but words."""
    best: list[Row] = []
    for rows in (rows for name, rows in heads.items() if name != " "):
        for at, (_, header) in enumerate(rows[:20]):
            words = [cell for cell in header if cell.strip()]
            if len(words) > 2 and not any(word.strip()[0].isdigit() for word in words):
                table = [row for row in rows[at:] if len(row[1]) == len(header)]
                best = max(best, table, key=len)
    return best if len(best) > 1 else []


def _advice(reading: Reading, layout: Layout, rows: list[Row]) -> str:
    """An option for each missing column, with the heading whose cells look right."""
    header = [cell.strip() for cell in rows[0][1]]
    found = layout.match(header)
    taken = {at for places in found.values() for at in places}
    free = {
        name: [cells[at].strip()[:100] for _, cells in rows[1:]]
        for at, name in enumerate(header)
        if name and at not in taken
    }
    looks: dict[str, Callable[[str], object]] = {
        "time": lambda text: text[:1].isdigit() + is_clock([text]),
        "action": lambda text: heading(text).key in IS_PICK,
        "part": reading.find_part,
    }
    options, unused = [], list(free)
    for field in (field for field in (*layout.required, "part") if field not in found):
        look = looks.get(field, reading.find_station)
        scores = {name: sum(_score(look(text)) for text in cells) for name, cells in free.items()}
        best = max(scores, key=scores.__getitem__, default="")
        if scores.get(best):
            options.append(option("column", f"{field}={best}"))
            del free[best]
        elif field != "part":
            options.append(option("column", f"{field}=HEADER"))
    among = f" among {listed(map(quoted, unused), 'and')}" if unused else ""
    return f"; to choose{among}, add {' '.join(options)}" if options and unused else ""


def _score(look: object) -> int:
    return look if isinstance(look, int) else bool(look)
