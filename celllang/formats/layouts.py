"""What the columns of a table of moves, and of a log, may be called."""

import re
from collections.abc import Mapping, Sequence

from celllang.formats.reading import Reading
from celllang.model.limits import MAX_MOVES
from celllang.model.numbers import SECONDS
from celllang.text.headers import Layout

_PART_NAMES = (
    *("part type", "part name", "part id", "part no", "part number", "parts"),
    *("product", "job", "job id", "workpiece", "item", "piece", "component", "sku"),
)
_UNIT = "|".join(SECONDS)
_CLAIM = re.compile(
    rf"cycle[-_\s]?time(?:[_\s]*(?:in\s)?[(\[]?(?P<label_unit>{_UNIT})[)\]]?)?[:=,;\s]+"
    rf"(?P<number>\d[\d.,/\s]*?)\s*(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
MOVES = Layout(
    {
        "part": (*_PART_NAMES, "type", "name"),
        "from": (
            *("from station", "source", "source station", "src", "origin"),
            *("pick from", "pick at", "pick station", "pickup", "from machine", "pick"),
            *("from location", "from position", "from tank", "source machine", "pick location"),
        ),
        "to": (
            *("to station", "target", "target station", "destination", "destination station"),
            *("dest", "dst", "place at", "place on", "place station", "dropoff", "to machine"),
            *("place", "to location", "to position", "to tank", "target machine"),
            *("destination machine", "place location"),
        ),
        "start": (
            *("start time", "starts", "start at", "started", "starting time", "t start"),
            *("starts at", "started at", "pick start", "start of pick", "move start"),
            *("begin", "begin time", "begins", "pick begins", "pick time", "pickup time"),
            *("departure", "departure time", "depart", "time", "timestamp", "t", "t0", "at"),
        ),
        "end": (
            *("end time", "ends", "t end", "end at", "ends at", "ended", "ended at"),
            *("place end", "end of place", "move end", "place ends"),
            *("finish", "finish time", "finished", "place time", "stop", "stop time"),
        ),
        "work": ("work time", "share", "work share", "allocation"),
        "operations": ("ops",),
        "cycle_time": (),
    },
    required=("from", "to"),
    caption=_CLAIM,
)
EVENTS = Layout(
    {
        "time": (
            *("timestamp", "date time", "event time", "time of day", "clock", "clock time"),
            *("elapsed", "elapsed time", "ts", "t", "when", "date"),
        ),
        "action": (
            *("event", "event type", "event name", "action type", "activity", "command"),
            *("operation", "op", "type"),
        ),
        "station": (
            *("station name", "station id", "machine", "location", "position", "where"),
            *("machine name", "machine id", "stn", "node", "tank", "resource", "equipment", "at"),
        ),
        "part": _PART_NAMES,
        "date": ("day",),
    },
    required=("time", "action", "station"),
    most_rows=2 * MAX_MOVES,
)

# What follows is looked at only after the names above, which therefore always keep their columns.
_CASES = ("case:concept:name", "case id", "case")
_SERIALS = ("serial no", "serial number", "serial id", "sn")
_MORE_EVENTS = {
    "time": (
        *("time:timestamp", "t stamp", "time stamp", "event timestamp", "date and time"),
        *("time us", "time ns", "timestamp us", "timestamp ns", "unix time", "epoch"),
        *("local time", "utc", "time utc", "timestamp utc", "log time", "logged at"),
    ),
    "action": ("concept:name", "activity name", "message"),
    "station": ("org:resource", "asset", "asset id", "work center", "work centre", "module"),
    "part": ("part code", "article", "recipe", *_CASES),
    "start": (
        *("start time", "start timestamp", "started", "started at", "begin", "begin time"),
        *("start date", "t start"),
    ),
    "end": (
        *("end time", "end timestamp", "complete timestamp", "complete time", "completed"),
        *("complete", "completion time", "ended", "ended at", "finish", "finish time", "finished"),
        *("stop", "stop time", "end date", "t end"),
    ),
    "duration": (),
    "lifecycle": ("lifecycle:transition", "transition", "phase", "event state", "state", "status"),
    "milliseconds": (
        "millitm",
        "millisecond",
        "millisec",
        "millisecs",
        "milli",
        "millis",
        "msec",
        "msecs",
        "ms",
        "time millis",
    ),
    "microseconds": ("microsecond", "micros", "usec"),
    "utc_offset": (
        *(
            "offset utc",
            "utc diff",
            "offset to utc",
            "offset from utc",
            "utc delta",
            "gmt offset",
            "tz offset",
            "time zone offset",
            "time offset",
        ),
        *("time zone", "tz", "offset", "zone"),
    ),
    "message": ("alarm text", "text", "description", "details", "comment", "remark"),
}
TRACING = {
    "robot": ("robot name", "robot id", "hoist", "crane", "transporter", "gantry"),
    "serial": _SERIALS,
    "lap": (),
}
_GRIPPER = {"gripper": ("gripper id", "gripper no", "hand", "arm", "blade", "end effector")}
FIELD_NAMES = tuple({**MOVES.columns, **EVENTS.columns, **_MORE_EVENTS, **TRACING, **_GRIPPER})


def moves_layout(reading: Reading) -> Layout:
    """A file for a plain cell may have a column called `robot` or `serial` that means nothing."""
    chosen = chosen_columns(reading)
    if "time" in chosen:
        chosen.setdefault("start", chosen.pop("time"))
    return _widened(MOVES, TRACING if reading.cell.uses_serials else {}, chosen)


def events_layout(reading: Reading) -> Layout:
    more: dict[str, Sequence[str]] = dict(_MORE_EVENTS)
    if reading.cell.uses_serials:
        more |= TRACING | _GRIPPER | {"serial": (*_SERIALS, *_CASES)}
    return _widened(EVENTS, more, chosen_columns(reading))._replace(required=("action", "station"))


def chosen_columns(reading: Reading) -> dict[str, str]:
    """The header that the user gave for each field."""
    pairs = reading.options.columns
    return {re.sub("[- ]", "_", field.lower()): header for field, header in pairs}


def _widened(layout: Layout, more: Mapping[str, Sequence[str]], chosen: dict[str, str]) -> Layout:
    fields = {**layout.columns, **more}
    columns = {name: (*layout.columns.get(name, ()), *more.get(name, ())) for name in fields}
    own = {field: header for field, header in chosen.items() if field in columns}
    return layout._replace(columns=columns, chosen=own)
